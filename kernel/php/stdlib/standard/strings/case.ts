import { sameOrNew, subjectIfUnchanged, subjectUnlessEmpty } from '../../../runtime/natives/string-results.ts';
import { lowerCase, upperCase } from '../../../values/bytes.ts';
import { newUnlessEmpty, textOf } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { byteSetWithRanges, isShortText } from './characters.ts';

const CASE_BIT = 32;

/** Changes the case of the first letter, if that is in the range. */
function flipFirstCase(text: string, lowest: string, highest: string): string {
  const code = text.charCodeAt(0);
  return code >= lowest.charCodeAt(0) && code <= highest.charCodeAt(0)
    ? String.fromCharCode(code ^ CASE_BIT) + text.slice(1)
    : text;
}

builtin('strtolower(string $string): string', lowerCase, {
  result: subjectIfUnchanged,
  fastPath: (string) => (isShortText(string) ? sameOrNew(string, lowerCase(textOf(string))) : undefined),
});
builtin('strtoupper(string $string): string', upperCase, { result: subjectIfUnchanged });
builtin('ucfirst(string $string): string', (string) => flipFirstCase(string, 'a', 'z'), { result: subjectUnlessEmpty });
builtin('lcfirst(string $string): string', (string) => flipFirstCase(string, 'A', 'Z'), { result: subjectUnlessEmpty });

builtin(
  'ucwords(string $string, string $separators = " \\t\\r\\n\\f\\v"): string',
  (string, separators) => {
    if (string === '') return '';
    const set = byteSetWithRanges(separators);
    const result = new TextBuilder();
    let startsWord = true;
    for (const character of string) {
      const written: string = startsWord ? upperCase(character) : character;
      startsWord = set[written.charCodeAt(0)] !== 0;
      result.add(written);
    }
    return result.text();
  },
  { result: newUnlessEmpty },
);
