// What a rewind says of itself.
import { fileName } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { nameCells, whyNotReplayed } from '../magics/reruns.ts';
import type { CellRun } from '../magics/workspace.ts';
import type { Moment } from '../php/timeline/moment.ts';
import { type Block, paragraph, quiet, warning } from '../render/report.ts';

function nameFiles(paths: Iterable<string>): string {
  return firstOf([...paths].map(fileName)).join(', ');
}

export function describeRewind(undone: CellRun[], written: Set<string>): Block[] {
  const cells = nameCells(undone.map(({ cell }) => cell));
  const files = written.size === 0 ? '' : ` Files are not rewound, so what was written stays: ${nameFiles(written)}.`;
  return [
    paragraph(quiet(`Rewound: this undid ${cells}. %undo brings ${undone.length > 1 ? 'them' : 'it'} back.${files}`)),
  ];
}

export function describeDetour(skipped: CellRun[], obstacle: Moment | null): Block[] {
  const cells = nameCells(skipped.map(({ cell }) => cell));
  const cause = `dtor cannot rewind to exactly this place, as ${whyNotReplayed(obstacle)}.`;
  return [paragraph(warning(`${cause} It has gone further back, so this runs without ${cells}.`))];
}

export function describeLostFiles(paths: string[]): Block[] {
  return [paragraph(warning(`These were open here, and cannot be opened again: ${nameFiles(paths)}.`))];
}
