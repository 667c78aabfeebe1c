// Where an XMLWriter's text goes: into memory, or to a stream.
import { upToNul } from '../../runtime/symbols/names.ts';
import { reserveText } from '../../values/pacing.ts';
import type { Resource } from '../../values/resource.ts';
import { retain } from '../../values/value.ts';
import { encodeAs } from '../libxml/wasm/encoding.ts';
import { Stream } from '../standard/streams/stream.ts';

/** libxml2 hands its buffer on at this size. */
const BUFFER_SIZE = 4000;
const LARGE = 2 ** 20;

export class Output {
  /** Null for memory. */
  readonly stream: Resource | null;
  encoding: string | null = null;
  memory = '';
  private buffer = '';
  private hasStarted = false;

  constructor(stream: Resource | null) {
    this.stream = retain(stream);
  }

  write(text: string): void {
    this.buffer += upToNul(text);
    if (this.buffer.length >= BUFFER_SIZE) this.flush();
  }

  /** The number of bytes that it handed on, or −1. */
  flush(): number {
    const { buffer, stream } = this;
    if (buffer === '') return 0;
    this.buffer = '';
    const bytes = encodeAs(buffer, this.encoding ?? 'UTF-8', !this.hasStarted)!;
    this.hasStarted = true;
    if (stream !== null) return (stream.state instanceof Stream ? stream.state.write(bytes) : null) ?? -1;
    if (this.memory.length + bytes.length > LARGE) reserveText(this.memory.length + bytes.length);
    this.memory += bytes;
    return bytes.length;
  }
}
