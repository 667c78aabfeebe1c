// The process's three streams, and php://output.
import { pooled } from '../../../heap/pool.ts';
import { FileError } from '../../../runtime/file-system.ts';
import { readInputLine } from '../../../runtime/interrupts.ts';
import { echo } from '../../../runtime/output.ts';
import { request } from '../../../runtime/request.ts';
import { Resource } from '../../../values/resource.ts';
import { builtinConstants } from '../../declare.ts';
import { failedWrite } from './file-stream.ts';
import { Stream } from './stream.ts';

export const STANDARD_NAMES = ['stdin', 'stdout', 'stderr'] as const;
export type StandardName = (typeof STANDARD_NAMES)[number];

export class StandardStream extends Stream {
  readonly kind = 'STDIO';
  protected override readsFully = false;
  private readonly name: StandardName;

  constructor(name: StandardName, mode: string) {
    super(mode);
    this.name = name;
    this.uri = `php://${name}`;
    this.wrapperLabel = 'PHP';
  }

  /** Asking for more while some is left would open a second input box. */
  override read(length: number): string | null {
    return super.read(this.buffer === '' ? length : Math.min(length, this.buffer.length));
  }

  protected readRaw(): string {
    const line = this.name === 'stdin' ? readInputLine('') : null;
    this.eof = line === null;
    return line ?? '';
  }

  protected writeRaw(bytes: string): number | null {
    if (this.name === 'stdin') return failedWrite(bytes, new FileError('EBADF'));
    if (this.name === 'stdout') request.host.writeOutput(bytes);
    else request.host.writeError(bytes);
    return bytes.length;
  }

  protected override get takesWrites(): boolean {
    return true;
  }
}

export class OutputStream extends Stream {
  readonly kind = 'Output';

  protected readRaw(): null {
    this.eof = true;
    return null;
  }

  protected writeRaw(bytes: string): number {
    echo(bytes);
    return bytes.length;
  }
}

/** Each is made when its constant is first used, with the id that the request set aside for it. */
function standardResource(name: StandardName): Resource {
  const stream = new StandardStream(name, name === 'stdin' ? 'rb' : 'wb');
  const resource = new Resource(STANDARD_NAMES.indexOf(name) + 1, 'stream', stream);
  stream.resource = resource;
  request.resources.set(resource.id, resource);
  return pooled(resource);
}

builtinConstants(Object.fromEntries(STANDARD_NAMES.map((name) => [name.toUpperCase(), () => standardResource(name)])));
