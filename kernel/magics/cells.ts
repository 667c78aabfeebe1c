import { oneLine, plural, shorten } from '../inspect/labels.ts';
import { type Block, code, type Line, paragraph, quiet, title } from '../render/report.ts';
import type { Magic } from './magic.ts';
import type { Workspace } from './workspace.ts';

const MAX_ROWS = 30;

function firstLineOf(source: string): string {
  const [first, ...rest] = source.trim().split('\n');
  return shorten(oneLine(first.trim()), 80) + (rest.length > 0 ? ' …' : '');
}

export function listCells({ cells: { above } }: Workspace): Block[] {
  if (above.length === 0) return [];
  const rows = above.slice(-MAX_ROWS).map(({ cell, source }): Line[] => [`cell ${cell}`, code(firstLineOf(source))]);
  if (above.length > MAX_ROWS) rows.unshift(['…', quiet(plural(above.length - MAX_ROWS, 'earlier cell'))]);
  return [{ kind: 'table', rows }];
}

export function cellFacts({ cells: { above } }: Workspace): { cellId: string | null; cell: number }[] {
  return above.map(({ cellId, cell }) => ({ cellId, cell }));
}

export const cells: Magic = {
  name: '%cells',
  summary: 'The timeline: the runs of cells that made the present state',
  description: 'A cell that only looks is not on it.',
  example: '%cells',
  run(_call, workspace) {
    const { above, countBelow } = workspace.cells;
    const heading = above.length === 0 ? 'No cell has run' : `${plural(above.length, 'cell')} on the timeline`;
    const below = `${plural(countBelow, 'more cell')} ran below this one.`;
    workspace.show(
      [
        title(countBelow > 0 ? `${heading} up to here` : heading),
        ...listCells(workspace),
        ...(countBelow > 0 ? [paragraph(quiet(below))] : []),
      ],
      { magic: '%cells', cells: cellFacts(workspace) },
    );
  },
};
