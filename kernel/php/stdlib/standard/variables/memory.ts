import { memory } from '../../../heap/allocator.ts';
import { warn } from '../../../runtime/errors/diagnostics.ts';
import { request } from '../../../runtime/request.ts';
import { builtin } from '../../declare.ts';

const ESTIMATE_REMARK = 'In these figures, the memory of the code that include and eval have compiled is an estimate.';

/** The figures for the blocks in use, or for what has been taken from the system. */
function figures(isReal: boolean): { usage: number; peak: number } {
  request.vmStack.update(request.frame);
  if (memory.hasEstimatedCode) request.host.display?.({ kind: 'remark', text: ESTIMATE_REMARK });
  return isReal ? { usage: memory.pages.size, peak: memory.pages.peak } : memory;
}

/** Warns if more than that is in use. */
export function admitsMemoryLimit(limit: number): boolean {
  if (limit < 0 || memory.pages.shrinkTo(limit)) return true;
  warn(`Failed to set memory limit to ${limit} bytes (Current memory usage is ${memory.pages.size} bytes)`);
  return false;
}

builtin('memory_get_usage(bool $real_usage = false): int', (isReal) => figures(isReal).usage);
builtin('memory_get_peak_usage(bool $real_usage = false): int', (isReal) => figures(isReal).peak);
builtin('memory_reset_peak_usage(): void', () => {
  request.vmStack.update(request.frame);
  memory.resetPeak();
});
