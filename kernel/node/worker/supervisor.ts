// Keeps a session in a worker, so that the kernel stays responsive whatever PHP code does, and replaces a worker that
// is lost.
import { Worker } from 'node:worker_threads';
import { describeLimit, readLimits } from '../../session/limits.ts';
import type { DebugCommand, DebugNews, RemoteDebugger } from '../../session/debug/protocol.ts';
import { createDebugLine } from './debug-line.ts';
import { createPipe, PipeReader } from './output-pipe.ts';
import { PageLoad } from '../../session/page-load.ts';
import type { Call } from '../../session/calls.ts';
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
} from '../../session/protocol.ts';
import { ANSWERED, IN_PAGE, INTERRUPTED, type WorkerMessage, type WorkerSetup } from './worker-link.ts';

const FLUSH_MILLISECONDS = 40;
/** With more held back, Jupyter's server could take the message for too fast a stream, and drop it. */
const MOST_WAITING_BYTES = 300_000;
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

interface Engine {
  worker: Worker;
  flags: Int32Array;
  pipe: PipeReader;
  debug(command: DebugCommand): void;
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
  patience?: NodeJS.Timeout;
  /** The user has been told that one more interrupt replaces the worker. */
  warned: boolean;
}

class EngineLost extends Error {}

function note(text: string): CellOutput {
  return { kind: 'display', data: { 'text/plain': text } };
}

export class Supervisor implements RemoteSession {
  private readonly limits = readLimits(process.env);
  private readonly terminations: Promise<unknown>[] = [];
  private engine: Engine | null = this.startEngine();
  private pending: PendingCall | null = null;
  /** Why the worker was lost between cells, to be told in the next one. */
  private untoldLoss: string | null = null;
  /** The last one, for a cell that the worker does not answer. */
  private report = EMPTY_TIMELINE;
  private tellDebugger: (news: DebugNews) => void = () => {};

  readonly debugger: RemoteDebugger = {
    send: (command) => (this.engine ??= this.startEngine()).debug(command),
    listen: (receive) => void (this.tellDebugger = receive),
  };

  async execute(code: string, cellNumber: number, listener: CellListener, place?: CellPlace): Promise<CellOutcome> {
    const outcome = await this.run({ method: 'execute', code, cellNumber, place }, listener);
    if (place === undefined) return outcome;
    this.report = outcome.report ?? { ...this.report, onlyLooked: false, hadEffects: false };
    return { ...outcome, report: this.report };
  }

  private async run(call: Call & { method: 'execute' }, listener: CellListener): Promise<CellOutcome> {
    if (Buffer.byteLength(call.code) > this.limits.cellBytes.value) {
      return failure(
        'Fatal error',
        `The cell was not run, as it is larger than ${describeLimit(this.limits.cellBytes, 'bytes')}`,
      );
    }
    if (this.untoldLoss !== null) listener.emit(note(`${this.untoldLoss}. ${NEW_REQUEST}`));
    this.untoldLoss = null;

    const timer = setInterval(() => this.flushIfDue(), FLUSH_MILLISECONDS);
    try {
      return await this.call<CellOutcome>(call, listener);
    } catch (error) {
      const [message, ...stack] = (error as Error).message.split('\n');
      if (error instanceof EngineLost) return failure('EngineLost', message, NEW_REQUEST);
      return failure('InternalError', `a fault in dtor itself: ${message}`, ...stack);
    } finally {
      clearInterval(timer);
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
    Atomics.store(engine.flags, INTERRUPTED, 1);
    Atomics.notify(engine.flags, INTERRUPTED);
    pending.input?.abort();
    pending.patience ??= setTimeout(() => this.warnIfIgnored(engine, pending), PATIENCE_MILLISECONDS);
  }

  /** Ends the process, even if a worker is stuck in a system call, for which process.exit() would wait for ever. */
  async shutDown(): Promise<never> {
    const { engine } = this;
    this.engine = null;
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), 2000);
    await Promise.all([...this.terminations, engine?.worker.terminate()]);
    process.exit(0);
  }

  private ignoresInterrupts(engine: Engine, pending: PendingCall): boolean {
    return Atomics.load(engine.flags, INTERRUPTED) === 1 || pending.interrupts >= FUTILE_INTERRUPTS;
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
    const debugLine = createDebugLine();
    const setup: WorkerSetup = {
      limits: this.limits,
      flags: new Int32Array(new SharedArrayBuffer(12)),
      pipe: createPipe(),
      debugLine: debugLine.setup,
    };
    const worker = new Worker(new URL('worker-loader.cjs', import.meta.url), {
      argv: ['session-worker'],
      workerData: setup,
      transferList: [setup.debugLine.port],
      resourceLimits: {
        stackSizeMb: 256,
        maxOldGenerationSizeMb: this.limits.heapMegabytes.value,
        maxYoungGenerationSizeMb: 48,
      },
    });
    const engine = { worker, flags: setup.flags, pipe: new PipeReader(setup.pipe), debug: debugLine.send };
    worker.on('message', (message: WorkerMessage) => this.receive(engine, message));
    worker.on('error', (error: NodeJS.ErrnoException) => this.lose(engine, this.describeCrash(error)));
    worker.on('exit', (status) => this.lose(engine, `The engine exited with status ${status}`));
    return engine;
  }

  private describeCrash(error: NodeJS.ErrnoException): string {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') return `The engine crashed: ${error.message}`;
    return `The engine ran out of memory at ${describeLimit(this.limits.heapMegabytes, 'MB')}`;
  }

  private call<Result>(call: Call, listener?: CellListener): Promise<Result> {
    const engine = (this.engine ??= this.startEngine());
    Atomics.store(engine.flags, INTERRUPTED, 0);
    Atomics.store(engine.flags, IN_PAGE, listener?.inPage ? 1 : 0);
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject, listener, interrupts: 0, load: new PageLoad(), quietUntil: 0, warned: false };
      engine.worker.postMessage(call);
    });
  }

  private receive(engine: Engine, message: WorkerMessage): void {
    if (engine !== this.engine) return;
    switch (message.kind) {
      case 'returned':
        return this.finishCall()?.resolve(message.value);
      case 'threw':
        return this.finishCall()?.reject(new Error(message.stack));
      case 'debug':
        // What was printed before a stop is shown before it.
        this.flush();
        return this.tellDebugger(message.news);
      case 'pipeFull':
        return engine.pipe.collect();
      case 'readLine':
        return void this.answerReadLine(engine, this.pending!, message.prompt);
    }
  }

  private async answerReadLine(engine: Engine, pending: PendingCall, prompt: string): Promise<void> {
    this.flush();
    pending.input = new AbortController();
    const interrupted = Atomics.load(engine.flags, INTERRUPTED) === 1;
    engine.worker.postMessage(interrupted ? null : await pending.listener!.readLine(prompt, pending.input.signal));
    Atomics.store(engine.flags, ANSWERED, 1);
    Atomics.notify(engine.flags, ANSWERED);
  }

  private flushIfDue(): void {
    const isQuiet = performance.now() < (this.pending?.quietUntil ?? 0);
    if (!isQuiet || (this.engine?.pipe.waitingBytes() ?? 0) > MOST_WAITING_BYTES) this.flush();
  }

  private flush(): void {
    const { pending } = this;
    const outputs = this.engine?.pipe.take() ?? [];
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
    this.terminations.push(engine.worker.terminate());
    if (!pending?.listener) this.untoldLoss = reason;
    this.tellDebugger({ kind: 'lost' });
    pending?.reject(new EngineLost(reason));
  }
}
