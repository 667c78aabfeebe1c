import { deprecatedInFunction } from '../../runtime/errors/diagnostics.ts';
import { isString, textOf } from '../../values/strings.ts';
import { typeName } from '../../values/type-names.ts';
import { isInt, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';

const CLASSES = {
  alnum: /^[A-Za-z\d]+$/,
  alpha: /^[A-Za-z]+$/,
  cntrl: /^[^ -~\x80-\xff]+$/,
  digit: /^\d+$/,
  lower: /^[a-z]+$/,
  graph: /^[!-~]+$/,
  print: /^[ -~]+$/,
  punct: /^[!-/:-@[-`{-~]+$/,
  space: /^[\t-\r ]+$/,
  upper: /^[A-Z]+$/,
  xdigit: /^[\dA-Fa-f]+$/,
};

function consistsOf(members: RegExp, text: Value): boolean {
  if (isString(text)) return members.test(textOf(text));
  deprecatedInFunction(`Argument of type ${typeName(text)} will be interpreted as string in the future`);
  if (!isInt(text)) return false;
  // A small integer stands for one byte; any other for its digits.
  return members.test(text >= -128 && text <= 255 ? String.fromCharCode(Number(text) & 0xff) : String(text));
}

for (const [name, members] of Object.entries(CLASSES)) {
  builtin(`ctype_${name as keyof typeof CLASSES}(mixed $text): bool`, (text) => consistsOf(members, text));
}
