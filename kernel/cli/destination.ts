// A file that a command will write once its work is done, and that somebody may edit meanwhile.
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { reasonOf } from '../node/system-error.ts';

const ANY_WRITE_PERMISSION = 0o222;

/** A pipe or a device, such as /dev/stdout: it has no content to lose. */
function isStream(path: string): boolean {
  const status = statSync(path, { throwIfNoEntry: false });
  return status !== undefined && !status.isFile() && !status.isDirectory();
}

/** What the file holds, or null if it is not there. Throws if it cannot be written. */
function contentIfWritable(path: string): Buffer | null {
  const status = statSync(path, { throwIfNoEntry: false });
  // The system lets root write to any file, so the mode is asked too.
  if (status !== undefined && (status.mode & ANY_WRITE_PERMISSION) === 0) throw new Error('it is read-only');
  accessSync(status === undefined ? dirname(path) : path, constants.W_OK);
  return status === undefined || isStream(path) ? null : readFileSync(path);
}

/** Cuts the file only at the end, so that the old content's room on the disk is still there if writing fails. */
function overwrite(path: string, content: Buffer): void {
  const file = openSync(path, 'r+');
  try {
    for (let done = 0; done < content.length;) done += writeSync(file, content, done, content.length - done, done);
    ftruncateSync(file, content.length);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Leaves no part of a file behind. */
function create(path: string, content: Buffer, mode?: number): void {
  const file = openSync(path, 'w', mode);
  try {
    writeFileSync(file, content);
    fsyncSync(file);
  } catch (error) {
    rmSync(realpathSync(path));
    throw error;
  } finally {
    closeSync(file);
  }
}

/** Beside the file, or in the temporary folder if the file's own takes no new one. */
function backUp(path: string, content: Buffer): string {
  const ending = `${crypto.randomUUID().slice(0, 8)}.backup`;
  const saveAs = (backup: string): string => {
    create(backup, content, 0o600);
    return backup;
  };
  try {
    return saveAs(`${realpathSync(path)}.${ending}`);
  } catch {
    return saveAs(join(tmpdir(), `dtor-${ending}`));
  }
}

/** Only a file that is written in place keeps its owner, its access lists and its hard links. */
function replaceContent(path: string, old: Buffer, content: Buffer): void {
  const backup = backUp(path, old);
  try {
    overwrite(path, content);
  } catch (error) {
    try {
      overwrite(path, old);
    } catch {
      throw new Error(`${reasonOf(error)}. What it held is in ${backup}`);
    }
    rmSync(backup);
    throw error;
  }
  rmSync(backup);
}

export class Destination {
  private readonly path: string;
  /** What messages call it. */
  private readonly name: string;
  /** What it held at the start. */
  readonly original: Buffer | null;

  /** Throws at once if the file could not be written. */
  constructor(path: string, name: string) {
    this.path = path;
    this.name = name;
    this.original = this.explaining(() => contentIfWritable(path));
  }

  save(text: string): void {
    this.explaining(() => {
      const { path, original } = this;
      const [current, content] = [contentIfWritable(path), Buffer.from(text)];
      const isUntouched = current === null || original === null ? current === original : current.equals(original);
      if (!isUntouched) throw new Error('the file changed while it ran, so it was not overwritten');
      if (isStream(path)) writeFileSync(path, content);
      else if (current === null) create(path, content);
      else if (!current.equals(content)) replaceContent(path, current, content);
    });
  }

  private explaining<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const reason = 'code' in (error as Error) ? reasonOf(error) : (error as Error).message;
      throw new Error(`cannot write ${this.name}: ${reason}`);
    }
  }
}
