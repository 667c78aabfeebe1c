// How reports speak of the runs of cells.
import { firstOf } from '../inspect/lists.ts';
import type { Obstacle } from '../php/timeline/logging-host.ts';
import type { Moment } from '../php/timeline/moment.ts';
import type { Transcript } from './workspace.ts';

const OBSTACLES: Record<Obstacle, string> = {
  interrupted: 'was interrupted',
  alarm: 'got its alarm in the middle of a computation',
  stoppedByLimit: 'was stopped by a limit on time or memory',
  longLog: 'read more than dtor can log',
  oldLog: 'read so much that dtor has dropped its log',
  diverged: 'did not run the same way a second time',
  fault: 'met a fault in dtor',
};

export function whyNotReplayed(moment: Pick<Moment, 'cell' | 'obstacle'> | null): string {
  return moment?.obstacle ? `cell ${moment.cell} ${OBSTACLES[moment.obstacle]}` : 'it had no memory for a copy';
}

/** `cell 2`, `cells 2 and 5`, `cells 2 to 7` */
export function nameCells(cells: number[]): string {
  if (cells.length === 1) return `cell ${cells[0]}`;
  if (cells.length > 2 && cells.every((cell, index) => cell === cells[0] + index)) {
    return `cells ${cells[0]} to ${cells.at(-1)}`;
  }
  const listed = firstOf(cells.map(String));
  return `cells ${listed.slice(0, -1).join(', ')} and ${listed.at(-1)!.replace(/^and /, '')}`;
}

/** For each cell of the notebook that has run in this request, the numbers of its runs. */
export function runsByCell({ pieces }: Transcript): Map<string, Set<number>> {
  const runs = new Map<string, Set<number>>();
  for (const { cellId, cell, ran } of pieces) {
    if (cellId !== null && ran) runs.set(cellId, (runs.get(cellId) ?? new Set<number>()).add(cell));
  }
  return runs;
}

export function describeRuns(cells: number[]): string {
  return `The request holds ${cells.length === 2 ? 'two' : cells.length} runs of one cell, as ${nameCells(cells)}`;
}

/** A sentence for each cell that the request has run more than once. */
export function describeRepeats(transcript: Transcript): string[] {
  const repeated = [...runsByCell(transcript).values()].filter(({ size }) => size > 1);
  return repeated.slice(0, 3).map((cells) => `${describeRuns([...cells])}, so it is not the notebook on screen.`);
}
