// Keeps a session in a worker, so that the kernel stays responsive whatever PHP code does, and replaces a worker that
// is lost. Each platform brings its own kind of worker.
import type { Call, Reply } from '../calls.ts';
import type { DebugCommand, DebugNews, RemoteDebugger } from '../debug/protocol.ts';
import { describeLimit, type Limits } from '../limits.ts';
import { PageLoad } from '../page-load.ts';
import {
  type CellListener,
  type CellOutcome,
  type CellOutput,
  type CellPlace,
  type Completeness,
  type Completion,
  failure,
  type MimeBundle,
  type RemoteSession,
  type TimelineReport,
} from '../protocol.ts';

const FLUSH_MILLISECONDS = 40;
const PATIENCE_MILLISECONDS = 5000;
/** So many interrupts that were all taken and still did not end the cell count as being ignored. */
const FUTILE_INTERRUPTS = 5;
const EMPTY_TIMELINE: TimelineReport = {
  mode: 'rewind',
  timeline: [],
  counts: [],
  onlyLooked: false,
  hadEffects: false,
};
const NEW_REQUEST = 'A new request has started: earlier variables, functions and classes are gone.';

/** A worker with a session in it. */
export interface Engine {
  /** It also withdraws an interrupt that came too late for the last call. */
  send(call: Call, inPage: boolean): void;
  /** What the cell has shown since this was last called. */
  takeOutputs(): CellOutput[];
  /** Whether so much output waits that it has to go on, however busy the page is. */
  isBackedUp?(): boolean;
  giveLine(line: string | null): void;
  interrupt(): void;
  hasUntakenInterrupt(): boolean;
  /** Without it, the kernel has no debugger. */
  debug?(command: DebugCommand): void;
  terminate(): Promise<unknown>;
}

export interface EngineEvents {
  replied(reply: Reply): void;
  askedForLine(prompt: string): void;
  toldDebugger(news: DebugNews): void;
  wasLost(reason: string): void;
}

interface PendingCall {
  resolve(value: unknown): void;
  reject(error: Error): void;
  listener?: CellListener;
  input?: AbortController;
  interrupts: number;
  load: PageLoad;
  /** Until then, output is held back so that a page can catch up. */
  quietUntil: number;
  flushing?: ReturnType<typeof setInterval>;
  patience?: ReturnType<typeof setTimeout>;
  /** The user has been told that one more interrupt replaces the worker. */
  warned: boolean;
}

class EngineLost extends Error {}

function note(text: string): CellOutput {
  return { kind: 'display', data: { 'text/plain': text } };
}

export class Supervisor implements RemoteSession {
  readonly debugger?: RemoteDebugger;
  private readonly limits: Limits;
  private readonly createEngine: (events: EngineEvents) => Engine;
  private readonly terminations: Promise<unknown>[] = [];
  private engine: Engine | null;
  private pending: PendingCall | null = null;
  /** Why the worker was lost between cells, to be told in the next one. */
  private untoldLoss: string | null = null;
  /** The last one, for a cell that the worker does not answer. */
  private report = EMPTY_TIMELINE;
  private tellDebugger: (news: DebugNews) => void = () => {};

  constructor(limits: Limits, createEngine: (events: EngineEvents) => Engine) {
    this.limits = limits;
    this.createEngine = createEngine;
    this.engine = this.startEngine();
    if (this.engine.debug === undefined) return;
    this.debugger = {
      send: (command) => (this.engine ??= this.startEngine()).debug!(command),
      listen: (receive) => void (this.tellDebugger = receive),
    };
  }

  async execute(code: string, cellNumber: number, listener: CellListener, place?: CellPlace): Promise<CellOutcome> {
    const outcome = await this.run({ method: 'execute', code, cellNumber, place }, listener);
    if (place === undefined) return outcome;
    this.report = outcome.report ?? { ...this.report, onlyLooked: false, hadEffects: false };
    return { ...outcome, report: this.report };
  }

  private async run(call: Call & { method: 'execute' }, listener: CellListener): Promise<CellOutcome> {
    if (new TextEncoder().encode(call.code).length > this.limits.cellBytes.value) {
      return failure(
        'Fatal error',
        `The cell was not run, as it is larger than ${describeLimit(this.limits.cellBytes, 'bytes')}`,
      );
    }
    if (this.untoldLoss !== null) listener.emit(note(`${this.untoldLoss}. ${NEW_REQUEST}`));
    this.untoldLoss = null;

    try {
      return await this.call<CellOutcome>(call, listener);
    } catch (error) {
      const [message, ...stack] = (error as Error).message.split('\n');
      if (error instanceof EngineLost) return failure('EngineLost', message, NEW_REQUEST);
      return failure('InternalError', `a fault in dtor itself: ${message}`, ...stack);
    }
  }

