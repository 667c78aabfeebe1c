// Everything that the engine asks of the world outside it. Text is bytes, as everywhere in the engine.
import type { Value } from '../values/value.ts';
import type { FileSystem } from './file-system.ts';

export interface SystemInfo {
  /** These five are the fields of `uname`. */
  name: string;
  hostName: string;
  release: string;
  version: string;
  machine: string;
  /** PHP_OS_FAMILY */
  family: string;
  processId: number;
  parentProcessId: number;
  /** The effective ones. Null where the system has none. */
  userId: number | null;
  groupId: number | null;
  temporaryFolder: string;
}

/** What the process has used so far. Times are in microseconds. */
export interface Usage {
  userTime: number;
  systemTime: number;
  /** The other fields of `struct rusage`, by their names. */
  counters: Record<string, number>;
  /** The machine's, over 1, 5 and 15 minutes. */
  loadAverages: number[];
}

/** What the `Dtor\` functions ask a notebook to show. Values are borrowed. */
export type Display =
  | { kind: 'value'; value: Value }
  | { kind: 'html' | 'markdown'; text: string }
  /** A word from dtor itself, which a notebook shows once. */
  | { kind: 'remark'; text: string }
  | { kind: 'graph'; targets: Value[] };

export interface Host {
  /** Only a notebook has a display. */
  display?(content: Display): void;
  writeOutput(bytes: string): void;
  writeError(bytes: string): void;
  /** A line with its line break, or null at the end of input. */
  readLine(prompt: string): string | null;
  /** Seconds since 1970. */
  now(): number;
  /** Whether `now` has reached this time. Polls ask it, at moments that differ from run to run. */
  hasPassed(time: number): boolean;
  /** Seconds since any fixed moment, on the clock that `max_execution_time` goes by. */
  executionClock(): number;
  /** At most 65,536 at once. A host without it leaves them to the system. */
  randomBytes?(length: number): string;
  /** Returns early on an interrupt. */
  sleep(seconds: number): void;
  /** True once for each interrupt. */
  takeInterrupt(): boolean;
  /** Whether dtor's own heap, with so many bytes more, would outgrow its room. `memory_limit` has no part in this. */
  exceedsMemory(moreBytes: number): boolean;
  /** On a host that cannot measure that heap: how many of PHP's bytes it has room for, and how many for snapshots. */
  readonly fixedRoom?: number;
  /** Told when the time limit or JavaScript's own stack stops the code, at a point that no second run would hit. */
  stoppedByLimit?(): void;
  /** How many calls from native code back into PHP the JavaScript stack has room for. */
  readonly maxNesting: number;
  /** On a small stack: how deep compiled functions may call each other before they return to the driver. */
  readonly directCalls?: number;
  /** How many calls a function gets before it is optimized. With 0, all code is optimized from the start. */
  readonly warmUp: number;
  /** The function whose instructions and optimized code are written to the error stream. */
  readonly dumpedFunction?: string;
  readonly files: FileSystem;
  /** One of dtor's own files: see assets.ts. It is the same in every run, so a replay needs no record of it. */
  readAsset(file: string): Uint8Array<ArrayBuffer>;
  /** Where a request starts. `chdir` and `putenv` change the request, never the host. */
  readonly workingFolder: string;
  environment(): [name: string, value: string][];
  readonly system: SystemInfo;
  usage(): Usage;
}
