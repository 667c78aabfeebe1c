// The checks behind values/pacing.ts.
import { useWorkChecks } from '../../values/pacing.ts';
import { PENDING, Unwind } from '../errors/exceptions.ts';
import { iniInt } from '../ini.ts';
import { poll } from '../interrupts.ts';
import { checkAllocation, LONGEST_STRING, outOfMemory } from '../memory-limit.ts';
import { request } from '../request.ts';

/** PHP's size for an element. dtor needs half of that, and as much again in spare room while a list grows. */
const BYTES_PER_ELEMENT = 16;
/** V8 ends the process when a list that is a little longer has to grow. */
const MOST_ELEMENTS = 2 ** 26 + 2 ** 24;

/** A magic that looks at a large value is not the program, and must not fail as the program would. */
function isProgramRunning(): boolean {
  // oxlint-disable-next-line typescript/no-unnecessary-condition
  return request !== undefined && request.frame !== request.rootFrame;
}

/** Any other pending exception waits for the built-in to end, as in Zend. */
export function throwIfInterrupted(): void {
  if (request.exception instanceof Unwind && request.exception.reason === 'interrupt') throw PENDING;
}

useWorkChecks({
  pause() {
    if (!isProgramRunning()) return;
    poll();
    throwIfInterrupted();
  },
  checkText(bytes) {
    if (isProgramRunning()) checkAllocation(bytes, 0);
  },
  checkElements(count) {
    if (!isProgramRunning()) return;
    const bytes = count * BYTES_PER_ELEMENT;
    const limit = iniInt('memory_limit');
    if (count > MOST_ELEMENTS || (limit >= 0 && bytes > limit)) throw outOfMemory(bytes);
    checkAllocation(Math.min(bytes / 2, LONGEST_STRING));
  },
});
