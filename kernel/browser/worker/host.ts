// The engine's host in a Web Worker. It has no streams of its own: a session leads them to the running cell.
import type { Host } from '../../php/runtime/host.ts';
import { download, pause } from './blocking.ts';
import { memoryGauge, MOST_BYTES } from './memory.ts';
import { TEMPORARY_FOLDER, USER_ID } from './published-disk.ts';
import type { ReaderFiles } from './reader-files.ts';

/** A worker's stack is small, and a page cannot ask for a larger one. */
const MAX_NESTING = 80;
const DIRECT_CALLS = 100;

function now(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}

/** The query of the worker's own URL names the build, so that no cache answers with the asset of another. */
function readAsset(file: string): Uint8Array<ArrayBuffer> {
  const bytes = download(new URL(`assets/${file}${location.search}`, location.href));
  if (bytes === null) throw new Error(`assets/${file} could not be fetched from the site`);
  return bytes;
}

export function createBrowserHost({ files, workingFolder }: ReaderFiles): Host {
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
    exceedsMemory: memoryGauge(),
    fixedRoom: MOST_BYTES,
    sleep: (seconds) => pause(seconds * 1000),
    takeInterrupt: () => false,
    maxNesting: MAX_NESTING,
    directCalls: DIRECT_CALLS,
    warmUp: 64,
    files,
    readAsset,
    workingFolder,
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
