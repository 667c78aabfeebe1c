// A database on disk, as the connections of one request share it.
//
// SQLite trusts that a file does not change while it holds a lock. Here it can: a rewind brings back old locks but not
// old files, and other programs see a lock of dtor's only while it writes. So a stamp of the file is compared before
// each use, and a transaction whose file has changed is refused, where it would mix old pages with new ones.
import { type ForeignLock, type OpenMode, orNull } from '../../../runtime/file-system.ts';
import { secureBytes } from '../../../runtime/randomness.ts';
import { request } from '../../../runtime/request.ts';
import { BUSY, BUSY_SNAPSHOT } from './api.ts';
import { DiskFile, Refusal } from './files.ts';
import { type Journal, journalOnDisk, startOfFile } from './journal.ts';
import { WalIndex } from './wal-index.ts';

const [UNLOCKED, SHARED, RESERVED, PENDING, EXCLUSIVE] = [0, 1, 2, 3, 4];
/** The bytes that stand for all of SQLite's locks. */
const [FIRST_LOCK_BYTE, LOCK_BYTES] = [2 ** 30, 512];
/** A program that means to write locks this byte. Any other that it locks for writing keeps readers out too. */
const RESERVED_BYTE = FIRST_LOCK_BYTE + 1;
/** Offsets in the file's header. The change counter and the three numbers after it are what SQLite itself compares. */
const WRITE_VERSION = 18;
const CHANGE_COUNTER = 24;
const VERSION_BYTES = 16;
const WAL_HEADER_BYTES = 32;

const CHANGED =
  'The database file has changed since this transaction or query began: a cell that was undone wrote to it, or ' +
  'another program did. Going on would damage it, so SQLite reports it as locked. Begin it again.';

export class Database {
  readonly path: string;
  readonly inode: number;
  readonly handles: DatabaseFile[] = [];
  readonly logs: WriteAheadLog[] = [];
  readonly index = new WalIndex();
  journal: Journal | null = null;
  private stamp = '';
  /** These three hold until SQLite returns to PHP, or lets go of its locks. */
  private isVerified = false;
  private hasWritten = false;
  private keepsOthersOut = false;

  constructor(path: string, inode: number) {
    this.path = path;
    this.inode = inode;
  }

  get hasMoved(): boolean {
    return orNull(() => request.host.files.status(this.path, true))?.ino !== this.inode;
  }

  get isReserved(): boolean {
    return this.handles.some(({ level }) => level >= RESERVED) || this.foreignLocks().some(({ writes }) => writes);
  }

  private get isLocked(): boolean {
    return this.handles.some(({ level }) => level > UNLOCKED);
  }

  lock(handle: DatabaseFile, level: number): void {
    if (handle.level >= level) return;
    const highest = Math.max(UNLOCKED, ...this.handles.filter((other) => other !== handle).map(({ level }) => level));
    if (highest >= (level === SHARED ? PENDING : RESERVED)) throw new Refusal(BUSY);
    if (this.isLocked) this.catchUp();
    if (level === EXCLUSIVE) handle.level = PENDING;
    if ((level === EXCLUSIVE && highest > UNLOCKED) || this.isTakenByOthers(level)) throw new Refusal(BUSY);
    if (level === EXCLUSIVE) this.keepOthersOut();
    if (this.isLocked) this.verify();
    else this.takeStamp();
    handle.level = level;
  }

  unlock(handle: DatabaseFile, level: number): void {
    handle.level = Math.min(handle.level, level);
    if (level < RESERVED && !this.handles.some(({ level }) => level >= RESERVED)) this.journal = null;
    if (!this.isLocked) this.endUse();
  }

  /** With a write-ahead log, a connection keeps its lock between transactions, when a change does no harm. */
  catchUp(): void {
    if (this.isVerified || !this.index.isIdle) return;
    if (this.readStamp() !== this.stamp) {
      this.index.erase();
      for (const log of this.logs) log.reopen(log.mode);
    }
    this.takeStamp();
  }

  verify(): void {
    if (this.isVerified || !this.isLocked) return;
    if (this.readStamp() !== this.stamp) {
      request.host.display?.({ kind: 'remark', text: CHANGED });
      throw new Refusal(BUSY_SNAPSHOT);
    }
    this.isVerified = true;
  }

