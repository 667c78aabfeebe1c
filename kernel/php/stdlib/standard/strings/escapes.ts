// Escaping with backslashes and quotes.
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { subjectUnlessEmpty } from '../../../runtime/natives/string-results.ts';
import { replaceEachByte } from '../../../values/bytes.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import { newUnlessEmpty, unboxed } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { byteFromHex, byteSetWithRanges } from './characters.ts';
import { dropInvalidUtf8 } from './charsets.ts';

const CONTROLS = '\x07\b\t\n\v\f\r';
const CONTROL_LETTERS = 'abtnvfr';
/** Linux's usual ARG_MAX. */
const LONGEST_COMMAND = 2097152;

export function addSlashes(text: string): string {
  return replaceEachByte(text, /['"\\\0]/g, (byte) => (byte === '\0' ? '\\0' : `\\${byte}`));
}

builtin('addslashes(string $string): string', addSlashes, { result: subjectUnlessEmpty });
builtin('stripslashes(string $string): string', (string) =>
  replaceMatches(string, /\\(.?)/gs, (_, byte: string) => (byte === '0' ? '\0' : byte)),
);
builtin(
  'quotemeta(string $string): string',
  (string) => replaceEachByte(string, /[.\\+*?[^$()\]]/g, (byte) => `\\${byte}`),
  { result: newUnlessEmpty },
);

function cEscape(byte: string): string {
  const code = byte.charCodeAt(0);
  if (code >= 32 && code <= 126) return `\\${byte}`;
  return `\\${CONTROL_LETTERS[CONTROLS.indexOf(byte)] ?? code.toString(8).padStart(3, '0')}`;
}

export function addCSlashes(string: string, characters: string): string {
  if (string === '') return '';
  const set = byteSetWithRanges(characters);
  const result = new TextBuilder();
  for (const byte of string) result.add(set[byte.charCodeAt(0)] ? cEscape(byte) : byte);
  return result.text();
}

builtin('addcslashes(string $string, string $characters): string', addCSlashes, {
  result: (text, args) => (unboxed(args[1]) === '' ? subjectUnlessEmpty(text, args) : newUnlessEmpty(text)),
});

builtin('stripcslashes(string $string): string', (string) => {
  return replaceMatches(
    string,
    /\\(?:x([\da-fA-F]{1,2})|([0-7]{1,3})|(.))/gs,
    (_, hex?: string, octal?: string, byte?: string) => {
      if (hex !== undefined) return byteFromHex(hex);
      if (octal !== undefined) return String.fromCharCode(Number.parseInt(octal, 8) & 255);
      return CONTROLS[CONTROL_LETTERS.indexOf(byte!)] ?? byte;
    },
  );
});

function shellText(text: string, what: string): string {
  if (text.includes('\0')) throw argumentValueError(1, 'must not contain any null bytes');
  if (text.length > LONGEST_COMMAND - 3) {
    throw phpError('ValueError', `${what} exceeds the allowed length of ${LONGEST_COMMAND} bytes`);
  }
  return dropInvalidUtf8(text);
}

builtin(
  'escapeshellarg(string $arg): string',
  (argument) => `'${shellText(argument, 'Argument').replaceAll("'", "'\\''")}'`,
);

builtin('escapeshellcmd(string $command): string', (command) => {
  const text = shellText(command, 'Command');
  let openQuote = '';
  return replaceMatches(text, /["'#&;`|*?~<>^()[\]{}$\\\n]/g, (byte, at: number) => {
    const opens = openQuote === '' && `"'`.includes(byte) && text.includes(byte, at + 1);
    if (!opens && byte !== openQuote) return `\\${byte}`;
    openQuote = opens ? byte : '';
    return byte;
  });
});
