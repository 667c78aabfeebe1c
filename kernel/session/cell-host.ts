// The engine's host in a notebook: its streams and its clock lead to the cell that is running.
import type { Display, Host } from '../php/runtime/host.ts';
import { decodeUtf8, encodeUtf8, toByteArray } from '../php/values/bytes.ts';
import type { CellChannel, CellOutput } from './protocol.ts';
import { displayBundle } from './rich-output.ts';

const NAP_MILLISECONDS = 20;
const NON_ASCII = /[\x80-\xff]/;
const NOWHERE: CellChannel = { emit() {}, readLine: () => null, takeInterrupt: () => false };

/** Joins the bytes of a character that are printed apart. */
class StreamDecoder {
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  private mayHoldBytes = false;

  decode(bytes: string): string {
    if (!this.mayHoldBytes && !NON_ASCII.test(bytes)) return bytes;
    this.mayHoldBytes = bytes.charCodeAt(bytes.length - 1) > 0x7f;
    return this.decoder.decode(toByteArray(bytes), { stream: true });
  }

  end(): string {
    this.mayHoldBytes = false;
    return this.decoder.decode();
  }
}

export class CellHost {
  readonly host: Host;
  /** Called before anything is shown, so that a trace or a step keeps its place among the output. */
  readonly beforeOutput = new Set<() => void>();
  /** Told of each byte that the program prints. */
  onPrinted: ((bytes: string) => void) | null = null;
  /** Called whenever the engine looks for an interrupt. */
  onPoll: (() => void) | null = null;
  /** What the program has printed since this was last emptied, as bytes. */
  printed = '';
  outputCount = 0;
  private channel = NOWHERE;
  private readonly decoders = { stdout: new StreamDecoder(), stderr: new StreamDecoder() };
  /** By its text, the cell that made each. */
  private readonly remarksMade = new Map<string, number>();
  private cell = 0;
  private isInterrupted = false;

  constructor(base: Host) {
    this.host = {
      ...base,
      display: (content) => this.display(content),
      writeOutput: (bytes) => {
        this.printed += bytes;
        this.onPrinted?.(bytes);
        this.write('stdout', this.decoders.stdout.decode(bytes));
      },
      writeError: (bytes) => this.write('stderr', this.decoders.stderr.decode(bytes)),
      readLine: (prompt) => this.readLine(prompt),
      sleep: (seconds) => this.sleep(base, seconds),
      takeInterrupt: () => this.takeInterrupt(),
    };
  }

  /** Whether a cell is running. */
  get isConnected(): boolean {
    return this.channel !== NOWHERE;
  }

  connect(channel: CellChannel, cell: number): void {
    this.cell = cell;
    this.channel = channel;
    this.isInterrupted = false;
  }

  disconnect(): void {
    for (const name of ['stdout', 'stderr'] as const) this.write(name, this.decoders[name].end());
    this.channel = NOWHERE;
  }

  emit(output: CellOutput): void {
    for (const prepare of this.beforeOutput) prepare();
    this.outputCount++;
    this.channel.emit(output);
  }

  /** The output of these cells is stale, so their remarks may be made again. */
  forgetRemarksOf(cells: number[]): void {
    for (const [text, cell] of this.remarksMade) if (cells.includes(cell)) this.remarksMade.delete(text);
  }

  /** Keeps an interrupt for the engine, which asks as soon as a wait ends. */
  noticeInterrupt(): boolean {
    this.isInterrupted ||= this.channel.takeInterrupt();
    return this.isInterrupted;
  }

  /** Gives back an interrupt that a preview has taken, although it is meant for the whole cell. */
  keepInterrupt(): void {
    this.isInterrupted = this.isConnected;
  }

  private display(content: Display): void {
    if (content.kind === 'remark') {
      if (this.remarksMade.has(content.text)) return;
      this.remarksMade.set(content.text, this.cell);
    }
    this.emit({ kind: 'display', data: displayBundle(content) });
  }

  private write(name: 'stdout' | 'stderr', text: string): void {
    if (text !== '') this.emit({ kind: 'stream', name, text });
  }

  private readLine(prompt: string): string | null {
    for (const prepare of this.beforeOutput) prepare();
    const line = this.channel.readLine(decodeUtf8(prompt));
    return line === null ? null : `${encodeUtf8(line)}\n`;
  }

  /** In short naps, as the platform's own sleep knows nothing of interrupts. */
  private sleep(base: Host, seconds: number): void {
    const end = performance.now() + seconds * 1000;
    while (performance.now() < end && !this.noticeInterrupt()) {
      this.onPoll?.();
      base.sleep(Math.min(NAP_MILLISECONDS, end - performance.now()) / 1000);
    }
  }

  private takeInterrupt(): boolean {
    this.onPoll?.();
    const isInterrupted = this.isInterrupted || this.channel.takeInterrupt();
    this.isInterrupted = false;
    return isInterrupted;
  }
}
