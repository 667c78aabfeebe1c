import { memory } from '../../../heap/allocator.ts';
import { warn } from '../../../runtime/errors/diagnostics.ts';
import { currentPosition } from '../../../runtime/frames/stack.ts';
import { request, requestState } from '../../../runtime/request.ts';
import { builtin } from '../../declare.ts';
import { measureHeap } from './heap-size.ts';

/** PHP takes memory from the system in chunks of this size. */
const CHUNK = 2 ** 21;
/** A line may spend this many steps on measuring. From then on, it measures only once in a while. */
const FREE_STEPS = 5_000_000;
/** How many steps each further call pays for. */
const STEPS_PER_CALL = 200;
/** The longest that a line's figure may be out of date, in units of the time that measuring takes. */
const PATIENCE = 4;

class Meter {
  usage = 0;
  peak = 0;
  private readonly credits = new Map<string, number>();
  private freshUntil = 0;

  update(): this {
    request.vmStack.update(request.frame);
    const { file, line } = currentPosition();
    const site = `${file}:${line}`;
    const credit = (this.credits.get(site) ?? FREE_STEPS) + STEPS_PER_CALL;
    const isDue = credit > 0 || request.host.now() >= this.freshUntil;
    this.credits.set(site, isDue ? Math.max(credit, 0) - this.measure() : credit);
    return this;
  }

  private measure(): number {
    const started = request.host.now();
    const { bytes, steps } = measureHeap();
    this.peak = Math.max(this.peak, memory.usage + Math.max(bytes, this.usage + request.largestAllocation));
    this.usage = bytes;
    request.largestAllocation = 0;
    this.freshUntil = request.host.now() + (request.host.now() - started) * PATIENCE;
    return steps;
  }
}

const meter = requestState(() => new Meter());

function reported(bytes: number, isReal: boolean): number {
  request.host.display?.({
    kind: 'remark',
    text: "Memory figures are estimates from PHP's sizes. They rise and fall when PHP's do.",
  });
  return isReal ? Math.ceil(bytes / CHUNK) * CHUNK : bytes;
}

/** Warns if more than that is in use. */
export function admitsMemoryLimit(limit: number): boolean {
  const usage = limit < 0 ? limit : Math.ceil((meter().update().usage + memory.usage) / CHUNK) * CHUNK;
  if (limit < usage) warn(`Failed to set memory limit to ${limit} bytes (Current memory usage is ${usage} bytes)`);
  return limit >= usage;
}

builtin('memory_get_usage(bool $real_usage = false): int', (isReal) =>
  reported(meter().update().usage + memory.usage, isReal),
);
builtin('memory_get_peak_usage(bool $real_usage = false): int', (isReal) =>
  reported(Math.max(meter().update().peak, memory.peak + meter().usage), isReal),
);
builtin('memory_reset_peak_usage(): void', () => {
  const state = meter().update();
  memory.resetPeak();
  state.peak = state.usage + memory.usage;
});
