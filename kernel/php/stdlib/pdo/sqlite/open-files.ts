// The files that a request's SQLite has open, and which kind each name and purpose gets.
import { attempt, FileError, type OpenMode } from '../../../runtime/file-system.ts';
import { request, requestState } from '../../../runtime/request.ts';
import { OPEN_CREATE, OPEN_READ_WRITE, type Pointer } from './api.ts';
import { Database, DatabaseFile, WriteAheadLog } from './database.ts';
import { DiskFile, MemoryFile, type SqliteFile } from './files.ts';
import { Journal } from './journal.ts';

const DELETE_ON_CLOSE = 0x8;
const EXCLUSIVE = 0x10;
const MAIN_DATABASE = 0x100;
const MAIN_JOURNAL = 0x800;
const WAL = 0x80000;

class OpenFiles {
  /** By the address of SQLite's `sqlite3_file`. */
  readonly byAddress = new Map<Pointer, SqliteFile>();
  private databases: Database[] = [];

  open(path: string | null, flags: number): SqliteFile {
    if (path === null || flags & DELETE_ON_CLOSE) return new MemoryFile();
    const has = (flag: number): boolean => (flags & flag) !== 0;
    const mode = { read: true, write: has(OPEN_READ_WRITE), create: has(OPEN_CREATE), exclusive: has(EXCLUSIVE) };
    if (has(MAIN_DATABASE)) return this.openDatabase(path, mode);
    if (has(WAL)) return this.openLog(path, mode);
    if (has(MAIN_JOURNAL) && mode.create) return (this.ownerOf(path, '-journal')!.journal = new Journal(path));
    return new DiskFile(path, mode);
  }

  close(address: Pointer): void {
    const file = this.byAddress.get(address)!;
    this.byAddress.delete(address);
    file.close();
    this.databases = this.databases.filter(({ handles }) => handles.length > 0);
  }

  remove(path: string): void {
    const journal = this.ownerOf(path, '-journal')?.journal;
    const failure = attempt(() => (journal ? journal.removeCopy() : request.host.files.remove(path)));
    if (failure instanceof FileError && failure.code !== 'ENOENT') throw failure;
    if (journal) this.ownerOf(path, '-journal')!.journal = null;
    this.ownerOf(path, '-wal')?.takeStamp();
  }

  pause(): void {
    for (const database of this.databases) attempt(() => database.pause());
  }

  /** An earlier database of the same name has been deleted or replaced, and SQLite no longer writes to it. */
  private ownerOf(path: string, suffix: string): Database | undefined {
    return this.databases.findLast((database) => database.path + suffix === path);
  }

  private openDatabase(path: string, mode: OpenMode): DatabaseFile {
    const file = new DatabaseFile(path, mode);
    const { inode } = file;
    const known = this.databases.find((database) => database.path === path && database.inode === inode);
    file.database = known ?? new Database(path, inode);
    if (known === undefined) this.databases.push(file.database);
    file.database.handles.push(file);
    return file;
  }

  private openLog(path: string, mode: OpenMode): WriteAheadLog {
    const database = this.ownerOf(path, '-wal')!;
    database.verify();
    const log = new WriteAheadLog(path, mode);
    log.database = database;
    database.logs.push(log);
    database.takeStamp();
    return log;
  }
}

export const openFiles = requestState(() => new OpenFiles());
