import { lowerCase, upperCase } from '../../../values/bytes.ts';
import { builtin } from '../../declare.ts';
import { byteSetWithRanges } from './characters.ts';

builtin('strtolower(string $string): string', lowerCase);
builtin('strtoupper(string $string): string', upperCase);
builtin('ucfirst(string $string): string', (string) => upperCase(string.charAt(0)) + string.slice(1));
builtin('lcfirst(string $string): string', (string) => lowerCase(string.charAt(0)) + string.slice(1));

builtin('ucwords(string $string, string $separators = " \\t\\r\\n\\f\\v"): string', (string, separators) => {
  if (string === '') return '';
  const set = byteSetWithRanges(separators);
  let result = '';
  let startsWord = true;
  for (const character of string) {
    const written: string = startsWord ? upperCase(character) : character;
    startsWord = set[written.charCodeAt(0)] !== 0;
    result += written;
  }
  return result;
});
