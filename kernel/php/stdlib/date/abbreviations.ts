// Intl has each zone's offsets and English names, but not the abbreviations of the tz database.

/** Abbreviation, hours east of UTC, and the names that Intl gives that time, without "Standard" and "Time". */
const TIMES: readonly (readonly [string, number, ...string[]])[] = [
  ['UTC', 0, 'Coordinated Universal'],
  ['GMT', 0, 'Greenwich Mean'],
  ['BST', 1, 'British Summer'],
  ['WET', 0, 'Western European'],
  ['WEST', 1, 'Western European Summer'],
  ['CET', 1, 'Central European'],
  ['CEST', 2, 'Central European Summer'],
  ['MET', 1],
  ['MEST', 2],
  ['EET', 2, 'Eastern European'],
  ['EEST', 3, 'Eastern European Summer'],
  ['MSK', 3, 'Moscow', 'Volgograd'],
  ['MSD', 4, 'Moscow Summer'],
  ['IST', 2, 'Israel', 'India', 'Irish'],
  ['IDT', 3, 'Israel Daylight'],
  ['WAT', 1, 'West Africa'],
  ['CAT', 2, 'Central Africa'],
  ['SAST', 2, 'South Africa'],
  ['EAT', 3, 'East Africa'],
  ['PKT', 5, 'Pakistan'],
  ['HKT', 8, 'Hong Kong'],
  ['JST', 9, 'Japan'],
  ['KST', 9, 'Korean'],
  ['WIB', 7, 'Western Indonesia'],
  ['WITA', 8, 'Central Indonesia'],
  ['WIT', 9, 'Eastern Indonesia'],
  ['AWST', 8, 'Australian Western'],
  ['AWDT', 9, 'Australian Western Daylight'],
  ['ACST', 9.5, 'Australian Central'],
  ['ACDT', 10.5, 'Australian Central Daylight'],
  ['AEST', 10, 'Australian Eastern'],
  ['AEDT', 11, 'Australian Eastern Daylight'],
  ['ChST', 10, 'Chamorro'],
  ['NZST', 12, 'New Zealand'],
  ['NZDT', 13, 'New Zealand Daylight'],
  ['NST', -3.5, 'Newfoundland'],
  ['NDT', -2.5, 'Newfoundland Daylight'],
  ['AST', -4, 'Atlantic'],
  ['ADT', -3, 'Atlantic Daylight'],
  ['EST', -5, 'Eastern'],
  ['EDT', -4, 'Eastern Daylight'],
  ['CST', -6, 'Central', 'China', 'Taipei', 'Taiwan', 'Cuba'],
  ['CDT', -5, 'Central Daylight', 'Cuba Daylight'],
  ['MST', -7, 'Mountain', 'Mexican Pacific', 'Yukon'],
  ['MDT', -6, 'Mountain Daylight', 'Mexican Pacific Daylight'],
  ['PST', -8, 'Pacific', 'Philippine'],
  ['PDT', -7, 'Pacific Daylight'],
  ['AKST', -9, 'Alaska'],
  ['AKDT', -8, 'Alaska Daylight'],
  ['HST', -10, 'Hawaii-Aleutian'],
  ['HDT', -9, 'Hawaii-Aleutian Daylight'],
  ['SST', -11, 'Samoa', 'American Samoa'],
];

const SUMMER = /^(BST|WEST|CEST|MEST|EEST|MSD|\w+DT)$/;
/** The military letters, from 12 hours west to 12 hours east. */
const LETTERS = 'YXWVUTSRQPONZABCDEFGHIKLM';

export function lookUpAbbreviation(upperCased: string): { offset: number; isSummer: boolean } | null {
  const letter = upperCased.length === 1 ? LETTERS.indexOf(upperCased) : -1;
  if (letter >= 0) return { offset: (letter - 12) * 3600, isSummer: false };
  const time = TIMES.find(([abbreviation]) => abbreviation.toUpperCase() === upperCased);
  return time ? { offset: time[1] * 3600, isSummer: SUMMER.test(upperCased) } : null;
}

/** These share a name with a neighbour in Intl, but have no abbreviation in the tz database. */
const UNABBREVIATED = /\/(Casablanca|El_Aaiun|Casey|Troll|Colombo|Dili|Minsk|Astrakhan|Saratov|Ulyanovsk|Apia)$/i;
/** Intl has no name for the summer time of these. */
const CROWN_DEPENDENCIES = /\/(Guernsey|Isle_of_Man|Jersey)$/i;

export function abbreviate(identifier: string, longName: string): string | undefined {
  if (UNABBREVIATED.test(identifier)) return undefined;
  if (CROWN_DEPENDENCIES.test(identifier) && longName === 'GMT+01:00') return 'BST';
  return TIMES.find((time) => time.includes(longName.replace(/( Standard)? Time$/, '')))?.[0];
}

/** PHP accepts these too, as times long out of use. */
export const HISTORIC_ABBREVIATION = new RegExp(
  '^(addt|ahdt|ahst|amt|apt|awt|bdst|bdt|bmt|cast|cddt|cemt|cmt|cpt|cwt|dmt|eddt|emt|ept|ewt|ffmt|fmt|gdt|gst' +
    '|hkst|hkwt|hmt|hpt|hwt|iddt|imt|jdt|jmt|kdt|kmt|lst|mddt|mdst|mmt|mpt|mwt|nddt|npt|nwt|nzmt|pddt|pkst|plmt' +
    '|pmmt|pmt|ppmt|ppt|pwt|qmt|rmt|sdmt|sjmt|smt|tbmt|tmt|wast|wemt|wmt|yddt|ydt|ypt|yst|ywt)$',
  'i',
);
