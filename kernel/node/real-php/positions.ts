// Places in an exported script, as the places in cells that they came from. Text is bytes.
import type { Written } from '../../magics/scripts/script-writer.ts';

export const SCRIPT_NAME = 'dtor-script.php';

/** The three ways in which PHP follows a file with its line. */
const LINE = String.raw`( on line |:|\()(\d+)`;

/** A trace cuts its arguments short, so one that is a path in a scratch copy cannot be mapped back. */
const PATH_IN_TRACE = /'\/[^']*'/g;

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function mapToCells(output: string, path: string, origins: Written['origins']): string {
  return output.replace(new RegExp(`${escapeRegExp(path)}(?:${LINE})?`, 'g'), (_, joint = '', line = '') => {
    const origin = origins.get(Number(line));
    return origin === undefined ? `${SCRIPT_NAME}${joint}${line}` : `${origin.file}${joint}${origin.line}`;
  });
}

/** Odd entries are numbers. File names are all alike, and so are the lengths of strings that hold one. */
function tokensOf(text: string): string[] {
  const unnamed = text
    .replaceAll(SCRIPT_NAME, '\0')
    .replace(/cell \d+/g, '\0')
    .replace(/^#\d+ .*/gm, (call) => call.replace(PATH_IN_TRACE, "'/'"));
  return unnamed.replace(/(string\(|s:)\d+(?=(?:\) |:)"[^\n]*\0)/g, '$1').split(/(\d+)/);
}

/**
 * How a script's output, already mapped, stands to a notebook's: the same, or one is the start of the other.
 * A bare number may be a line, as `__LINE__` and `getLine()` give.
 */
export function relate(
  script: string,
  notebook: string,
  origins: Written['origins'],
): 'same' | 'longer' | 'shorter' | 'different' {
  if (script === notebook) return 'same';
  const [ours, theirs] = [tokensOf(script), tokensOf(notebook)];
  const isSame = (token: string, at: number): boolean =>
    token === theirs[at] || (at % 2 === 1 && origins.get(Number(token))?.line === Number(theirs[at]));
  const joined = ours.map((token, at) => (isSame(token, at) ? theirs[at] : token)).join('');
  const expected = theirs.join('');
  return joined === expected
    ? 'same'
    : joined.startsWith(expected)
      ? 'longer'
      : expected.startsWith(joined)
        ? 'shorter'
        : 'different';
}
