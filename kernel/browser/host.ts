// The engine's host in a Web Worker. It has no streams of its own: a session leads them to the running cell.
import type { Host } from '../php/runtime/host.ts';
import { createMemoryFiles } from './memory-files.ts';

const USER_ID = 1000;
const WORKING_FOLDER = '/notebooks';
const TEMPORARY_FOLDER = '/tmp';
/** A worker's stack is small, and a page cannot ask for a larger one. */
const MAX_NESTING = 80;
const LARGEST_ALLOCATION = 2 ** 30;

/** A page without special headers has no SharedArrayBuffer, but may still wait on WebAssembly's shared memory. */
let neverNotified: Int32Array | undefined;

function sleep(seconds: number): void {
  neverNotified ??= new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer);
  Atomics.wait(neverNotified, 0, 0, seconds * 1000);
}

export function createBrowserHost(): Host {
  const files = createMemoryFiles(USER_ID);
  for (const folder of [WORKING_FOLDER, TEMPORARY_FOLDER]) files.makeFolder(folder, 0o755);
  return {
    writeOutput() {},
    writeError() {},
    readLine: () => null,
    now: () => (performance.timeOrigin + performance.now()) / 1000,
    // A browser tells neither CPU time nor the size of a worker's heap.
    executionClock: () => performance.now() / 1000,
    usage: () => ({
      userTime: Math.round(performance.now() * 1000),
      systemTime: 0,
      counters: {},
      loadAverages: [0, 0, 0],
    }),
    exceedsMemory: (limit, moreBytes) => moreBytes > Math.min(limit, LARGEST_ALLOCATION),
    sleep,
    takeInterrupt: () => false,
    maxNesting: MAX_NESTING,
    warmUp: 64,
    files,
    workingFolder: WORKING_FOLDER,
    environment: () => [],
    // The files follow Linux's rules, whatever the browser runs on.
    system: {
      name: 'Linux',
      hostName: 'localhost',
      release: 'browser',
      version: 'dtor',
      machine: 'x86_64',
      family: 'Linux',
      processId: 1,
      userId: USER_ID,
      temporaryFolder: TEMPORARY_FOLDER,
    },
  };
}