  prepareToWrite(): void {
    this.keepOthersOut();
    this.verify();
    if (this.journal?.save() && !this.hasWritten && this.readStamp() !== this.stamp) {
      this.journal.removeCopy();
      this.isVerified = false;
      throw new Refusal(BUSY_SNAPSHOT);
    }
    this.hasWritten = true;
  }

  /** For a change that dtor has made to the files, other than by a write. */
  takeStamp(): void {
    this.stamp = this.readStamp();
    this.isVerified = true;
  }

  /** SQLite is returning to PHP, and anything may happen to the file before it is called again. */
  pause(): void {
    try {
      if (!this.hasWritten) return;
      // While it keeps an exclusive lock, SQLite saves itself the trouble of counting changes.
      const keeper = this.logs.length === 0 ? this.handles.find(({ level }) => level === EXCLUSIVE) : undefined;
      keeper?.writeText(secureBytes(4), CHANGE_COUNTER);
      this.takeStamp();
    } finally {
      this.endUse();
    }
  }

  private endUse(): void {
    this.isVerified = this.hasWritten = false;
    if (this.keepsOthersOut) request.host.files.unlock?.(this.path);
    this.keepsOthersOut = false;
  }

  /**
   * Another program would take the journal for that of a crash, and undo half of the commit. With a write-ahead log it
   * would miss dtor's frames, since it has its own index of the log.
   */
  private keepOthersOut(): void {
    if (this.keepsOthersOut) return;
    const isFree = orNull(() => request.host.files.lock?.(this.path, FIRST_LOCK_BYTE, LOCK_BYTES));
    if (!(isFree ?? this.foreignLocks().length === 0)) throw new Refusal(BUSY);
    this.keepsOthersOut = true;
    // Up to this moment, another program could still have written.
    if (!this.hasWritten) this.isVerified = false;
  }

  private foreignLocks(): ForeignLock[] {
    if (this.keepsOthersOut) return [];
    return orNull(() => request.host.files.foreignLocks?.(this.path)) ?? [];
  }

  private isTakenByOthers(level: number): boolean {
    const locks = this.foreignLocks();
    const journal = `${this.path}-journal`;
    if (level === RESERVED) return locks.some(({ writes }) => writes);
    if (level === EXCLUSIVE) return locks.length > 0 || journalOnDisk(journal) === 'recent';
    if (locks.some(({ writes, first, last }) => writes && (first !== RESERVED_BYTE || last !== first))) return true;
    if (locks.length > 0) return this.handles[0].readText(1, WRITE_VERSION) === '\x02';
    return journalOnDisk(journal) === 'recent' && startOfFile(journal, 1) > '\0';
  }

  private readStamp(): string {
    const version = this.handles[0].readText(VERSION_BYTES, CHANGE_COUNTER);
    const path = `${this.path}-wal`;
    const log = orNull(() => request.host.files.status(path, true));
    return log === null ? version : `${version} ${log.ino} ${log.size} ${startOfFile(path, WAL_HEADER_BYTES)}`;
  }
}

/** A file whose every use is checked against its database's stamp. */
class GuardedFile extends DiskFile {
  database!: Database;

  override read(into: Uint8Array, offset: number): number {
    this.database.verify();
    return super.read(into, offset);
  }

  override write(bytes: Uint8Array, offset: number): void {
    this.database.prepareToWrite();
    super.write(bytes, offset);
  }

  override truncate(size: number): void {
    this.database.prepareToWrite();
    super.truncate(size);
  }
}

/** One connection's handle on the database itself. */
export class DatabaseFile extends GuardedFile {
  level = UNLOCKED;

  override close(): void {
    this.database.unlock(this, UNLOCKED);
    this.database.handles.splice(this.database.handles.indexOf(this), 1);
    super.close();
  }
}

export class WriteAheadLog extends GuardedFile {
  readonly mode: OpenMode;

  constructor(path: string, mode: OpenMode) {
    super(path, mode);
    this.mode = mode;
  }

  /** SQLite starts a log over by writing its header. Cutting it there makes each later frame show in the stamp. */
  override write(bytes: Uint8Array, offset: number): void {
    if (offset === 0) this.truncate(0);
    super.write(bytes, offset);
  }

  override close(): void {
    this.database.logs.splice(this.database.logs.indexOf(this), 1);
    super.close();
  }
}
