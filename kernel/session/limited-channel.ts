// Holds one cell to the limits on output: past one, the rest is dropped and the cell is interrupted.
import { encodeUtf8 } from '../php/values/bytes.ts';
import { describeLimit, type Limit, type Limits } from './limits.ts';
import type { CellChannel, CellOutput } from './protocol.ts';

/** A cell that prints on past its limit, say from a destructor while it unwinds, is interrupted again this often. */
const DROPPED_OUTPUTS_PER_INTERRUPT = 10_000;

/** The longest start of the text that fits, in whole characters. */
function cutToBytes(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

export class LimitedChannel implements CellChannel {
  /** Names the limit on output that the cell has passed, if any. */
  exceededLimit: string | null = null;
  private readonly channel: CellChannel;
  private readonly limits: Limits;
  private textBytes = 0;
  private displayBytes = 0;
  private outputCount = 0;
  private lastStream: string | null = null;
  private dropped = 0;
  private stopRequested = false;

  constructor(channel: CellChannel, limits: Limits) {
    this.channel = channel;
    this.limits = limits;
  }

  emit(output: CellOutput): void {
    if (output.kind === 'stream' && output.text === '') return;
    if (this.exceededLimit === null) this.countOutput(output);
    if (this.exceededLimit !== null) this.stopRequested ||= ++this.dropped % DROPPED_OUTPUTS_PER_INTERRUPT === 0;
    else if (output.kind === 'stream') this.emitText(output);
    else this.emitDisplay(output);
  }

  readLine(prompt: string): string | null {
    return this.channel.readLine(prompt);
  }

  takeInterrupt(): boolean {
    const isInterrupted = this.channel.takeInterrupt() || this.stopRequested;
    this.stopRequested = false;
    return isInterrupted;
  }

  private countOutput(output: CellOutput): void {
    const stream = output.kind === 'stream' ? output.name : null;
    if (stream !== null && stream === this.lastStream) return;
    this.lastStream = stream;
    if (++this.outputCount > this.limits.outputCount.value) this.exceed(this.limits.outputCount, 'separate outputs');
  }

  private emitText(output: CellOutput & { kind: 'stream' }): void {
    const limit = this.limits.textBytes;
    const room = limit.value - this.textBytes;
    // No character is less than a byte, so a huge text need not be encoded to be found too long.
    this.textBytes += encodeUtf8(output.text.slice(0, room + 1)).length;
    if (this.textBytes <= limit.value) return this.channel.emit(output);
    this.exceed(limit, 'bytes of printed text');
    const text = cutToBytes(output.text.slice(0, room), room);
    if (text !== '') this.channel.emit({ ...output, text });
  }

  private emitDisplay(output: CellOutput): void {
    const limit = this.limits.displayBytes;
    this.displayBytes += new TextEncoder().encode(JSON.stringify(output)).length;
    if (this.displayBytes > limit.value) this.exceed(limit, 'bytes of rich output');
    else this.channel.emit(output);
  }

  private exceed(limit: Limit, unit: string): void {
    this.exceededLimit = describeLimit(limit, unit);
    this.stopRequested = true;
  }
}
