// Output crosses from the worker in a ring of shared memory, as lines of JSON. The supervisor can so collect it while
// the worker computes, sleeps or lies dead, and a worker that gets a whole ring ahead has to wait.
import type { CellOutput } from '../../session/protocol.ts';
import { enqueue } from '../../session/remote/output-queue.ts';

const CAPACITY = 1 << 18;
const HEADER_BYTES = 8;
// Both positions only grow, wrapping as 32-bit integers do.
const WRITTEN = 0;
const READ = 1;

export function createPipe(): SharedArrayBuffer {
  return new SharedArrayBuffer(HEADER_BYTES + 2 * CAPACITY);
}

export class PipeWriter {
  private readonly positions: Int32Array;
  private readonly ring: Uint16Array;
  private readonly onFull: () => void;

  constructor(pipe: SharedArrayBuffer, onFull: () => void) {
    this.positions = new Int32Array(pipe, 0, 2);
    this.ring = new Uint16Array(pipe, HEADER_BYTES);
    this.onFull = onFull;
  }

  writeLine(json: string): void {
    const line = `${json}\n`;
    let written = this.positions[WRITTEN];
    for (let index = 0; index < line.length;) {
      const read = Atomics.load(this.positions, READ);
      const room = CAPACITY - ((written - read) | 0);
      if (room === 0) {
        this.onFull();
        Atomics.wait(this.positions, READ, read);
      }
      for (const end = Math.min(line.length, index + room); index < end; index++) {
        this.ring[written & (CAPACITY - 1)] = line.charCodeAt(index);
        written = (written + 1) | 0;
      }
      Atomics.store(this.positions, WRITTEN, written);
    }
  }
}

/** Printed text travels as a bare JSON string, since there can be millions of pieces. */
export function encodeOutput(output: CellOutput): string {
  return JSON.stringify(output.kind === 'stream' && output.name === 'stdout' ? output.text : output);
}

function decodeOutput(line: string): CellOutput {
  const value = JSON.parse(line) as string | CellOutput;
  return typeof value === 'string' ? { kind: 'stream', name: 'stdout', text: value } : value;
}

export class PipeReader {
  private readonly positions: Int32Array;
  private readonly ring: Buffer;
  private unfinishedLine = '';
  private outputs: CellOutput[] = [];

  constructor(pipe: SharedArrayBuffer) {
    this.positions = new Int32Array(pipe, 0, 2);
    this.ring = Buffer.from(pipe, HEADER_BYTES);
  }

  /** Empties the ring, joining neighbouring pieces of one stream. */
  collect(): void {
    const lines = this.readText().split('\n');
    lines[0] = this.unfinishedLine + lines[0];
    this.unfinishedLine = lines.pop()!;
    for (const line of lines) enqueue(this.outputs, decodeOutput(line));
  }

  /** How much printed text waits to be taken. */
  waitingBytes(): number {
    this.collect();
    return this.outputs.reduce((sum, next) => sum + (next.kind === 'stream' ? Buffer.byteLength(next.text) : 0), 0);
  }

  take(): CellOutput[] {
    this.collect();
    return this.outputs.splice(0);
  }

  private readText(): string {
    const written = Atomics.load(this.positions, WRITTEN);
    const start = this.positions[READ] & (CAPACITY - 1);
    const end = start + ((written - this.positions[READ]) | 0);
    const text =
      this.ring.toString('utf16le', 2 * start, 2 * Math.min(end, CAPACITY)) +
      this.ring.toString('utf16le', 0, 2 * Math.max(0, end - CAPACITY));
    Atomics.store(this.positions, READ, written);
    Atomics.notify(this.positions, READ);
    return text;
  }
}
