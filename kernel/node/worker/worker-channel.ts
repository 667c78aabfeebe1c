import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { encodeOutput, PipeWriter } from './output-pipe.ts';
import type { CellChannel, CellOutput } from '../../session/protocol.ts';
import { OutputPacer, Throttle } from '../../session/remote/pacing.ts';
import { ANSWERED, IN_PAGE, INTERRUPTED, type WorkerMessage, type WorkerSetup } from './worker-link.ts';

/** One cell's way out of the worker. */
export class WorkerChannel implements CellChannel {
  private readonly setup: WorkerSetup;
  private readonly port: MessagePort;
  private readonly pipe: PipeWriter;
  // Jupyter's server drops what passes 3 MB of text or 3,000 messages in three seconds.
  private readonly textThrottle = new Throttle(1_200_000, 450_000);
  private readonly messageThrottle = new Throttle(1_400, 450);
  private readonly pacer: OutputPacer;
  private lastStream: string | null = null;

  constructor(setup: WorkerSetup, port: MessagePort) {
    this.setup = setup;
    this.port = port;
    this.pacer = new OutputPacer((output) => this.write(output), this.sleep, Atomics.load(setup.flags, IN_PAGE) === 1);
    this.pipe = new PipeWriter(setup.pipe, () => this.post({ kind: 'pipeFull' }));
  }

  emit(output: CellOutput): void {
    const stream = output.kind === 'stream' ? output.name : null;
    if (stream === null || stream !== this.lastStream) this.messageThrottle.spend(1, this.sleep);
    this.lastStream = stream;
    this.pacer.emit(output);
  }

  readLine(prompt: string): string | null {
    Atomics.store(this.setup.flags, ANSWERED, 0);
    this.post({ kind: 'readLine', prompt });
    Atomics.wait(this.setup.flags, ANSWERED, 0);
    return receiveMessageOnPort(this.port)!.message as string | null;
  }

  takeInterrupt(): boolean {
    if (Atomics.load(this.setup.flags, INTERRUPTED) === 0) return false;
    Atomics.store(this.setup.flags, INTERRUPTED, 0);
    return true;
  }

  private write(output: CellOutput): void {
    const line = encodeOutput(output);
    this.pipe.writeLine(line);
    if (output.kind !== 'stream') return;
    const json = output.name === 'stdout' ? line : JSON.stringify(output.text);
    this.textThrottle.spend(Buffer.byteLength(json) - 2, this.sleep);
  }

  private readonly sleep = (milliseconds: number): void => {
    Atomics.wait(this.setup.flags, INTERRUPTED, 0, milliseconds);
  };

  private post(message: WorkerMessage): void {
    this.port.postMessage(message);
  }
}
