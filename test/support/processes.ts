import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { dtor } from './paths.ts';

export interface Finished {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** A child process, with all that it has printed so far. */
export class Running {
  readonly child: ChildProcess;
  readonly finished: Promise<Finished>;
  stdout = '';
  stderr = '';

  constructor(command: string, args: string[], options: SpawnOptions = {}) {
    this.child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
    this.child.stdout!.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr!.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.finished = once(this.child, 'close').then(([status]) => ({
      status,
      stdout: this.stdout,
      stderr: this.stderr,
    }));
  }

  /** Waits until either stream shows the pattern. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return until(() => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (!match && this.child.exitCode !== null) {
        throw new Error(`It ended without printing ${pattern}:\n${this.stdout}${this.stderr}`);
      }
      return match;
    });
  }

  stop(): Promise<Finished> {
    this.child.kill();
    return this.finished;
  }
}

export function run(command: string, args: string[], options?: SpawnOptions): Promise<Finished> {
  const running = new Running(command, args, options);
  running.child.stdin!.end();
  return running.finished;
}

export function runDtor(args: string[], options?: SpawnOptions): Promise<Finished> {
  return run(process.execPath, [dtor, ...args], options);
}

/** Polls until there is a result. The test's own time limit ends a wait in vain. */
export async function until<T>(probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (;;) {
    const result = await probe();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
