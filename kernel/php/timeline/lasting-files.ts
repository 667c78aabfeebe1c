// Open files that outlast a rewind. The engine holds a handle, and the real file behind it is opened again when it is
// needed.
import {
  attempt,
  FILE_KIND,
  FileError,
  type FileSystem,
  type OpenFile,
  type OpenMode,
  orNull,
} from '../runtime/file-system.ts';
import { Immutable } from '../runtime/immutable.ts';

/** How many closed files are looked after, in case a rewind wants them after they have lost their names. */
const MOST_CLOSED = 64;
const MOST_WRITTEN_PATHS = 1000;
const KIND_PIPE = 0o010000;

/** What it stands for is no part of the request, so a snapshot leaves it alone. */
class Handle extends Immutable implements OpenFile {
  readonly descriptor: number;
  readonly path: string;
  /** Opening it again must neither make nor empty the file. Null for a pipe, where it would wait for the other end. */
  mode: OpenMode | null;
  real: OpenFile | null;
  /** It was open between two changes, so a rewind may want it. */
  hasLasted = false;

  constructor(real: OpenFile, { read, write, append }: OpenMode) {
    super();
    this.descriptor = real.descriptor;
    this.path = real.path;
    this.mode = { read, write, append };
    this.real = real;
  }
}

export class LastingFiles {
  readonly files: FileSystem;
  /** The paths that have been changed since this was last replaced. */
  written = new Set<string>();
  private readonly real: FileSystem;
  private readonly open = new Set<Handle>();
  /** Oldest first. One whose path no longer leads to its file keeps the real one open. */
  private readonly closed = new Set<Handle>();

  constructor(real: FileSystem) {
    this.real = real;
    this.files = {
      ...real,
      open: (path, mode) => {
        const handle = new Handle(real.open(path, mode), mode);
        this.open.add(handle);
        if (mode.create || mode.truncate) this.wrote(path);
        return handle;
      },
      close: (file) => this.close(file as Handle),
      read: (file, length, position) => real.read(this.behind(file), length, position),
      statusOfOpen: (file) => real.statusOfOpen(this.behind(file)),
      write: (file, bytes, at) => this.changing([file.path], () => real.write(this.behind(file), bytes, at)),
      truncate: (file, size) => this.changing([file.path], () => real.truncate(this.behind(file), size)),
      remove: (path) => this.unnaming([path], () => real.remove(path)),
      rename: (from, to) => this.unnaming([from, to], () => real.rename(from, to)),
      makeFolder: (path, permissions) => this.changing([path], () => real.makeFolder(path, permissions)),
      removeFolder: (path) => this.changing([path], () => real.removeFolder(path)),
      link: (target, path, symbolic) => this.changing([path], () => real.link(target, path, symbolic)),
      setPermissions: (path, permissions) => this.changing([path], () => real.setPermissions(path, permissions)),
      setTimes: (path, accessed, modified) => this.changing([path], () => real.setTimes(path, accessed, modified)),
    };
  }

  /** For the end of a change. */
  listOpen(): OpenFile[] {
    for (const handle of this.open) handle.hasLasted = true;
    return [...this.open];
  }

  /** Opens these and closes all others. Returns the paths of those that cannot be opened again. */
  haveOpen(wanted: OpenFile[]): string[] {
    const kept = new Set(wanted);
    const lost = wanted.filter((file) => attempt(() => this.behind(file)) instanceof FileError);
    for (const handle of this.open) if (!kept.has(handle)) attempt(() => this.close(handle));
    return lost.map(({ path }) => path);
  }

  private behind(file: OpenFile): OpenFile {
    const handle = file as Handle;
    if (handle.real !== null && this.open.has(handle)) return handle.real;
    const real = this.reopen(handle);
    this.closed.delete(handle);
    this.open.add(handle);
    return real;
  }

  private reopen(handle: Handle): OpenFile {
    if (handle.mode === null) throw new FileError('EBADF');
    return (handle.real ??= this.real.open(handle.path, handle.mode));
  }

  private close(handle: Handle): void {
    if (!this.open.delete(handle)) return;
    if (!handle.hasLasted) return this.release(handle);
    this.closed.add(handle);
    if (this.closed.size > MOST_CLOSED) {
      const [oldest] = this.closed;
      this.closed.delete(oldest);
      attempt(() => this.release(oldest));
    }
    const own = orNull(() => this.real.statusOfOpen(handle.real!));
    const named = orNull(() => this.real.status(handle.path, true));
    if (own === null || (own.mode & FILE_KIND) === KIND_PIPE) handle.mode = null;
    if (handle.mode === null || (named?.dev === own?.dev && named?.ino === own?.ino)) this.release(handle);
  }

  private release(handle: Handle): void {
    const { real } = handle;
    handle.real = null;
    if (real !== null) this.real.close(real);
  }

  /** A file that is about to lose its name, as that of `tmpfile()` does when it is closed, can only be opened now. */
  private unnaming(paths: string[], change: () => void): void {
    for (const handle of this.closed) {
      if (paths.some((path) => `${handle.path}/`.startsWith(`${path}/`))) attempt(() => this.reopen(handle));
    }
    this.changing(paths, change);
  }

  private changing(paths: string[], change: () => void): void {
    change();
    for (const path of paths) this.wrote(path);
  }

  private wrote(path: string): void {
    if (this.written.size < MOST_WRITTEN_PATHS && !path.startsWith('/dev/')) this.written.add(path);
  }
}
