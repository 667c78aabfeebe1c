// The host of a command-line run: the process's own standard streams, clock and files.
import { existsSync, readFileSync, readSync, writeSync } from 'node:fs';
import os from 'node:os';
import { performance } from 'node:perf_hooks';
import { isMainThread } from 'node:worker_threads';
import type { Host, SystemInfo, Usage } from '../php/runtime/host.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import { nodeFiles, withSlashes } from './files.ts';
import { packagePath } from './installation.ts';
import { memoryGauge } from './memory.ts';

const OUTPUT_BUFFER_SIZE = 1 << 16;
const RETRY_SECONDS = 0.005;
const THREAD_STATUS = '/proc/thread-self/stat';
const CLOCK_TICKS_PER_SECOND = 100;
const { timeOrigin } = performance;
const FAMILIES: Record<string, string> = {
  linux: 'Linux',
  darwin: 'Darwin',
  win32: 'Windows',
  freebsd: 'BSD',
  openbsd: 'BSD',
  netbsd: 'BSD',
  sunos: 'Solaris',
};

let pendingOutput = '';
let pendingInput = '';

function now(): number {
  return (timeOrigin + performance.now()) / 1000;
}

function pause(seconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000);
}

/** Waits while a non-blocking pipe is not ready. Returns 0 once its other end is gone. */
function transfer(move: () => number): number {
  for (;;) {
    try {
      return move();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return 0;
      pause(RETRY_SECONDS);
    }
  }
}

function writeFully(descriptor: number, bytes: string): void {
  let rest = Buffer.from(bytes, 'latin1');
  while (rest.length > 0) {
    const written = transfer(() => writeSync(descriptor, rest));
    if (written === 0) return;
    rest = rest.subarray(written);
  }
}

export function flushOutput(): void {
  const bytes = pendingOutput;
  pendingOutput = '';
  if (bytes !== '') writeFully(1, bytes);
}

function writeOutput(bytes: string): void {
  pendingOutput += bytes;
  if (pendingOutput.length >= OUTPUT_BUFFER_SIZE) flushOutput();
}

function readLine(prompt: string): string | null {
  writeOutput(prompt);
  flushOutput();
  while (!pendingInput.includes('\n')) {
    const buffer = Buffer.allocUnsafe(OUTPUT_BUFFER_SIZE);
    const length = transfer(() => readSync(0, buffer));
    if (length === 0) break;
    pendingInput += buffer.toString('latin1', 0, length);
  }
  const line = pendingInput.slice(0, pendingInput.indexOf('\n') + 1 || pendingInput.length);
  pendingInput = pendingInput.slice(line.length);
  return line === '' ? null : line;
}

function describeSystem(): SystemInfo {
  return {
    name: process.platform === 'win32' ? 'WINNT' : os.type(),
    hostName: encodeUtf8(os.hostname()),
    release: os.release(),
    version: os.version(),
    machine: os.machine(),
    family: FAMILIES[process.platform] ?? 'Unknown',
    processId: process.pid,
    parentProcessId: process.ppid,
    userId: process.geteuid?.() ?? null,
    groupId: process.getegid?.() ?? null,
    temporaryFolder: encodeUtf8(withSlashes(os.tmpdir())),
  };
}

function usage(): Usage {
  const used = process.resourceUsage();
  const counters = {
    ru_oublock: used.fsWrite,
    ru_inblock: used.fsRead,
    ru_msgsnd: used.ipcSent,
    ru_msgrcv: used.ipcReceived,
    ru_maxrss: used.maxRSS,
    ru_ixrss: used.sharedMemorySize,
    ru_idrss: used.unsharedDataSize,
    ru_minflt: used.minorPageFault,
    ru_majflt: used.majorPageFault,
    ru_nsignals: used.signalsCount,
    ru_nvcsw: used.voluntaryContextSwitches,
    ru_nivcsw: used.involuntaryContextSwitches,
    ru_nswap: used.swappedOut,
  };
  return { userTime: used.userCPUTime, systemTime: used.systemCPUTime, counters, loadAverages: os.loadavg() };
}

/** PHP counts CPU time on Linux, and real time on Windows and most Macs. Other threads here may run other requests. */
function executionClock(): number {
  if (!existsSync(THREAD_STATUS)) return performance.now() / 1000;
  const fieldsAfterName = readFileSync(THREAD_STATUS, 'latin1').split(') ').at(-1)!.split(' ');
  const [userTicks, systemTicks] = fieldsAfterName.slice(11, 13).map(Number);
  return (userTicks + systemTicks) / CLOCK_TICKS_PER_SECOND;
}

export function createNodeHost(overrides: Partial<Host> = {}): Host {
  return {
    writeOutput,
    writeError(bytes) {
      flushOutput();
      writeFully(2, bytes);
    },
    readLine,
    now,
    hasPassed: (time) => now() >= time,
    executionClock,
    sleep(seconds) {
      flushOutput();
      pause(seconds);
    },
    // The engine asks now and then while it computes, which is when a long run should show its progress.
    takeInterrupt() {
      flushOutput();
      return false;
    },
    exceedsMemory: memoryGauge(),
    maxNesting: isMainThread ? 200 : 10_000,
    warmUp: 64,
    files: nodeFiles,
    readAsset: (file) => readFileSync(packagePath(`dist/assets/${file}`)),
    workingFolder: encodeUtf8(withSlashes(process.cwd())),
    environment: () => Object.entries(process.env).map(([name, value]) => [encodeUtf8(name), encodeUtf8(value ?? '')]),
    system: describeSystem(),
    usage,
    ...overrides,
  };
}
