// The huge values, as PHP. No string starts with a slash or has two dots, so that as a file's name it stays in the
// scratch folder.

const BYTES = 70_000_000;

const repeated = (unit) => `str_repeat(${unit}, intdiv(${BYTES}, strlen(${unit})))`;

/** Each is given to every parameter of its `type`. One with no type is only for the cases that name it. */
export const SHAPES = {
  letters: { type: 'string', php: repeated('"z"') },
  escapes: { type: 'string', php: repeated(String.raw`"\\'\"<&%\n"`) },
  separators: { type: 'string', php: repeated('"a,b c/d.e&"') },
  accents: { type: 'string', php: repeated('"Éé"') },
  digits: { type: 'string', php: repeated('"1"') },
  blanks: { type: 'string', php: `"a" . ${repeated('" "')} . "a"` },
  name: { type: 'string', php: repeated(String.raw`"Ab/c.d\\e,f:\n"`) },
  list: { type: 'array', php: 'range(10_000_000, 1)' },
  keyed: {
    type: 'array',
    php: '(function () { for ($i = 0; $i < 2_000_000; $i++) $all["key $i"] = "value $i"; return $all; })()',
  },
  shared: {
    type: 'array',
    php: '(function () { for ($i = 0, $all = [1]; $i < 40; $i++) $all = [$all, $all]; return $all; })()',
  },
  texts: { type: 'array', php: 'array_fill(0, 3000, str_repeat("É<1 ", 200_000))' },
  commas: { php: repeated('","') },
  json: { php: `"[" . ${repeated(String.raw`'{"a":[1,"\n"]},'`)} . "1]"` },
  serialized: { php: '"a:5000000:{" . str_repeat("i:0;a:0:{}", 5_000_000) . "}"' },
  code: { php: `"<?php " . ${repeated("'$a = 1; '")}` },
};
