// The outputs of one script under several versions of PHP. Versions that agree share a column.
import { diffArrays } from 'diff';
import { paragraph, quiet } from './report.ts';
import type { Block, ListedLine } from './report.ts';

export interface VersionResult { version: string; output: string; exitStatus: number }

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

export function comparisonBlocks(results: VersionResult[]): Block[] {
  const agree = (one: VersionResult, other: VersionResult): boolean => one.output === other.output && one.exitStatus === other.exitStatus;
  const distinct = results.filter((result) => results.find((other) => agree(result, other)) === result);
  const columns = distinct.map((result) => {
    const versions = results.filter((other) => agree(result, other)).map(({ version }) => version);
    const lines = markDifferences(result.output, distinct.map(({ output }) => output));
    const remarks = [...(lines.length === 0 ? ['It prints nothing.'] : []), ...(result.exitStatus === 0 ? [] : [`Exit status ${result.exitStatus}.`])];
    const blocks: Block[] = [{ kind: 'listing', lines }, ...(remarks.length > 0 ? [paragraph(quiet(remarks.join(' ')))] : [])];
    return { heading: `PHP ${new Intl.ListFormat('en-GB').format(versions)}`, blocks };
  });
  const verdict = distinct.length === 1 && results.length > 1 ? [paragraph(quiet('There is no difference.'))] : [];
  return [{ kind: 'columns', columns }, ...verdict];
}
