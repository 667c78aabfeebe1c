// What the collector is shown of a frame that waits in a generator or a fiber (zend_unfinished_execution_gc_ex). It is
// less than the frame holds, and the order decides that of the destructors.
import { visitElements, type Visitor } from '../../values/children.ts';
import type { Slot } from '../../values/value.ts';
import { EngineTemporary, type LiveTemporary } from '../frames/code.ts';
import { isHeapValue, type UserFrame } from '../frames/user-frame.ts';

function callRank({ callDepth, purpose }: LiveTemporary): number {
  return 2 * callDepth + (purpose === 'argument' ? 1 : 0);
}

/** `settled` is as for `Frame.visit`. An object under construction, and what a `finally` block keeps, are not shown. */
export function showFrame(frame: UserFrame, visit: Visitor, settled = false): void {
  const show = (slot: Slot): void => visit(slot, 'temporary', '');
  const { code, extras, step } = frame;
  show(frame.holder);
  if (code.kind !== 'script') for (const [, slot] of frame.variables()) show(slot);
  extras?.args.forEach(show);
  if (extras?.named) visitElements(extras.named, 'argument', show);
  const live = settled ? [...step.live, ...step.results] : step.live;
  for (const { field, purpose } of live.toSorted((left, right) => callRank(right) - callRank(left))) {
    const content = frame.temporary(field);
    if (purpose === 'new' || purpose === 'finally') continue;
    if (content instanceof EngineTemporary) content.visit(visit, '');
    else if (isHeapValue(content)) show(content);
  }
}
