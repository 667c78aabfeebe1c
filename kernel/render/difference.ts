// How two outputs differ, as the lines of a unified diff.
import { structuredPatch } from 'diff';
import { plural, shorten } from '../inspect/labels.ts';
import type { ListedLine } from './report.ts';

const MAX_LINES = 60;
const MAX_LINE = 300;
const MAX_EDITS = 2000;

export function differenceLines(before: string, after: string): ListedLine[] {
  const patch = structuredPatch('', '', before, after, undefined, undefined, { context: 2, maxEditLength: MAX_EDITS });
  if (patch === undefined) return [{ text: 'They differ in too many lines to show.' }];
  const endsAlike = before.endsWith('\n') === after.endsWith('\n');
  const lines = patch.hunks
    .flatMap((hunk, position) => (position > 0 ? [' …', ...hunk.lines] : hunk.lines))
    .filter((line) => !(endsAlike && line.startsWith('\\')))
    .map((line): ListedLine => {
      const text = line.startsWith('\\') ? '(no line break at the end)' : shorten(line.slice(1), MAX_LINE);
      return { text, mark: line.startsWith('-') ? 'removed' : line.startsWith('+') ? 'added' : undefined };
    });
  return lines.length > MAX_LINES
    ? [...lines.slice(0, MAX_LINES), { text: `… ${plural(lines.length - MAX_LINES, 'more line')}` }]
    : lines;
}
