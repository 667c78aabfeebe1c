// The checks behind values/pacing.ts.
import { useWorkChecks } from '../../values/pacing.ts';
import { capacityFor, PACKED, tableSize } from '../../values/table.ts';
import { PENDING, Unwind } from '../errors/exceptions.ts';
import { poll } from '../interrupts.ts';
import { checkAllocation, checkMemoryLimit, checkOwnRoom, LONGEST_STRING, tooLargeForDtor } from '../memory-limit.ts';
import { request } from '../request.ts';

/** Without the spare room of a list that grows. */
const OWN_BYTES_PER_ELEMENT = 8;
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
    checkMemoryLimit(tableSize(PACKED, capacityFor(count)));
    if (count > MOST_ELEMENTS) throw tooLargeForDtor();
    checkOwnRoom(Math.min(count * OWN_BYTES_PER_ELEMENT, LONGEST_STRING));
  },
});
