// The engine's host in a Web Worker. It has no streams of its own: a session leads them to the running cell.
import type { Host } from '../php/runtime/host.ts';
import { request } from '../php/runtime/request.ts';
import { createMemoryFiles } from './memory-files.ts';

const USER_ID = 1000;
const WORKING_FOLDER = '/notebooks';
const TEMPORARY_FOLDER = '/tmp';
/** A worker's stack is small, and a page cannot ask for a larger one. */
const MAX_NESTING = 80;
const MOST_BYTES = 2 ** 30;
/** Generous, to allow for what a frame's variables hold. */
const BYTES_PER_FRAME = 4096;

/** A page without special headers has no SharedArrayBuffer, but may still wait on WebAssembly's shared memory. */
let neverNotified: Int32Array | undefined;

function now(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}

function sleep(seconds: number): void {
  neverNotified ??= new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer);
  Atomics.wait(neverNotified, 0, 0, seconds * 1000);
}

/** A worker cannot measure its heap. The call stack can be counted, so that endless recursion does not kill the tab. */
function exceedsMemory(moreBytes: number): boolean {
  let bytes = moreBytes;
  for (let frame = request.frame.previous; frame !== null; frame = frame.previous) bytes += BYTES_PER_FRAME;
  return bytes > MOST_BYTES;
}

/** PHP code is waiting for it, and only a synchronous request can answer in time. A worker may make one. */
function readAsset(file: string): Uint8Array<ArrayBuffer> {
  const download = new XMLHttpRequest();
  download.open('GET', new URL(`assets/${file}`, import.meta.url), false);
  download.responseType = 'arraybuffer';
  download.send();
  if (download.status !== 200) throw new Error(`The server answered ${download.status} for assets/${file}`);
  return new Uint8Array(download.response as ArrayBuffer);
}

export function createBrowserHost(): Host {
  const files = createMemoryFiles(USER_ID);
  for (const folder of [WORKING_FOLDER, TEMPORARY_FOLDER]) files.makeFolder(folder, 0o755);
  return {
    writeOutput() {},
    writeError() {},
    readLine: () => null,
    now,
    hasPassed: (time) => now() >= time,
    // A browser does not tell CPU time.
    executionClock: () => performance.now() / 1000,
    usage: () => ({
      userTime: Math.round(performance.now() * 1000),
      systemTime: 0,
      counters: {},
      loadAverages: [0, 0, 0],
    }),
    exceedsMemory,
    sleep,
    takeInterrupt: () => false,
    maxNesting: MAX_NESTING,
    warmUp: 64,
    files,
    readAsset,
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
      parentProcessId: 0,
      userId: USER_ID,
      groupId: USER_ID,
      temporaryFolder: TEMPORARY_FOLDER,
    },
  };
}
