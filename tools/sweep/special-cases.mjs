// What no signature leads to: operators, runaway loops, and work that needs a flag, a format or a file.

const inFile = (code) => `file_put_contents("huge", $huge); $file = fopen("huge", "r"); ${code}`;
const doubling = (start, step) => `for ($a = ${start};;) $a = ${step};`;

const ON_STRINGS = [
  '$huge . $huge;', '$huge & $huge;', '~$huge;', '$huge == "$huge ";', '(int) $huge;', '(float) $huge;', '$huge++;', '[$huge => 1];',
  '$huge[0] = "b";', 'echo $huge;',
  'str_word_count($huge, 2);', 'wordwrap($huge, 1, "\\n", true);', 'chunk_split($huge, 1);', 'strtr($huge, "az", "za");',
  'mb_convert_case($huge, MB_CASE_TITLE);', 'mb_convert_case($huge, MB_CASE_FOLD);', 'mb_strlen($huge, "UTF-16");',
  'mb_substr($huge, -1);', 'preg_match_all("/./s", $huge, $all);', 'preg_match("/x$/u", $huge);',
  ...['FLOAT', 'INT', 'URL', 'EMAIL', 'IP', 'DOMAIN', 'MAC', 'BOOL'].map((name) => `filter_var($huge, FILTER_VALIDATE_${name});`),
  ...['ENCODED', 'SPECIAL_CHARS', 'EMAIL', 'NUMBER_FLOAT'].map((name) => `filter_var($huge, FILTER_SANITIZE_${name});`),
];
const ON_FILES = [
  'file("huge");', 'file_get_contents("huge");', 'fgets($file);', 'fgetcsv($file, escape: "");', 'md5_file("huge");', 'get_meta_tags("huge");',
  'stream_filter_append($file, "string.rot13"); stream_get_contents($file);', 'php_strip_whitespace("huge");',
].map(inFile);
const ON_ARRAYS = [
  '$huge + [-1 => 1];', '[-1 => 1] + $huge;', '$all = [-1 => 1]; $all += $huge;', '[...$huge, ...$huge];', '$huge[] = 1;', '(object) $huge;',
  '$other = $huge; $other[] = 1; array_pop($other); $huge == $other; $huge === $other;', 'max(...$huge);', '(fn (...$all) => 1)(...$huge);',
  'foreach ($huge as &$each);', 'count($huge, COUNT_RECURSIVE);', 'array_unique($huge, SORT_REGULAR);', 'array_rand($huge, count($huge) >> 1);',
  'array_splice($huge, 1);', 'array_reverse($huge, true);', 'iterator_to_array(new ArrayIterator($huge));',
  '(new ArrayObject($huge))->asort();', 'serialize(new ArrayObject($huge));', 'SplFixedArray::fromArray($huge, false)->toArray();',
  'iterator_count(new RecursiveIteratorIterator(new RecursiveArrayIterator($huge)));',
];
const HASHES = ['sha3-512', 'sha512', 'crc32', 'adler32', 'fnv1a64', 'joaat', 'murmur3a', 'xxh32', 'xxh64', 'xxh128'];

/** PHP code on `$huge`, by the shape that it has. */
export const SPECIAL_CASES = {
  letters: [
    ...ON_STRINGS, ...ON_FILES, ...HASHES.map((name) => `hash("${name}", $huge);`),
    ...['strpos', 'stripos', 'strrpos', 'strstr', 'str_contains', 'substr_count', 'mb_strpos'].map(
      (name) => `${name}($huge, str_repeat("z", 50_000) . "a" . str_repeat("z", 50_000));`),
    'for (;;) strpos($huge, "za");', 'for (;;) str_contains($huge, "za");', 'str_replace("z", $huge, $huge);',
    'str_pad("", 500_000_000);', 'random_bytes(500_000_000);', '(new Random\\Randomizer)->getBytes(500_000_000);',
    '(new Random\\Randomizer)->getBytesFromString("ab", 500_000_000);', 'range(1, 30_000_000);', 'range(0.5, 30_000_000);',
    'array_fill(-5, 30_000_000, 1);', 'array_pad([], 30_000_000, 1);', 'new SplFixedArray(30_000_000);',
    doubling('[1]', 'array_merge($a, $a)'), doubling('[1]', '[...$a, ...$a]'), doubling('"\\\\"', 'addslashes($a)'),
    doubling('"a"', 'bin2hex($a)'), doubling('"a"', 'json_encode($a)'), doubling('"\'"', 'var_export($a, true)'),
  ],
  escapes: [...ON_STRINGS, ...ON_FILES],
  separators: [...ON_STRINGS, ...ON_FILES],
  accents: ON_STRINGS,
  digits: ON_STRINGS,
  blanks: ON_STRINGS,
  name: ['new $huge;', '$huge();', '$object = new stdClass; $object->$huge = 1;', 'throw new Exception($huge);'],
  list: ON_ARRAYS,
  keyed: ON_ARRAYS,
  shared: ON_ARRAYS,
  texts: ON_ARRAYS,
  commas: ['explode(",", $huge);', 'explode(",", $huge, -1);', 'str_getcsv($huge, escape: "");', 'preg_split("/,/", $huge);'],
  json: ['json_decode($huge);', 'json_decode($huge, true);', 'json_validate($huge);'],
  serialized: ['unserialize($huge);'],
  code: ['token_get_all($huge);', 'PhpToken::tokenize($huge);', 'highlight_string($huge, true);'],
};
