// Intl has each zone's offsets and English names, but not the abbreviations of the tz database.

/** Abbreviation, hours east of UTC, and the names that Intl gives that time, without their final "Time". */
const TIMES: readonly (readonly [string, number, ...string[]])[] = [
  ['UTC', 0, 'Coordinated Universal'], ['GMT', 0, 'Greenwich Mean'], ['BST', 1, 'British Summer'],
  ['WET', 0, 'Western European Standard'], ['WEST', 1, 'Western European Summer'],
  ['CET', 1, 'Central European Standard'], ['CEST', 2, 'Central European Summer'], ['MET', 1], ['MEST', 2],
  ['EET', 2, 'Eastern European Standard'], ['EEST', 3, 'Eastern European Summer'],
  ['MSK', 3, 'Moscow Standard', 'Volgograd Standard'], ['MSD', 4, 'Moscow Summer'],
  ['IST', 2, 'Israel Standard', 'India Standard', 'Irish Standard'], ['IDT', 3, 'Israel Daylight'],
  ['WAT', 1, 'West Africa Standard'], ['CAT', 2, 'Central Africa'], ['SAST', 2, 'South Africa Standard'], ['EAT', 3, 'East Africa'],
  ['PKT', 5, 'Pakistan Standard'], ['HKT', 8, 'Hong Kong Standard'], ['JST', 9, 'Japan Standard'], ['KST', 9, 'Korean Standard'],
  ['WIB', 7, 'Western Indonesia'], ['WITA', 8, 'Central Indonesia'], ['WIT', 9, 'Eastern Indonesia'],
  ['AWST', 8, 'Australian Western Standard'], ['AWDT', 9, 'Australian Western Daylight'],
  ['ACST', 9.5, 'Australian Central Standard'], ['ACDT', 10.5, 'Australian Central Daylight'],
  ['AEST', 10, 'Australian Eastern Standard'], ['AEDT', 11, 'Australian Eastern Daylight'],
  ['ChST', 10, 'Chamorro Standard'], ['NZST', 12, 'New Zealand Standard'], ['NZDT', 13, 'New Zealand Daylight'],
  ['NST', -3.5, 'Newfoundland Standard'], ['NDT', -2.5, 'Newfoundland Daylight'],
  ['AST', -4, 'Atlantic Standard'], ['ADT', -3, 'Atlantic Daylight'],
  ['EST', -5, 'Eastern Standard'], ['EDT', -4, 'Eastern Daylight'],
  ['CST', -6, 'Central Standard', 'China Standard', 'Taipei Standard', 'Taiwan Standard', 'Cuba Standard'],
  ['CDT', -5, 'Central Daylight', 'Cuba Daylight'],
  ['MST', -7, 'Mountain Standard', 'Mexican Pacific Standard', 'Yukon'], ['MDT', -6, 'Mountain Daylight', 'Mexican Pacific Daylight'],
  ['PST', -8, 'Pacific Standard', 'Philippine Standard'], ['PDT', -7, 'Pacific Daylight'],
  ['AKST', -9, 'Alaska Standard'], ['AKDT', -8, 'Alaska Daylight'],
  ['HST', -10, 'Hawaii-Aleutian Standard'], ['HDT', -9, 'Hawaii-Aleutian Daylight'], ['SST', -11, 'Samoa Standard', 'American Samoa Standard'],
];

const SUMMER = /^(BST|WEST|CEST|MEST|EEST|MSD|\w+DT)$/;
/** The military letters, from 12 hours west to 12 hours east. */
const LETTERS = 'YXWVUTSRQPONZABCDEFGHIKLM';

export function lookUpAbbreviation(upperCased: string): { offset: number; isSummer: boolean } | null {
  if (upperCased.length === 1 && LETTERS.includes(upperCased)) return { offset: (LETTERS.indexOf(upperCased) - 12) * 3600, isSummer: false };
  const time = TIMES.find(([abbreviation]) => abbreviation.toUpperCase() === upperCased);
  return time ? { offset: time[1] * 3600, isSummer: SUMMER.test(upperCased) } : null;
}

export function abbreviate(longName: string): string | undefined {
  return TIMES.find((time) => time.includes(longName.replace(/ Time$/, '')))?.[0];
}

/** PHP accepts these too, as times long out of use. */
export const HISTORIC_ABBREVIATION = new RegExp(
  '^(addt|ahdt|ahst|amt|apt|awt|bdst|bdt|bmt|cast|cddt|cemt|cmt|cpt|cwt|dmt|eddt|emt|ept|ewt|ffmt|fmt|gdt|gst|hkst|hkwt|hmt|hpt|hwt|iddt'
  + '|imt|jdt|jmt|kdt|kmt|lst|mddt|mdst|mmt|mpt|mwt|nddt|npt|nwt|nzmt|pddt|pkst|plmt|pmmt|pmt|ppmt|ppt|pwt|qmt|rmt|sdmt|sjmt|smt|tbmt|tmt'
  + '|wast|wemt|wmt|yddt|ydt|ypt|yst|ywt)$',
  'i',
);