  complete(code: string, cursor: number): Promise<Completion> {
    return this.call({ method: 'complete', code, cursor });
  }

  inspect(code: string, cursor: number): Promise<MimeBundle | null> {
    return this.call({ method: 'inspect', code, cursor });
  }

  isComplete(code: string): Promise<Completeness> {
    return this.call({ method: 'isComplete', code });
  }

  interrupt(): void {
    const { engine, pending } = this;
    if (!engine || !pending) return;
    if (pending.warned && this.ignoresInterrupts(engine, pending)) {
      this.lose(engine, 'The engine ignored repeated interrupts and was stopped');
      return;
    }
    pending.interrupts++;
    pending.warned = false;
    engine.interrupt();
    pending.input?.abort();
    pending.patience ??= setTimeout(() => this.warnIfIgnored(engine, pending), PATIENCE_MILLISECONDS);
  }

  /** A call that is under way gets no answer. */
  async shutDown(): Promise<void> {
    const { engine } = this;
    this.finishCall();
    this.engine = null;
    await Promise.all([...this.terminations, engine?.terminate()]);
  }

  private ignoresInterrupts(engine: Engine, pending: PendingCall): boolean {
    return engine.hasUntakenInterrupt() || pending.interrupts >= FUTILE_INTERRUPTS;
  }

  private warnIfIgnored(engine: Engine, pending: PendingCall): void {
    pending.patience = undefined;
    if (!this.ignoresInterrupts(engine, pending)) return;
    pending.warned = true;
    this.flush();
    pending.listener?.emit(
      note('The cell has not stopped yet. Wait, or interrupt again to restart the engine and lose all variables.'),
    );
  }

  private startEngine(): Engine {
    const engine: Engine = this.createEngine({
      replied: (reply) => this.receiveReply(engine, reply),
      askedForLine: (prompt) => void this.answerReadLine(engine, prompt),
      toldDebugger: (news) => this.receiveNews(engine, news),
      wasLost: (reason) => this.lose(engine, reason),
    });
    return engine;
  }

  private call<Result>(call: Call, listener?: CellListener): Promise<Result> {
    const engine = (this.engine ??= this.startEngine());
    return new Promise((resolve, reject) => {
      const flushing = listener && setInterval(() => this.flushIfDue(), FLUSH_MILLISECONDS);
      const progress = { interrupts: 0, load: new PageLoad(), quietUntil: 0, warned: false };
      this.pending = { resolve, reject, listener, flushing, ...progress };
      engine.send(call, listener?.inPage === true);
    });
  }

  private receiveReply(engine: Engine, reply: Reply): void {
    if (engine !== this.engine) return;
    if (reply.kind === 'returned') this.finishCall()?.resolve(reply.value);
    else this.finishCall()?.reject(new Error(reply.stack));
  }

  /** What was printed before a stop is shown before it. */
  private receiveNews(engine: Engine, news: DebugNews): void {
    if (engine !== this.engine) return;
    this.flush();
    this.tellDebugger(news);
  }

  private async answerReadLine(engine: Engine, prompt: string): Promise<void> {
    if (engine !== this.engine) return;
    const pending = this.pending!;
    this.flush();
    pending.input = new AbortController();
    const isInterrupted = engine.hasUntakenInterrupt();
    engine.giveLine(isInterrupted ? null : await pending.listener!.readLine(prompt, pending.input.signal));
  }

  private flushIfDue(): void {
    const isQuiet = performance.now() < (this.pending?.quietUntil ?? 0);
    if (!isQuiet || this.engine?.isBackedUp?.()) this.flush();
  }

  private flush(): void {
    const { pending } = this;
    const outputs = this.engine?.takeOutputs() ?? [];
    if (pending === null || outputs.length === 0) return;
    for (const output of outputs) {
      pending.load.add(output);
      pending.listener?.emit(output);
    }
    if (pending.listener?.inPage) pending.quietUntil = performance.now() + pending.load.pauseMilliseconds;
  }

  private finishCall(): PendingCall | null {
    const { pending } = this;
    this.flush();
    this.pending = null;
    clearInterval(pending?.flushing);
    clearTimeout(pending?.patience);
    pending?.input?.abort();
    return pending;
  }

  /** The next call starts a new worker, so one that cannot start does not spin. */
  private lose(engine: Engine, reason: string): void {
    if (engine !== this.engine) return;
    console.error(`dtor: ${reason}`);
    const pending = this.finishCall();
    this.engine = null;
    this.report = EMPTY_TIMELINE;
    this.terminations.push(engine.terminate());
    if (!pending?.listener) this.untoldLoss = reason;
    this.tellDebugger({ kind: 'lost' });
    pending?.reject(new EngineLost(reason));
  }
}
