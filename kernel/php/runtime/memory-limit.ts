// Two limits: `memory_limit`, on the bytes that PHP would use, which heap/allocator.ts counts; and dtor's own, on what
// the same values really take here. That is checked before a large allocation, and by the poll in interrupts.ts.
import { allocateBlocks, Allocator, memory, useForExhaustion } from '../heap/allocator.ts';
import { visitRequestBlocks } from '../heap/blocks.ts';
import { atOwnLimit, NO_ROOM } from '../heap/own-limits.ts';
import { stringSize } from '../values/strings.ts';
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

function exhausted(message: string): Error {
  // Reporting the error takes memory too.
  return request.memory.withoutLimit(() => fatalError(`Allowed memory size ${message}`));
}

function outOfMemory(bytes: number): Error {
  return exhausted(`of ${request.memory.pages.limit} bytes exhausted (tried to allocate ${bytes} bytes)`);
}

export function tooLargeForDtor(): Error {
  atOwnLimit('a value is larger than dtor can hold');
  return exhausted("of one value in dtor exhausted (this is no limit of PHP's)");
}

export function checkOwnHeap(moreBytes: number): void {
  if (!request.host.exceedsMemory(moreBytes)) return;
  atOwnLimit(NO_ROOM);
  const { fixedRoom } = request.host;
  const source = fixedRoom ? `in a browser it is ${fixedRoom >> 20} MB` : "a kernel's is set by DTOR_MAX_HEAP_MB";
  throw exhausted(`of dtor itself exhausted (this is not memory_limit; ${source})`);
}

/** Call before making a block that is this large in PHP, so that no time is spent on one that cannot fit. */
export function checkMemoryLimit(bytes: number): void {
  if (bytes > request.memory.pages.limit) throw outOfMemory(bytes);
}

/** Call before making something this large, of which only `newBytes` may be new, and which PHP does not hold whole. */
export function checkOwnRoom(bytes: number, newBytes = bytes): void {
  if (bytes > LONGEST_STRING) throw tooLargeForDtor();
  if (bytes >= LARGE_ALLOCATION) checkOwnHeap(bytes);
  request.ticks -= newBytes >> 10;
}

/** The same for a string, which PHP holds too. */
export function checkAllocation(length: number, newBytes = length): void {
  if (length >= LARGE_ALLOCATION) checkMemoryLimit(Math.floor(length / 8) * 8 + stringSize(0));
  checkOwnRoom(length, newBytes);
}
