// memory_limit. A large allocation is checked before it is made, and all others by the poll in interrupts.ts.

import { allocateBlocks, Allocator, memory, useForExhaustion } from '../heap/allocator.ts';
import { visitRequestBlocks } from '../heap/blocks.ts';
import { atOwnLimit } from '../heap/own-limits.ts';
import { fatalError } from './errors/diagnostics.ts';
import { declareIni, iniString, parseIniInt } from './ini.ts';
import { request } from './request.ts';
import type { Profile } from './versions/profiles.ts';

/** From this size on, an allocation is weighed against what is already in use. */
const LARGE_ALLOCATION = 2 ** 24;

/** JavaScript's limit, in round figures. */
export const LONGEST_STRING = 2 ** 29 - 32;

/** About what PHP uses before a script's first statement. */
const BASELINE = 440_000;

function useLimit(setting: string): boolean {
  const limit = parseIniInt(setting);
  memory.pages.limit = limit < 0 ? Infinity : limit;
  return true;
}

declareIni({ memory_limit: { default: '1G', onChange: useLimit } });
useForExhaustion(outOfMemory);

export function newAllocator({ packsListsTightly }: Profile): Allocator {
  return new Allocator(packsListsTightly ? 16 : 32);
}

export function allocateBaseline(): void {
  memory.keep(BASELINE);
  visitRequestBlocks(allocateBlocks);
  useLimit(iniString('memory_limit'));
}

function memoryLimit(): number {
  return request.memory.pages.limit;
}

export function outOfMemory(bytes: number): Error {
  const limit = memoryLimit();
  const allowed = Number.isFinite(limit) ? limit : LONGEST_STRING;
  // Reporting the error takes memory too.
  return request.memory.withoutLimit(() =>
    fatalError(`Allowed memory size of ${allowed} bytes exhausted (tried to allocate ${bytes} bytes)`),
  );
}

/** dtor's values are a few times larger than PHP's, so a limit below 256 MB counts as 256 MB. */
export function exceedsMemory(moreBytes: number): boolean {
  return request.host.exceedsMemory(Math.max(memoryLimit(), 2 ** 28), moreBytes);
}

/** Call before making something this large, of which only `newBytes` may be new. */
export function checkAllocation(bytes: number, newBytes = bytes): void {
  if (bytes > LONGEST_STRING && bytes <= memoryLimit()) atOwnLimit('a value is larger than dtor can hold');
  if (bytes > LONGEST_STRING || (bytes > 2 ** 20 && bytes > memoryLimit())) throw outOfMemory(bytes);
  if (bytes >= LARGE_ALLOCATION && exceedsMemory(bytes)) throw outOfMemory(bytes);
  if (bytes > request.largestAllocation) request.largestAllocation = bytes;
  request.ticks -= newBytes >> 10;
}
