// The roots as a picture needs them: also in the middle of a release, when `Dtor\graph()` runs in a destructor.
import { FreeingFrame } from '../php/heap/destroy.ts';
import { visitRoots } from '../php/heap/roots.ts';
import { CALL_DYNAMIC } from '../php/runtime/calls/function.ts';
import type { Frame } from '../php/runtime/frames/frame.ts';
import { UserFrame } from '../php/runtime/frames/user-frame.ts';
import { request } from '../php/runtime/request.ts';
import type { Visitor } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';

/** Whether PHP itself has called a destructor. It holds the object meanwhile, so the call has no holder of its own. */
export function isDestructorCall({ self, holder, fn, count }: UserFrame): boolean {
  return holder === null && (count & CALL_DYNAMIC) !== 0 && self instanceof PhpObject && fn === self.cls.magic.destruct;
}

export function visitAllRoots(visit: Visitor): void {
  visitRoots(visit);
  for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
    // PHP holds an object twice while it calls the destructor. A FreeingFrame has listed that already.
    if (!(frame instanceof UserFrame && isDestructorCall(frame)) || frame.previous instanceof FreeingFrame) continue;
    const self = frame.self as PhpObject;
    visit(self, 'this', '', frame.fn.displayName);
    visit(self, 'temporary', 'being destructed', frame.fn.displayName);
  }
  // The worklist also has what is freed already, which no index takes.
  for (const waiting of request.work) {
    if (typeof waiting !== 'number') visit(waiting, 'temporary', 'about to be released');
  }
}
