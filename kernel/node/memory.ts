import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';

/** Room for compiled code and the library's tables, which PHP's own limit does not count. */
const ENGINE_ALLOWANCE = 32 << 20;
/** Past this share of V8's own limit, the next allocation could kill the worker. */
const SAFE_SHARE = 0.65;
/** Room for garbage, so that a program that lives just under its limit is not collected at every question. */
const SLACK = 1.125;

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
export function memoryGauge(): (limit: number, moreBytes: number) => boolean {
  const baseline = usedBytes() + ENGINE_ALLOWANCE;
  // V8's own figure includes the young generation, which is no room for what lasts.
  const ceiling =
    Math.min(getHeapStatistics().heap_size_limit, (resourceLimits.maxOldGenerationSizeMb ?? Infinity) * 2 ** 20) *
    SAFE_SHARE;
  // What survives the error still fills the heap, and the code that cleans up needs a little room.
  let excused = 0;
  let excusedAt = 0;
  return (limit, moreBytes) => {
    // Room that was granted under a higher limit, such as a preview's, does not hold under a lower one.
    if (limit < excusedAt) excused = excusedAt = 0;
    const allowed = Math.min(baseline + limit, ceiling);
    if (usedBytes() + moreBytes <= Math.max(allowed, excused) * SLACK) return false;
    const live = liveBytes();
    if (live <= allowed) excused = 0;
    if (live + moreBytes <= Math.max(allowed, excused)) return false;
    if (live > allowed && excused === 0) {
      [excused, excusedAt] = [Math.min(live + ENGINE_ALLOWANCE, ceiling * SLACK), limit];
    }
    return true;
  };
}
