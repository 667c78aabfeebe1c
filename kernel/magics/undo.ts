import { paragraph, title } from '../render/report.ts';
import { cellFacts, listCells } from './cells.ts';
import type { Magic } from './magic.ts';

export const undo: Magic = {
  name: '%undo',
  summary: 'Bring back the timeline from before the last rewind',
  description: 'Each further %undo goes back one more rewind, and the last comes round to where the first started.',
  example: '%undo',
  run(_call, workspace) {
    const blocks = workspace.cells.undo()
      ? [title('Back to the timeline from before the rewind'), ...listCells(workspace)]
      : [paragraph('There has been no rewind, so there is nothing to bring back.')];
    workspace.show(blocks, { magic: '%undo', cells: cellFacts(workspace) });
  },
};
