// The outputs of one script under several versions of PHP. Versions that agree share a column.
import { diffArrays } from 'diff';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { paragraph, quiet } from './report.ts';
import type { Block, ListedLine } from './report.ts';

/** The value of the last expression, or what a `Dtor\` function displayed, after so many bytes of output. */
export interface ShownValue { kind: 'result' | 'display'; text: string; at: number }

/** `output` is bytes. */
export interface VersionResult { version: string; output: string; status: number; shown: ShownValue[] }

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
  return one.output === other.output && one.status === other.status && JSON.stringify(one.shown) === JSON.stringify(other.shown);
}

/** The output, with each value on lines of its own where it came. */
function textOf({ output, shown }: VersionResult): string {
  const parts = shown.map(({ kind, text, at }, index) => {
    const printed = decodeUtf8(output.slice(shown[index - 1]?.at ?? 0, at));
    return `${printed}${printed === '' || printed.endsWith('\n') ? '' : '\n'}${kind === 'result' ? '=> ' : ''}${text}\n`;
  });
  return parts.join('') + decodeUtf8(output.slice(shown.at(-1)?.at ?? 0));
}

export function comparisonBlocks(results: VersionResult[]): Block[] {
  const distinct = results.filter((result) => results.find((other) => agree(result, other)) === result);
  const columns = distinct.map((result) => {
    const versions = results.filter((other) => agree(result, other)).map(({ version }) => version);
    const lines = markDifferences(textOf(result), distinct.map(textOf));
    const remarks = [...(lines.length === 0 ? ['It prints nothing.'] : []), ...(result.status === 0 ? [] : [`Exit status ${result.status}.`])];
    const blocks: Block[] = [{ kind: 'listing', lines }, ...(remarks.length > 0 ? [paragraph(quiet(remarks.join(' ')))] : [])];
    return { heading: `PHP ${new Intl.ListFormat('en-GB').format(versions)}`, blocks };
  });
  const verdict = distinct.length === 1 && results.length > 1 ? [paragraph(quiet('There is no difference.'))] : [];
  return [{ kind: 'columns', columns }, ...verdict];
}
