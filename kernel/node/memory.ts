import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Room for compiled code and the library's tables, which PHP's own limit does not count. */
const ENGINE_ALLOWANCE = 32 << 20;
/** Past this share of V8's own limit, the next allocation could kill the worker. */
const SAFE_SHARE = 0.75;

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
export function memoryGauge(): (limit: number) => boolean {
  const baseline = usedBytes() + ENGINE_ALLOWANCE;
  const ceiling = getHeapStatistics().heap_size_limit * SAFE_SHARE;
  // A program that lives just under its limit must not be collected at every question.
  let quietUntil = 0;
  return (limit) => {
    const allowed = Math.min(baseline + limit, ceiling);
    if (usedBytes() <= Math.max(allowed, Math.min(quietUntil, allowed * 1.125))) return false;
    const live = liveBytes();
    quietUntil = live > allowed ? 0 : live * 1.125;
    return live > allowed;
  };
}
