import { paragraph, quiet } from '../render/report.ts';
import type { Magic } from './magic.ts';
import type { RerunMode } from './workspace.ts';

const MEANINGS: Record<RerunMode, string> = {
  rewind: 'Running a cell again rewinds to before it. %rerun append runs it on top instead.',
  append: 'Every cell runs on top of all that ran before. %rerun rewind goes back to rewinding.',
};

export const rerun: Magic = {
  name: '%rerun',
  operands: '[rewind|append]',
  summary: 'Show what running a cell again does, or switch it',
  description: 'With append, every cell runs on top of all that ran before, as in other kernels.',
  example: '%rerun append',
  run({ operands }, workspace) {
    const mode = (workspace.cells.mode = (operands.at(0) ?? workspace.cells.mode) as RerunMode);
    workspace.show([paragraph(quiet(MEANINGS[mode]))], { magic: '%rerun', mode });
  },
};
