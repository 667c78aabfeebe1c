// The C locale, which is the only one: asking for another fails, as on a system where none is installed.
import { recordOf } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { requestState } from '../../../runtime/request.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { pace } from '../../../values/pacing.ts';
import { Resource } from '../../../values/resource.ts';
import { valueName } from '../../../values/type-names.ts';
import type { Value } from '../../../values/value.ts';
import { ALL_NEW, builtin, builtinConstants } from '../../declare.ts';

/** By glibc's number. */
const CATEGORIES = [
  'LC_CTYPE',
  'LC_NUMERIC',
  'LC_TIME',
  'LC_COLLATE',
  'LC_MONETARY',
  'LC_MESSAGES',
  'LC_ALL',
  'LC_PAPER',
  'LC_NAME',
  'LC_ADDRESS',
  'LC_TELEPHONE',
  'LC_MEASUREMENT',
  'LC_IDENTIFICATION',
];
const LC_ALL = 6;
const CHAR_MAX = 127;
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const CODESET = 14;

type Item = [name: string, text: string];

function calendarItems(prefix: string, names: string[]): Item[] {
  const numbered = (start: string, length?: number): Item[] =>
    names.map((name, index) => [`${start}_${index + 1}`, name.slice(0, length)]);
  return [...numbered(`AB${prefix}`, 3), ...numbered(prefix)];
}

function alike(names: string, text: string): Item[] {
  return names.split(' ').map((name) => [name, text]);
}

/** The items of nl_langinfo(). Each one's number is its category's, shifted, plus its place. */
const ITEM_GROUPS: [category: number, Item[]][] = [
  [1, [['DECIMAL_POINT', '.'], ...alike('THOUSANDS_SEP GROUPING', '')]],
  [
    2,
    [
      ...calendarItems('DAY', DAYS),
      ...calendarItems('MON', MONTHS),
      ...Object.entries({
        AM_STR: 'AM',
        PM_STR: 'PM',
        D_T_FMT: '%a %b %e %H:%M:%S %Y',
        D_FMT: '%m/%d/%y',
        T_FMT: '%H:%M:%S',
        T_FMT_AMPM: '%I:%M:%S %p',
      }),
      ...alike('ERA ERA_YEAR ERA_D_FMT ALT_DIGITS ERA_D_T_FMT ERA_T_FMT', ''),
    ],
  ],
  [
    4,
    [
      ...alike(
        'INT_CURR_SYMBOL CURRENCY_SYMBOL MON_DECIMAL_POINT MON_THOUSANDS_SEP MON_GROUPING POSITIVE_SIGN NEGATIVE_SIGN',
        '',
      ),
      ...alike(
        'INT_FRAC_DIGITS FRAC_DIGITS P_CS_PRECEDES P_SEP_BY_SPACE N_CS_PRECEDES N_SEP_BY_SPACE P_SIGN_POSN N_SIGN_POSN',
        '\xff',
      ),
      ['CRNCYSTR', '-'],
    ],
  ],
  [5, [['YESEXPR', '^[yY]'], ['NOEXPR', '^[nN]'], ...alike('YESSTR NOSTR', '')]],
];
const ITEMS = new Map(
  ITEM_GROUPS.flatMap(([category, items]) => items.map((item, place) => [(category << 16) + place, item] as const)),
);

builtinConstants({
  CHAR_MAX,
  CODESET,
  RADIXCHAR: 1 << 16,
  THOUSEP: (1 << 16) + 1,
  ...Object.fromEntries(CATEGORIES.slice(0, LC_ALL + 1).map((name, number) => [name, number])),
  ...Object.fromEntries([...ITEMS].map(([number, [name]]) => [name, number])),
});

/** The name that each category was last given. */
const chosen = requestState(() => ({
  names: CATEGORIES.map((category): string => (category === 'LC_CTYPE' ? 'C.UTF-8' : 'C')),
}));

function currentLocale(category: number): string {
  const { names } = chosen();
  if (category !== LC_ALL) return names[category];
  if (names.every((name, index) => index === LC_ALL || name === names[0])) return names[0];
  return CATEGORIES.map((each, index) => `${each}=${names[index]}`)
    .toSpliced(LC_ALL, 1)
    .join(';');
}

function knownLocale(name: string | undefined): string | undefined {
  if (name === '' || name === 'C' || name === 'POSIX') return 'C';
  return /^C\.utf-?8$/i.test(name ?? '') ? name : undefined;
}

function trySetting(category: number, name: string): boolean {
  if (name.length >= 255) {
    warnInFunction('Specified locale name is too long');
    return false;
  }
  const parts =
    category === LC_ALL && name.includes(';') ? new Map(name.split(';').map((part) => part.split('=') as Item)) : null;
  const names = chosen().names.map((old, index) => {
    return index === LC_ALL || (category !== LC_ALL && category !== index)
      ? old
      : knownLocale(parts === null ? name : parts.get(CATEGORIES[index]));
  });
  if (!names.every((each) => each !== undefined)) return false;
  chosen().names = names;
  return true;
}

function checkCandidate(candidate: Value, position: number): void {
  if (candidate instanceof Resource || (candidate instanceof PhpObject && candidate.cls.magic.stringify === null)) {
    throw argumentTypeError(position, `must be of type array|string|null, ${valueName(candidate)} given`);
  }
}

builtin('setlocale(int $category, $locales, ...$rest): string|false', (category, ...candidates) => {
  candidates.forEach((candidate, index) => checkCandidate(candidate, index + 2));
  for (const given of candidates) {
    for (const candidate of given instanceof PhpArray ? given.toValues() : [given]) {
      pace();
      const name = toStr(candidate);
      if (category in CATEGORIES && (name === '0' || trySetting(category, name))) return currentLocale(category);
    }
  }
  return false;
});

builtin(
  'localeconv(): array',
  () =>
    recordOf({
      decimal_point: '.',
      ...Object.fromEntries(
        alike(
          'thousands_sep int_curr_symbol currency_symbol mon_decimal_point mon_thousands_sep ' +
            'positive_sign negative_sign',
          '',
        ),
      ),
      int_frac_digits: CHAR_MAX,
      frac_digits: CHAR_MAX,
      p_cs_precedes: CHAR_MAX,
      p_sep_by_space: CHAR_MAX,
      n_cs_precedes: CHAR_MAX,
      n_sep_by_space: CHAR_MAX,
      p_sign_posn: CHAR_MAX,
      n_sign_posn: CHAR_MAX,
      grouping: EMPTY_ARRAY,
      mon_grouping: EMPTY_ARRAY,
    }),
  ALL_NEW,
);

builtin('nl_langinfo(int $item): string|false', (item) => {
  if (item === CODESET) return chosen().names[0] === 'C' ? 'ANSI_X3.4-1968' : 'UTF-8';
  if (!ITEMS.has(item)) warnInFunction(`Item '${item}' is not valid`);
  return ITEMS.get(item)?.[1] ?? false;
});
