// A worker cannot measure its heap, and one that outgrows it takes the whole tab along. So this goes by the bytes that
// PHP would use, with room for the values to take several times as much here.
import { request } from '../../php/runtime/request.ts';
import { keepStringsCompact } from '../../php/values/compact-strings.ts';

/** Only some browsers tell it. */
const { deviceMemory: gigabytes = Infinity } = navigator as { deviceMemory?: number };

export const MOST_BYTES = (gigabytes <= 2 ? 128 : 256) * 2 ** 20;
/** What survives the error still fills the heap, and the code that cleans up needs a little room. */
const ROOM_TO_CLEAN_UP = 8 * 2 ** 20;
/** The call stack counts for so much more, as an error's trace takes several times what the frames do. */
const STACK_WEIGHT = 3;

/** Makes a host's `exceedsMemory`. */
export function memoryGauge(): (moreBytes: number) => boolean {
  keepStringsCompact();
  let allowed = MOST_BYTES;
  return (moreBytes) => {
    const used = request.memory.usage + STACK_WEIGHT * request.vmStack.bytes;
    if (used <= MOST_BYTES) allowed = MOST_BYTES;
    if (used + moreBytes <= allowed) return false;
    if (used > MOST_BYTES && allowed === MOST_BYTES) allowed = used + ROOM_TO_CLEAN_UP;
    return true;
  };
}
