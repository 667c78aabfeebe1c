import type { Options } from './tree.ts';

export type CharTest = (codePoint: number) => boolean;

/** What one character may be: a table for the code units that stand alone, and a test for the rest. */
export class CharSet {
  /** 1 for each byte that is a member. In UTF mode it covers ASCII only. */
  readonly table = new Uint8Array(256);
  readonly test: CharTest;
  /** False when it is certain that only the table's bytes are members. */
  readonly hasMultibyte: boolean;

  constructor(test: CharTest, utf: boolean, mayExceedAscii = true) {
    this.test = test;
    this.hasMultibyte = utf && mayExceedAscii;
    for (let byte = utf ? 127 : 255; byte >= 0; byte--) this.table[byte] = test(byte) ? 1 : 0;
  }
}

export function not(test: CharTest): CharTest {
  return (codePoint) => !test(codePoint);
}

/** Each set asks about every byte, so the answers are kept. */
const byteAnswers = new WeakMap<RegExp, (boolean | undefined)[]>();

function matching(pattern: RegExp): CharTest {
  const answers = byteAnswers.get(pattern) ?? [];
  byteAnswers.set(pattern, answers);
  return (code) =>
    code < 256 ? (answers[code] ??= pattern.test(String.fromCharCode(code))) : pattern.test(String.fromCodePoint(code));
}

export type Range = readonly [first: number, last: number];

function asciiOtherCase(codePoint: number): number {
  const lower = codePoint | 0x20;
  return lower >= 0x61 && lower <= 0x7a ? codePoint ^ 0x20 : codePoint;
}

/** The long s and the Kelvin sign: all that folds into ASCII from outside it. */
const ASCII_FOLDINGS = new Map([
  [0x17f, 0x73],
  [0x212a, 0x6b],
]);

type CaseOptions = Pick<Options, 'caseless' | 'caselessRestrict' | 'utf' | 'unicodeProperties'>;

export function inRanges(ranges: readonly Range[], options: CaseOptions): CharTest {
  const exact: CharTest = (codePoint) => ranges.some(([first, last]) => codePoint >= first && codePoint <= last);
  if (!options.caseless) return exact;
  const ascii: CharTest = (codePoint) => exact(codePoint) || exact(asciiOtherCase(codePoint));
  if (!options.utf && !options.unicodeProperties) return ascii;
  // JavaScript's /iu applies Unicode's simple case folding, as PCRE2 does.
  const folding = (members: readonly Range[]): CharTest => {
    const source = members.map(([first, last]) => `\\u{${first.toString(16)}}-\\u{${last.toString(16)}}`).join('');
    return matching(new RegExp(`[${source}]`, 'iu'));
  };
  if (!options.caselessRestrict) {
    if (ranges.some(([, last]) => last > 127)) return folding(ranges);
    return (codePoint) => ascii(ASCII_FOLDINGS.get(codePoint) ?? codePoint);
  }
  const beyondAscii = folding(
    ranges.filter(([, last]) => last > 127).map(([first, last]) => [Math.max(first, 128), last]),
  );
  return (codePoint) => (codePoint < 128 ? ascii(codePoint) : beyondAscii(codePoint));
}

const HORIZONTAL_SPACE = /[\t \xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000]/;
const VERTICAL_SPACE = /[\n-\r\x85\u2028\u2029]/;
const UNICODE_SPACE = /[\p{Z}\t-\r\x85\u180e]/u;
const UNICODE_WORD = /[\p{L}\p{N}\p{Mn}\p{Pc}]/u;

