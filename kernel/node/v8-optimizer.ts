// V8 optimizes whatever has run a few thousand times, and inlines freely. That suits a small program. In a large one it costs more
// CPU time than it saves, so V8 is told to spend less. Its flags hold for the whole process, and change nothing but speed.
import { setFlagsFromString } from 'node:v8';

/** In bytes of PHP. Past the second figure, the engine's own compiler runs long enough to repay its optimizing. */
const LARGE_PROGRAM = 32 << 10;
const HUGE_PROGRAM = 768 << 10;

const NODE = Number.parseInt(process.versions.node, 10);

const FOR_LARGE_PROGRAMS = [
  // Enough for the small steps of the runtime.
  '--max-inlined-bytecode-size-cumulative=250',
  // What is made while libraries load lives long, so V8 would take every later PHP array for long-lived too.
  '--no-allocation-site-pretenuring',
  // These two take long, and find little to do where the loops are short and every frame is on the heap.
  '--no-turbo-loop-peeling',
  '--no-turbo-escape',
  // Past four shapes V8 looks a field up in a table, and more kinds of value than that have a count.
  '--max-valid-polymorphic-map-count=10',
  // V8 waits the longer the longer a function is, but much of fast code never runs. Node 24 fills the wait with a quicker optimizer.
  ...(NODE === 20 ? ['--bytecode-size-allowance-per-tick=300'] : NODE === 22 ? ['--invocation-count-for-turbofan=1500'] : []),
];

/** Without an optimizer, as under `--jitless`, there is nothing to turn back on. */
const isAdjustable = !/--(?:jitless|lite.mode|no.?opt|no.?turbofan|max.opt)/.test(`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`);

/**
 * While libraries load, much of the engine runs often for a moment and then hardly again. Node 20 can be told to wait longer
 * meanwhile, and then to catch up, so code that really is hot loses little. The second flags are its defaults.
 */
const WHILE_LOADING = '--ticks-before-optimization=100 --max-bytecode-size-for-early-opt=0';
const ONCE_LOADED = '--ticks-before-optimization=3 --max-bytecode-size-for-early-opt=81';
/** Loading is over when `running` has been called this often with nothing compiled. */
const QUIET_SPELL = 16;

// An earlier worker of this process may have been ended while it held the optimizer back.
if (isAdjustable) setFlagsFromString(NODE === 20 ? ONCE_LOADED : '--opt');

let compiledBytes = 0;
let isHeldBack = false;
let quietNeeded = 0;

/** A host's `compiling`. The compiler is done with a library before optimizing it would pay, so the optimizer is held back meanwhile. */
export function compiling<Result>(bytes: number, work: () => Result): Result {
  const wasSmall = compiledBytes < LARGE_PROGRAM;
  compiledBytes += bytes;
  if (!isAdjustable || compiledBytes < LARGE_PROGRAM) return work();
  if (wasSmall) for (const flag of FOR_LARGE_PROGRAMS) setFlagsFromString(flag);
  if (NODE !== 20) return isHeldBack || compiledBytes > HUGE_PROGRAM ? work() : withoutOptimizer(work);
  if (quietNeeded === 0) setFlagsFromString(WHILE_LOADING);
  quietNeeded = QUIET_SPELL;
  return work();
}

/** A host's `running`. */
export function running(): void {
  if (quietNeeded > 1) quietNeeded--;
  else endLoading();
}

/** For work that may be long and never calls `running`, such as a magic's. */
export function endLoading(): void {
  if (quietNeeded > 0) setFlagsFromString(ONCE_LOADED);
  quietNeeded = 0;
}

/** In later versions a longer wait would outlast the loading. */
function withoutOptimizer<Result>(work: () => Result): Result {
  isHeldBack = true;
  setFlagsFromString('--no-opt');
  try {
    return work();
  } finally {
    setFlagsFromString('--opt');
    isHeldBack = false;
  }
}
