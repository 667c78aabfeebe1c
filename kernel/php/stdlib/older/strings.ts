// String functions whose results changed.
import { listOf } from '../../heap/elements.ts';
import { deprecatedInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import type { NativeBody } from '../../runtime/natives/builtin-registry.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { argumentCount } from '../../runtime/natives/native-frame.ts';
import { toInt, toStr } from '../../runtime/operators/conversions.ts';
import { PhpArray } from '../../values/array.ts';
import { isString, textOf } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import { before } from './declare.ts';

before(
  'substrAlwaysGivesText',
  'substr(string $string, int $offset, int $length = UNKNOWN): string|false',
  (newer, string, offset, length = string.length) => {
    const size = string.length;
    // A negative offset is not yet counted from the end here.
    const endsBeforeStart = length < 0 && (-length > size || length + size - (offset < -size ? 0 : offset) < 0);
    return offset > size || endsBeforeStart ? false : newer(string, offset, length);
  },
);

before('splitsEmptyTextIntoNothing', 'str_split(string $string, int $length = 1): array', (newer, string, length) =>
  string === '' && length > 0 ? listOf(['']) : newer(string, length),
);

for (const name of ['implode', 'join'] as const) {
  before('implodeTakesSeparatorFirst', `${name}($separator, $array = UNKNOWN): ?string`, (newer, first, second) => {
    if (second === undefined && first instanceof PhpArray) return newer('', first);
    if (second instanceof PhpArray && !(first instanceof PhpArray)) return newer(toStr(first), second);
    if (second !== undefined && first instanceof PhpArray) {
      const separator = toStr(second);
      deprecatedInFunction('Passing glue string after array is deprecated. Swap the parameters');
      return newer(separator, first);
    }
    return warnInFunction(second === undefined ? 'Argument must be an array' : 'Invalid arguments passed');
  });
}

/** A needle that is no string is the code of one byte. */
function needleText(needle: Value): string {
  if (isString(needle)) return textOf(needle);
  deprecatedInFunction(
    'Non-string needles will be interpreted as strings in the future. ' +
      'Use an explicit chr() call to preserve the current behavior',
  );
  return String.fromCharCode(Number(BigInt(toInt(needle)) & 255n));
}

function search(warnsIfEmpty: boolean): (newer: NativeBody, haystack: string, needle: Value, last: unknown) => Value {
  return (newer, haystack, given, last) => {
    const needle = needleText(given);
    if (needle !== '') return newer(haystack, needle, last) as Value;
    if (warnsIfEmpty) warnInFunction('Empty needle');
    return false;
  };
}

for (const name of ['strpos', 'stripos', 'strrpos', 'strripos'] as const) {
  before('needlesAreText', `${name}(string $haystack, $needle, int $offset = 0): int|false`, search(name === 'strpos'));
}
for (const name of ['strstr', 'strchr', 'stristr'] as const) {
  before('needlesAreText', `${name}(string $haystack, $needle, bool $part = false): string|false`, search(true));
}

const FLAGS = 'int $flags = ENT_COMPAT';
const same = (newer: NativeBody, ...args: unknown[]): Value => newer(...args) as Value;
for (const signature of [
  `htmlspecialchars(string $string, ${FLAGS}, ?string $encoding = null, bool $double_encode = true): string`,
  `htmlentities(string $string, ${FLAGS}, ?string $encoding = null, bool $double_encode = true): string`,
  `htmlspecialchars_decode(string $string, ${FLAGS}): string`,
  `html_entity_decode(string $string, ${FLAGS}, ?string $encoding = null): string`,
  `get_html_translation_table(int $table = HTML_SPECIALCHARS, ${FLAGS}, string $encoding = "UTF-8"): array`,
] as const) {
  before('htmlFunctionsTakeSingleQuotes', signature, same);
}

before('dropsOldFeatures', 'parse_str(string $string, &$result = null): void', (newer, string, result) => {
  if (argumentCount() < 2) throw lacks('parse_str() with one argument, which PHP 8.0 removed');
  return newer(string, result);
});
