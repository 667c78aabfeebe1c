// A stream over one of the host's files.
import { noticeInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import {
  attempt,
  FileError,
  type FileStatus,
  isKind,
  KIND_FILE,
  type OpenFile,
  orNull,
} from '../../../runtime/file-system.ts';
import { request } from '../../../runtime/request.ts';
import { SEEK_END, SEEK_SET, Stream } from './stream.ts';

export const LOCK_SH = 1;
export const LOCK_EX = 2;
export const LOCK_UN = 3;
export const LOCK_NB = 4;

export class FileStream extends Stream {
  readonly kind = 'STDIO';
  readonly file: OpenFile;
  removesOnClose = false;
  /** Where the next raw read or write goes. Null for a device or a pipe. */
  private offset: number | null;
  private readonly identity: string;
  heldLock = LOCK_UN;

  constructor(file: OpenFile, mode: string) {
    super(mode);
    this.file = file;
    const status = request.host.files.statusOfOpen(file);
    this.identity = `${status.dev}:${status.ino}`;
    this.offset = isKind(status, KIND_FILE) ? (mode.startsWith('a') ? status.size : 0) : null;
  }

  protected readRaw(length: number): string | null {
    const bytes = attempt(() => request.host.files.read(this.file, length, this.offset));
    if (bytes instanceof FileError) {
      noticeInFunction(`Read of ${length} bytes failed with errno=${bytes.errno} ${bytes.message}`);
      this.eof ||= bytes.code !== 'EBADF';
      return null;
    }
    if (this.offset !== null) this.offset += bytes.length;
    this.eof = bytes === '';
    return bytes;
  }

  protected writeRaw(bytes: string): number | null {
    if (this.offset !== null && this.mode.startsWith('a')) this.offset = this.status()?.size ?? this.offset;
    const error = attempt(() => request.host.files.write(this.file, bytes, this.offset));
    if (error instanceof FileError) return failedWrite(bytes, error);
    if (this.offset !== null) this.offset += bytes.length;
    return bytes.length;
  }

  protected override refuseWrite(bytes: string): null {
    return failedWrite(bytes, new FileError('EBADF'));
  }

  protected override seekRaw(offset: number, whence: number): number | null {
    if (whence !== SEEK_SET && whence !== SEEK_END) return null;
    const position = whence === SEEK_END ? (this.status()?.size ?? 0) + offset : offset;
    if (position < 0) return null;
    if (this.offset !== null) this.offset = position;
    return position;
  }

  protected override closeRaw(): void {
    attempt(() => request.host.files.close(this.file));
    if (this.removesOnClose) attempt(() => request.host.files.remove(this.file.path));
  }

  override status(): FileStatus | null {
    return orNull(() => request.host.files.statusOfOpen(this.file));
  }

  override truncate(size: number): boolean {
    return !(attempt(() => request.host.files.truncate(this.file, size)) instanceof FileError);
  }

  /** Locks hold among this request's streams. The host has no way to exclude other processes. */
  override lock(operation: number): boolean {
    const wanted = operation & LOCK_UN;
    const isBlocked =
      wanted !== LOCK_UN &&
      [...request.resources.values()].some(
        ({ state: other }) =>
          other instanceof FileStream &&
          other !== this &&
          other.identity === this.identity &&
          other.heldLock !== LOCK_UN &&
          (other.heldLock === LOCK_EX || wanted === LOCK_EX),
      );
    if (isBlocked && !(operation & LOCK_NB)) {
      throw phpError('Error', 'PHP would wait here for ever: another stream of this script holds the lock');
    }
    if (isBlocked) return false;
    if (wanted !== this.heldLock) request.observer?.lockChanged?.(this.resource, wanted !== LOCK_UN);
    this.heldLock = wanted;
    return true;
  }
}

export function failedWrite(bytes: string, error: FileError): null {
  noticeInFunction(`Write of ${bytes.length} bytes failed with errno=${error.errno} ${error.message}`);
  return null;
}
