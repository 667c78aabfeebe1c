// The outputs of one script under several versions of PHP. Versions that agree share a column.
import { diffArrays } from 'diff';
import { type Change, type Version, VERSIONS } from '../php/runtime/versions/profiles.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { type Block, code, type ListedLine, name, paragraph, quiet, type Span } from './report.ts';

/** The value of the last expression, or what a `Dtor\` function displayed, after so many bytes of output. */
export interface ShownValue {
  kind: 'result' | 'display';
  text: string;
  /** Of the whole value, where the text may have only its start. */
  digest: string;
  at: number;
}

/** `output` is bytes. */
export interface Outcome {
  output: string;
  status: number;
  shown: ShownValue[];
}

interface VersionResult extends Outcome {
  version: Version;
}

/** Between two versions that disagree, with none between them among those compared. */
export interface Difference {
  from: Version;
  to: Version;
  changes: Change[];
  unexplained?: 'varies' | 'slow';
}

const MAX_EDITS = 2000;
/** More would be too narrow for PHP's messages. */
const COLUMNS_IN_A_ROW = 3;

function linesOf(output: string): string[] {
  return output === '' ? [] : output.replace(/\n$/, '').split('\n');
}

/** Marks each line that some other output does not have at that place. */
function markDifferences(output: string, others: string[]): ListedLine[] {
  const lines = linesOf(output);
  const marked = new Set<number>();
  for (const other of others) {
    let position = 0;
    for (const { added, removed, count } of diffArrays(linesOf(other), lines, { maxEditLength: MAX_EDITS }) ?? []) {
      for (let step = 0; step < count && !removed; step++, position++) if (added) marked.add(position);
    }
  }
  return lines.map((text, position) => ({ text, mark: marked.has(position) ? 'differs' : undefined }));
}

export function agree(one: Outcome, other: Outcome): boolean {
  return (
    one.output === other.output &&
    one.status === other.status &&
    JSON.stringify(one.shown) === JSON.stringify(other.shown)
  );
}

/** The output, with each value on lines of its own where it came. */
function textOf({ output, shown }: VersionResult): string {
  const parts = shown.map(({ kind, text, at }, index) => {
    const printed = decodeUtf8(output.slice(shown[index - 1]?.at ?? 0, at));
    const lineBreak = printed === '' || printed.endsWith('\n') ? '' : '\n';
    return `${printed}${lineBreak}${kind === 'result' ? '=> ' : ''}${text}\n`;
  });
  return parts.join('') + decodeUtf8(output.slice(shown.at(-1)?.at ?? 0));
}

/** A sentence, where the columns do not speak for themselves. It claims no more than was compared. */
function conclusionOf(distinct: VersionResult[], touchesFiles: boolean): string | null {
  const looks = new Set(distinct.map((result) => `${result.status} ${textOf(result)}`));
  if (looks.size < distinct.length) return 'Columns that look alike differ in what is not shown.';
  if (distinct.length > 1) return null;
  if (textOf(distinct[0]) === '' && distinct[0].status === 0) {
    return (
      'There is no difference in output. To compare a value, end the cell with it, ' +
      'and leave out the last semicolon.'
    );
  }
  return touchesFiles ? 'There is no difference in output.' : 'There is no difference.';
}

/** `7.4 and 8.1 to 8.3` */
export function describeVersions(versions: readonly string[], all: readonly string[] = VERSIONS): string {
  const ranges: string[][] = [];
  all.forEach((version, at) => {
    if (!versions.includes(version)) return;
    if (versions.includes(all[at - 1])) ranges.at(-1)!.push(version);
    else ranges.push([version]);
  });
  const parts = ranges.flatMap((range) => (range.length > 2 ? [`${range[0]} to ${range.at(-1)}`] : range));
  return new Intl.ListFormat('en-GB').format(parts);
}

function summarySpans(summary: string): Span[] {
  return `${summary}.`.split('`').map((text, at) => (at % 2 === 0 ? text : code(text)));
}

function differenceBlocks(differences: Difference[]): Block[] {
  if (differences.some(({ unexplained }) => unexplained === 'varies')) {
    return [
      paragraph(quiet('The script does not act alike twice in one version, so the versions may not be the cause.')),
    ];
  }
  return differences.flatMap(({ from, to, changes, unexplained }) =>
    unexplained === 'slow'
      ? [paragraph(quiet(`The script is too slow to search for what changed between ${from} and ${to}.`))]
      : VERSIONS.flatMap((version) => changes.filter(({ since }) => since === version)).map(({ since, summary }) =>
          paragraph(name(`Since ${since}:`), ' ', ...summarySpans(summary)),
        ),
  );
}

export function comparisonBlocks(results: VersionResult[], differences: Difference[], touchesFiles: boolean): Block[] {
  const distinct = results.filter((result) => results.find((other) => agree(result, other)) === result);
  const columns = distinct.map((result) => {
    const versions = results.filter((other) => agree(result, other)).map(({ version }) => version);
    const lines = markDifferences(textOf(result), distinct.map(textOf));
    const remarks = [
      ...(lines.length === 0 ? ['It prints nothing.'] : []),
      ...(result.status === 0 ? [] : [`Exit status ${result.status}.`]),
    ];
    const blocks: Block[] = [
      { kind: 'listing', lines },
      ...(remarks.length > 0 ? [paragraph(quiet(remarks.join(' ')))] : []),
    ];
    return { heading: `PHP ${describeVersions(versions)}`, blocks };
  });
  const conclusion = results.length > 1 ? conclusionOf(distinct, touchesFiles) : null;
  const rows: Block[] = [];
  for (let left = Math.ceil(columns.length / COLUMNS_IN_A_ROW); left > 0; left--) {
    rows.push({ kind: 'columns', columns: columns.splice(0, Math.ceil(columns.length / left)) });
  }
  return [...rows, ...differenceBlocks(differences), ...(conclusion === null ? [] : [paragraph(quiet(conclusion))])];
}
