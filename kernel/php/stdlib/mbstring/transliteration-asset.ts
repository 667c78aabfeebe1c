// The entry point of the asset `transliteration`. `npm run tables:record` stores its table.
import LINES from './transliterations.json' with { type: 'json' };

const ENTRIES = LINES.flatMap((line) => line.split('\t')).map((entry) => entry.split(/ (.*)/s));
const BY_CODE_POINT = new Map(ENTRIES.map(([code, text]) => [Number.parseInt(code, 16), text]));

/** What glibc writes in ASCII for a character. */
export function transliterate(codePoint: number): string {
  return BY_CODE_POINT.get(codePoint) ?? '?';
}
