// The roots as a picture needs them: also in the middle of a release, when `Dtor\graph()` runs in a destructor.
import { FreeingFrame } from '../php/heap/destroy.ts';
import { visitRoots } from '../php/heap/roots.ts';
import { CALL_DYNAMIC } from '../php/runtime/calls/function.ts';
import type { Frame } from '../php/runtime/frames/frame.ts';
import { UserFrame } from '../php/runtime/frames/user-frame.ts';
import { request } from '../php/runtime/request.ts';
import type { Visitor } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';

export function visitAllRoots(visit: Visitor): void {
  visitRoots(visit);
  for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
    const { self } = frame;
    if (!(frame instanceof UserFrame && self instanceof PhpObject) || frame.fn !== self.cls.magic.destruct) continue;
    // PHP holds an object twice while it calls the destructor. A FreeingFrame has listed that already.
    if (frame.holder !== null || !(frame.count & CALL_DYNAMIC) || frame.previous instanceof FreeingFrame) continue;
    visit(self, 'this', '', frame.fn.displayName);
    visit(self, 'temporary', 'being destructed', frame.fn.displayName);
  }
  // The worklist also has what is freed already, which no index takes.
  for (const waiting of request.work) {
    if (typeof waiting !== 'number') visit(waiting, 'temporary', 'about to be released');
  }
}
