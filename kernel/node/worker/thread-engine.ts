// The main thread's side of the worker thread that holds a session.
import { Worker } from 'node:worker_threads';
import type { Call } from '../../session/calls.ts';
import { describeLimit, type Limits } from '../../session/limits.ts';
import type { CellOutput } from '../../session/protocol.ts';
import type { Engine, EngineEvents } from '../../session/remote/supervisor.ts';
import { createDebugLine } from './debug-line.ts';
import { createPipe, PipeReader } from './output-pipe.ts';
import { ANSWERED, IN_PAGE, INTERRUPTED, type WorkerMessage, type WorkerSetup } from './worker-link.ts';

/** With more held back, Jupyter's server could take the message for too fast a stream, and drop it. */
const MOST_WAITING_BYTES = 300_000;

function describeCrash(error: NodeJS.ErrnoException, limits: Limits): string {
  if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') return `The engine crashed: ${error.message}`;
  return `The engine ran out of memory at ${describeLimit(limits.heapMegabytes, 'MB')}`;
}

export class ThreadEngine implements Engine {
  readonly debug: Engine['debug'];
  private readonly events: EngineEvents;
  private readonly worker: Worker;
  private readonly flags = new Int32Array(new SharedArrayBuffer(12));
  private readonly pipe: PipeReader;

  constructor(limits: Limits, events: EngineEvents) {
    const debugLine = createDebugLine();
    const setup: WorkerSetup = { limits, flags: this.flags, pipe: createPipe(), debugLine: debugLine.setup };
    this.events = events;
    this.debug = debugLine.send;
    this.pipe = new PipeReader(setup.pipe);
    this.worker = new Worker(new URL('worker-loader.cjs', import.meta.url), {
      argv: ['session-worker'],
      workerData: setup,
      transferList: [setup.debugLine.port],
      resourceLimits: {
        stackSizeMb: 256,
        maxOldGenerationSizeMb: limits.heapMegabytes.value,
        maxYoungGenerationSizeMb: 48,
      },
    });
    this.worker.on('message', (message: WorkerMessage) => this.receive(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => events.wasLost(describeCrash(error, limits)));
    this.worker.on('exit', (status) => events.wasLost(`The engine exited with status ${status}`));
  }

  send(call: Call, inPage: boolean): void {
    Atomics.store(this.flags, INTERRUPTED, 0);
    Atomics.store(this.flags, IN_PAGE, inPage ? 1 : 0);
    this.worker.postMessage(call);
  }

  takeOutputs(): CellOutput[] {
    return this.pipe.take();
  }

  isBackedUp(): boolean {
    return this.pipe.waitingBytes() > MOST_WAITING_BYTES;
  }

  giveLine(line: string | null): void {
    this.worker.postMessage(line);
    this.raise(ANSWERED);
  }

  interrupt(): void {
    this.raise(INTERRUPTED);
  }

  hasUntakenInterrupt(): boolean {
    return Atomics.load(this.flags, INTERRUPTED) === 1;
  }

  terminate(): Promise<unknown> {
    return this.worker.terminate();
  }

  private raise(flag: number): void {
    Atomics.store(this.flags, flag, 1);
    Atomics.notify(this.flags, flag);
  }

  private receive(message: WorkerMessage): void {
    switch (message.kind) {
      case 'debug':
        return this.events.toldDebugger(message.news);
      case 'pipeFull':
        return this.pipe.collect();
      case 'readLine':
        return this.events.askedForLine(message.prompt);
      default:
        return this.events.replied(message);
    }
  }
}
