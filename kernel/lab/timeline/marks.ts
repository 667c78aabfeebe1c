import type { ScriptCell } from './cells.ts';
import { isStale, type Standing } from './run-record.ts';

const LABELS: Partial<Record<Standing, string>> = {
  edited: 'stale: edited since it ran',
  undone: 'stale: undone by a rewind',
  'below-change': 'stale: the code above has changed',
  'old-answer': 'old answer: run it again',
};

/** style.css draws the mark from these attributes. */
export function mark({ widget: { node } }: ScriptCell, standing: Standing | undefined): void {
  const label = standing && LABELS[standing];
  if (label === node.dataset.dtorMark) return;
  if (label === undefined) delete node.dataset.dtorMark;
  else node.dataset.dtorMark = label;
  node.classList.toggle('dtor-stale', isStale(standing));
}
