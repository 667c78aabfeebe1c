// A page's side of the Web Worker that holds a session.
import type { Call } from '../session/calls.ts';
import type { CellOutput } from '../session/protocol.ts';
import { enqueue } from '../session/remote/output-queue.ts';
import type { Engine, EngineEvents } from '../session/remote/supervisor.ts';
import type { FileChange, InputAddress, PageMessage, WorkerMessage, WorkerSetup } from './worker-link.ts';

/** Files that the page keeps, of which one worker has copies. */
export interface Drive {
  /** What is new since the last time. At first, that is everything. */
  readChanges(): Promise<FileChange[]>;
  store(changes: FileChange[]): Promise<void>;
}

/** Holds a typed line until the worker fetches it. */
export interface Mailbox {
  readonly address: InputAddress;
  put(line: string | null): void;
  empty(): void;
  close(): void;
}

export interface WebEngineOptions extends Omit<WorkerSetup, 'input'> {
  workerUrl: URL;
  drive: Drive;
  mailbox: Mailbox | null;
}

export class WebEngine implements Engine {
  private readonly worker: Worker;
  private readonly events: EngineEvents;
  private readonly drive: Drive;
  private readonly mailbox: Mailbox | null;
  private readonly outputs: CellOutput[] = [];
  private tripwire: string | null = null;
  private isInterrupting = false;

  constructor({ workerUrl, drive, mailbox, ...setup }: WebEngineOptions, events: EngineEvents) {
    this.events = events;
    this.drive = drive;
    this.mailbox = mailbox;
    this.worker = new Worker(workerUrl, { type: 'module' });
    this.worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => this.receive(data);
    // A script that did not arrive gives no message.
    this.worker.onerror = ({ message }) =>
      events.wasLost(message ? `The engine crashed: ${message}` : 'The engine could not be loaded from the site');
    this.post({ kind: 'setup', setup: { ...setup, input: mailbox?.address ?? null } });
  }

  send(call: Call, inPage: boolean): void {
    this.isInterrupting = false;
    this.tripwire = null;
    this.mailbox?.empty();
    const changes = call.method === 'execute' ? this.drive.readChanges() : Promise.resolve([]);
    changes.then(
      (changes) => this.post({ kind: 'call', call, inPage, changes }),
      (error) => this.events.replied({ kind: 'threw', stack: `your files could not be read: ${error}` }),
    );
  }

  takeOutputs(): CellOutput[] {
    return this.outputs.splice(0);
  }

  giveLine(line: string | null): void {
    // An answer could overtake the interrupt, and pass for the end of the input.
    if (!this.isInterrupting) this.mailbox?.put(line);
  }

  interrupt(): void {
    this.isInterrupting = true;
    this.trip();
  }

  hasUntakenInterrupt(): boolean {
    return this.isInterrupting;
  }

  terminate(): Promise<void> {
    this.worker.terminate();
    this.mailbox?.close();
    return Promise.resolve();
  }

  private trip(): void {
    if (this.isInterrupting && this.tripwire !== null) URL.revokeObjectURL(this.tripwire);
  }

  private receive(message: WorkerMessage): void {
    switch (message.kind) {
      case 'replied':
        return void this.keep(message.changes).then(() => this.events.replied(message.reply));
      case 'outputs':
        return message.outputs.forEach((output) => enqueue(this.outputs, output));
      case 'readLine':
        return this.events.askedForLine(message.prompt);
      case 'tripwire':
        this.tripwire = message.url;
        return this.trip();
      case 'interruptTaken':
        this.isInterrupting = false;
    }
  }

  private async keep(changes: FileChange[]): Promise<void> {
    try {
      if (changes.length > 0) await this.drive.store(changes);
    } catch (error) {
      const text = `The browser did not store this cell's files, so they end with the kernel: ${String(error)}`;
      this.outputs.push({ kind: 'display', data: { 'text/plain': text } });
    }
  }

  private post(message: PageMessage): void {
    this.worker.postMessage(message);
  }
}