/** Each POSIX class without and with Unicode properties. */
const NAMED_CLASSES = new Map<string, readonly [RegExp, RegExp]>([
  ['alpha', [/[A-Za-z]/, /\p{L}/u]],
  ['lower', [/[a-z]/, /\p{Ll}/u]],
  ['upper', [/[A-Z]/, /\p{Lu}/u]],
  ['alnum', [/[A-Za-z\d]/, /[\p{L}\p{N}]/u]],
  ['ascii', [/\p{ASCII}/u, /\p{ASCII}/u]],
  ['blank', [/[\t ]/, HORIZONTAL_SPACE]],
  ['cntrl', [/[^ -~\x80-\uffff]/, /\p{Cc}/u]],
  ['digit', [/\d/, /\p{Nd}/u]],
  ['graph', [/[!-~]/, /(?![\u061c\u180e\u2066-\u2069])[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}]/u]],
  ['print', [/[ -~]/, /(?![\u061c\u2066-\u2069])[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Zs}]/u]],
  ['punct', [/[!-/:-@[-`{-~]/, /[\p{P}$+<=>^`|~]/u]],
  ['space', [/[\t-\r ]/, UNICODE_SPACE]],
  ['word', [/\w/, UNICODE_WORD]],
  ['xdigit', [/[\dA-Fa-f]/, /\p{Hex_Digit}/u]],
]);

export function posixClass(name: string, options: Options): CharTest | null {
  const ignoresCase = options.caseless && !options.unicodeProperties && (name === 'lower' || name === 'upper');
  const patterns = NAMED_CLASSES.get(ignoresCase ? 'alpha' : name);
  return patterns ? matching(patterns[options.unicodeProperties ? 1 : 0]) : null;
}

const SHORTHAND_NAMES: Partial<Record<string, string>> = { d: 'digit', s: 'space', w: 'word' };

/** The class of `\d`, `\s`, `\w`, `\h`, `\v` or one of their capitals. */
export function shorthandClass(letter: string, options: Options): CharTest {
  const lower = letter.toLowerCase();
  const test =
    posixClass(SHORTHAND_NAMES[lower] ?? '', options) ?? matching(lower === 'h' ? HORIZONTAL_SPACE : VERTICAL_SPACE);
  return lower === letter ? test : not(test);
}

const SPECIAL_PROPERTIES = new Map<string, RegExp>([
  ['any', /[^]/u],
  ['l&', /\p{LC}/u],
  ['lc', /\p{LC}/u],
  ['xan', /[\p{L}\p{N}]/u],
  ['xsp', UNICODE_SPACE],
  ['xps', UNICODE_SPACE],
  ['xwd', UNICODE_WORD],
  ['xuc', /[$@`\xa0-\ud7ff\ue000-\u{10ffff}]/u],
]);

const knownProperties = new Map<string, RegExp>();

function javaScriptProperty(expression: string): RegExp | null {
  try {
    const pattern = knownProperties.get(expression) ?? new RegExp(`\\p{${expression}}`, 'u');
    knownProperties.set(expression, pattern);
    return pattern;
  } catch {
    return null;
  }
}

/** PCRE2 ignores case, spaces and underscores in a name; JavaScript wants Unicode's own spelling. */
function spellings(name: string): string[] {
  const words = name
    .trim()
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .split(/[\s_-]+/);
  const titled = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase());
  return [titled.join('_'), name, name.toUpperCase()];
}

/** The class of `\p{name}`, or null if there is no such property. */
export function propertyClass(name: string, caseless: boolean): CharTest | null {
  const loose = name.replace(/[\s_-]/g, '').toLowerCase();
  const special = SPECIAL_PROPERTIES.get(caseless && /^l[ult]$/.test(loose) ? 'lc' : loose);
  if (special) return matching(special);
  const parts = /^(?:(sc|script|scx|script_?extensions)\s*[:=])?([\w -]+)$/i.exec(name);
  if (!parts) return null;
  const kind = parts.at(1)?.toLowerCase();
  const prefixes = kind === undefined ? ['', 'scx='] : [kind.includes('x') ? 'scx=' : 'sc='];
  for (const spelling of spellings(parts[2])) {
    // Long names of general categories, such as Letter, are unknown to PCRE2.
    if (spelling.length > 2 && javaScriptProperty(`gc=${spelling}`)) return null;
    for (const prefix of prefixes) {
      const pattern = javaScriptProperty(prefix + spelling);
      if (pattern) return matching(pattern);
    }
  }
  return null;
}
