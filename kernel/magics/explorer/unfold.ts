import { toPicture } from '../../inspect/picture.ts';
import { unfold as redraw, type UnfoldRequest } from '../../inspect/unfold.ts';
import { paragraph, quiet } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';
import { lookAtRun } from '../runs/ask-run.ts';

const MAX_BOXES = 1000;

function isListOf(list: unknown, isItem: (item: never) => boolean): boolean {
  return Array.isArray(list) && list.length <= MAX_BOXES && (list as never[]).every(isItem);
}

function isNumbers(list: unknown): boolean {
  return isListOf(list, Number.isSafeInteger);
}

function isFold({ count, sort, runs }: UnfoldRequest['folds'][number]): boolean {
  return Number.isSafeInteger(count) && typeof sort === 'string' && isListOf(runs, isNumbers);
}

function readRequest(body: string): UnfoldRequest {
  try {
    const request: UnfoldRequest = { nodes: [], targets: [], folds: [], ...JSON.parse(body) };
    const { heap, nodes, targets, folds, open = 0 } = request;
    if (typeof heap === 'string' && [nodes, targets, [open]].every(isNumbers) && isListOf(folds, isFold)) {
      return request;
    }
  } catch {
    // What is not JSON, or has a null for a fold, gets the same answer.
  }
  throw new UsageError("the lines below it must be the explorer's question, as JSON");
}

export const unfold: Magic = {
  name: '%%unfold',
  summary: 'What the explorer asks, to open a folded group',
  description: 'It draws a stored picture again from the live heap, unless that has changed. You need not type it.',
  example: '%%unfold\n{"heap": "1-0"}',
  body: 'text',
  async run({ body }, workspace) {
    const request = readRequest(body);
    const diagram = redraw(request) ?? (await lookAtRun(workspace, () => redraw(request)));
    const verdict = `The heap has ${diagram === null ? '' : 'not '}changed since that picture was drawn.`;
    workspace.show([paragraph(quiet(verdict))], { magic: '%%unfold', picture: diagram && toPicture(diagram) });
  },
};
