// Stands between the engine and its host. The engine is deterministic given the host's answers, so this logs them as a
// change is made, and gives them back in a replay, where nothing reaches the host.
//
// Interrupts, the alarm and the limits on time and memory are looked for at moments that depend on real time, so those
// looks are not logged. A replay tells each of them "no", and a change in which one was told "yes" cannot be replayed.
import { Interruption, NO_ROOM, OwnLimit } from '../heap/own-limits.ts';
import { FileError, type FileSystem } from '../runtime/file-system.ts';
import type { Host } from '../runtime/host.ts';
import { systemRandomBytes } from '../runtime/randomness.ts';
import { request } from '../runtime/request.ts';
import { signals } from '../runtime/signals.ts';
import { setTimeLeft, timeLeft } from '../runtime/time-limit.ts';
import { Diverged, HostLog } from './host-log.ts';

export const MAX_LOG_BYTES = 64 * 2 ** 20;

/** Why a change cannot be replayed. */
export type Obstacle = 'interrupted' | 'alarm' | 'stoppedByLimit' | 'longLog' | 'oldLog' | 'diverged' | 'fault';

/** Thrown through every frame of a replay. */
export class ReplayInterrupted extends Interruption {}

/** What is known of a change once it has been made. */
export class Take {
  /** Null if there is an obstacle. */
  log: HostLog | null = new HostLog();
  obstacle: Obstacle | null = null;
  /** How long it computed: waits for input and sleeps are not repeated. */
  seconds = 0;

  spoil(obstacle: Obstacle): void {
    this.obstacle ??= obstacle;
    this.log = null;
  }
}

export function stopwatch(): () => number {
  const start = performance.now();
  return () => (performance.now() - start) / 1000;
}

export class LoggingHost {
  readonly host: Host;
  /** Whether a line of input has been asked for since this was last cleared. */
  hasReadInput = false;
  private recording: Take | null = null;
  private replaying: HostLog | null = null;
  /** What has ended the replay. It is thrown again if the engine asks more as it unwinds. */
  private failure: unknown = null;
  private printedBytes = 0;

  constructor(real: Host) {
    const randomBytes = real.randomBytes?.bind(real) ?? systemRandomBytes;
    this.host = {
      ...real,
      files: this.logged(real.files),
      now: () => this.ask('now', null, () => real.now()),
      usage: () => this.ask('usage', null, () => real.usage()),
      environment: () => this.ask('environment', null, () => real.environment()),
      randomBytes: (length) => this.ask('randomBytes', length, () => randomBytes(length)),
      readLine: (prompt) =>
        this.ask('readLine', prompt, () => {
          this.hasReadInput = true;
          return this.waitFor(() => real.readLine(prompt));
        }),
      sleep: (seconds) => this.unlessReplaying(() => this.waitFor(() => real.sleep(seconds))),
      display: (content) => this.unlessReplaying(() => real.display?.(content)),
      writeError: (bytes) => this.unlessReplaying(() => real.writeError(bytes)),
      writeOutput: (bytes) => {
        this.printedBytes += bytes.length;
        if (this.replaying === null) real.writeOutput(bytes);
      },
      executionClock: () => (this.replaying === null ? real.executionClock() : 0),
      stoppedByLimit: () => {
        if (this.replaying !== null) this.failure ??= new Diverged();
        this.recording?.spoil('stoppedByLimit');
      },
      takeInterrupt: () => {
        if (!real.takeInterrupt()) return false;
        if (this.replaying !== null) this.fail(new ReplayInterrupted());
        this.recording?.spoil('interrupted');
        return true;
      },
      hasPassed: (time) => {
        if (this.replaying !== null || !real.hasPassed(time)) return false;
        this.recording?.spoil('alarm');
        return true;
      },
      exceedsMemory: (moreBytes) => {
        if (!real.exceedsMemory(moreBytes)) return false;
        if (this.replaying !== null) this.fail(new OwnLimit(NO_ROOM));
        this.recording?.spoil('stoppedByLimit');
        return true;
      },
    };
  }

  record<Result>(take: Take, change: () => Result): Result {
    const elapsed = stopwatch();
    this.recording = take;
    try {
      return this.withEnding(change);
    } catch (error) {
      take.spoil('fault');
      throw error;
    } finally {
      this.recording = null;
      take.seconds += elapsed();
    }
  }

  /** For a stop in the middle of a change. What `body` asks is not logged, and its time is not the program's. */
  aside(body: () => void): void {
    const take = this.recording!;
    const elapsed = stopwatch();
    this.recording = null;
    try {
      body();
    } finally {
      this.recording = take;
      take.seconds -= elapsed();
      signals().alarmAt += elapsed();
      // A replay would not put the alarm off.
      if (signals().alarmAt !== Infinity) take.spoil('alarm');
    }
  }

  /** Throws a Diverged, a ReplayInterrupted or an OwnLimit, which leave the request in no state to go on from. */
  replay(log: HostLog, change: () => void): void {
    log.startOver();
    this.replaying = log;
    try {
      this.host.takeInterrupt();
      this.withEnding(change);
    } finally {
      this.replaying = this.failure = null;
    }
  }

  /** The last question of a change says how it ended, so a replay that ends otherwise is noticed too. */
  private withEnding<Result>(change: () => Result): Result {
    this.printedBytes = 0;
    const result = change();
    const ending = `${this.printedBytes} ${request.objects.byHandle.length} ${request.roots.count}`;
    setTimeLeft(this.ask('timeLeft', ending, timeLeft));
    return result;
  }

  private ask<Answer>(question: string, subject: unknown, askHost: () => Answer): Answer {
    if (this.replaying !== null) return this.recall(this.replaying, question, subject) as Answer;
    try {
      const answer = askHost();
      this.note(question, subject, answer);
      return answer;
    } catch (error) {
      if (error instanceof FileError) this.note(question, subject, error);
      throw error;
    }
  }

  private note(question: string, subject: unknown, answer: unknown): void {
    const take = this.recording;
    if (!take?.log) return;
    take.log.add(question, subject, answer);
    if (take.log.bytes > MAX_LOG_BYTES) take.spoil('longLog');
  }

  private recall(log: HostLog, question: string, subject: unknown): unknown {
    if (this.failure !== null) throw this.failure;
    try {
      return log.nextAnswer(question, subject);
    } catch (error) {
      if (!(error instanceof FileError)) this.fail(error);
      throw error;
    }
  }

  private fail(error: unknown): never {
    throw (this.failure ??= error);
  }

  private unlessReplaying(effect: () => void): void {
    if (this.replaying === null) effect();
  }

  private waitFor<Result>(wait: () => Result): Result {
    const elapsed = stopwatch();
    const result = wait();
    if (this.recording !== null) this.recording.seconds -= elapsed();
    return result;
  }

  /** The first argument of each method is a path or an open file. */
  private logged(files: FileSystem): FileSystem {
    const methods = Object.entries(files) as [string, (...args: unknown[]) => unknown][];
    return Object.fromEntries(
      methods.map(([name, method]) => [name, (...args: unknown[]) => this.ask(name, args[0], () => method(...args))]),
    ) as unknown as FileSystem;
  }
}
