// The outputs of one script under several versions of PHP. Versions that agree share a column.
import { diffArrays } from 'diff';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { type Block, type ListedLine, paragraph, quiet } from './report.ts';

/** The value of the last expression, or what a `Dtor\` function displayed, after so many bytes of output. */
export interface ShownValue {
  kind: 'result' | 'display';
  text: string;
  /** Of the whole value, where the text may have only its start. */
  digest: string;
  at: number;
}

/** `output` is bytes. */
export interface VersionResult {
  version: string;
  output: string;
  status: number;
  shown: ShownValue[];
}

const MAX_EDITS = 2000;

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

export function agree(one: VersionResult, other: VersionResult): boolean {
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

export function comparisonBlocks(results: VersionResult[], touchesFiles: boolean): Block[] {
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
    return { heading: `PHP ${new Intl.ListFormat('en-GB').format(versions)}`, blocks };
  });
  const conclusion = results.length > 1 ? conclusionOf(distinct, touchesFiles) : null;
  return [{ kind: 'columns', columns }, ...(conclusion === null ? [] : [paragraph(quiet(conclusion))])];
}
