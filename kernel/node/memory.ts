import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';

/** Past this share of V8's own limit, the next allocation could kill the worker. */
const SAFE_SHARE = 0.65;
/** Room for garbage, so that a program that lives just under the ceiling is not collected at every question. */
const SLACK = 1.125;
/** What survives the error still fills the heap, and the code that cleans up needs a little room. */
const ROOM_TO_CLEAN_UP = 32 << 20;

let collect: (() => void) | undefined;

function usedBytes(): number {
  const statistics = getHeapStatistics();
  return statistics.used_heap_size + statistics.external_memory;
}

function liveBytes(): number {
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  return usedBytes();
}

/** Makes a host's `exceedsMemory`. It asks V8 for a collection only when the answer would otherwise be yes. */
export function memoryGauge(): (moreBytes: number) => boolean {
  // V8's own figure includes the young generation, which is no room for what lasts.
  const ceiling =
    Math.min(getHeapStatistics().heap_size_limit, (resourceLimits.maxOldGenerationSizeMb ?? Infinity) * 2 ** 20) *
    SAFE_SHARE;
  let allowed = ceiling;
  return (moreBytes) => {
    if (usedBytes() + moreBytes <= allowed * SLACK) return false;
    const live = liveBytes();
    if (live <= ceiling) allowed = ceiling;
    if (live + moreBytes <= allowed) return false;
    if (live > ceiling && allowed === ceiling) allowed = Math.min(live + ROOM_TO_CLEAN_UP, ceiling * SLACK);
    return true;
  };
}
