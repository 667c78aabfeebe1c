import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { plural } from '../../inspect/labels.ts';
import { toBundle } from '../../render/bundle.ts';
import { paragraph, quiet } from '../../render/report.ts';
import { encodeOutput, PipeWriter } from './output-pipe.ts';
import { PageLoad } from '../../session/page-load.ts';
import type { CellChannel, CellOutput } from '../../session/protocol.ts';
import { ANSWERED, IN_PAGE, INTERRUPTED, type WorkerMessage, type WorkerSetup } from './worker-link.ts';

type StreamName = 'stdout' | 'stderr';

/** Lets a burst through, then holds the worker to a steady rate. */
class Throttle {
  private readonly burst: number;
  private readonly perMillisecond: number;
  private allowance: number;
  private refilledAt = performance.now();

  constructor(burst: number, perSecond: number) {
    this.burst = burst;
    this.allowance = burst;
    this.perMillisecond = perSecond / 1000;
  }

  spend(amount: number, sleep: (milliseconds: number) => void): void {
    const now = performance.now();
    this.allowance = Math.min(this.burst, this.allowance + (now - this.refilledAt) * this.perMillisecond) - amount;
    this.refilledAt = now;
    if (this.allowance < 0) sleep(Math.max(10, -this.allowance / this.perMillisecond));
  }
}

/** One cell's way out of the worker. */
export class WorkerChannel implements CellChannel {
  private readonly setup: WorkerSetup;
  private readonly port: MessagePort;
  private readonly pipe: PipeWriter;
  // Jupyter's server drops what passes 3 MB of text or 3,000 messages in three seconds.
  private readonly textThrottle = new Throttle(1_200_000, 450_000);
  private readonly messageThrottle = new Throttle(1_400, 450);
  // A cell that prints faster than its page can follow would be far ahead by the time it is told to stop.
  private readonly pageThrottle = new Throttle(20_000, 15_000);
  private readonly page: PageLoad | null;
  private lastStream: string | null = null;

  constructor(setup: WorkerSetup, port: MessagePort) {
    this.setup = setup;
    this.port = port;
    this.page = Atomics.load(setup.flags, IN_PAGE) === 1 ? new PageLoad() : null;
    this.pipe = new PipeWriter(setup.pipe, () => this.post({ kind: 'pipeFull' }));
  }

  emit(output: CellOutput): void {
    const stream = output.kind === 'stream' ? output.name : null;
    if (stream === null || stream !== this.lastStream) this.messageThrottle.spend(1, this.sleep);
    this.lastStream = stream;
    if (output.kind === 'stream') this.emitText(output.name, output.text);
    else this.emitDisplay(output);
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

  private emitText(name: StreamName, text: string): void {
    for (const piece of text.length > 20_000 ? text.match(/.{1,20000}/gsu)! : [text]) {
      if (this.page === null) this.writeText(name, piece);
      else this.writeTextToPage(this.page, name, piece);
    }
  }

  private writeText(name: StreamName, text: string): void {
    const output = { kind: 'stream' as const, name, text };
    const line = encodeOutput(output);
    this.pipe.writeLine(line);
    this.page?.add(output);
    this.textThrottle.spend(Buffer.byteLength(name === 'stdout' ? line : JSON.stringify(text)) - 2, this.sleep);
  }

  /** A full block is ended between two lines, by a note. */
  private writeTextToPage(page: PageLoad, name: StreamName, text: string): void {
    const loadBefore = page.total;
    const cut = page.isBlockFull ? text.indexOf('\n') + 1 : 0;
    if (cut > 0) this.writeText(name, text.slice(0, cut));
    if (cut > 0 && page.isBlockFull) {
      this.emitDisplay({
        kind: 'display',
        data: toBundle([paragraph(quiet(`${plural(page.lines, 'line')} so far.`))]),
      });
    }
    if (cut < text.length) this.writeText(name, text.slice(cut));
    this.pageThrottle.spend(page.total - loadBefore, this.sleep);
  }

  private emitDisplay(output: CellOutput): void {
    this.pipe.writeLine(encodeOutput(output));
    this.page?.add(output);
  }

  private readonly sleep = (milliseconds: number): void => {
    Atomics.wait(this.setup.flags, INTERRUPTED, 0, milliseconds);
  };

  private post(message: WorkerMessage): void {
    this.port.postMessage(message);
  }
}
