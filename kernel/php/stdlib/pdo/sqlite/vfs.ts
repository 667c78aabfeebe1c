// SQLite's way to files, the clock and chance (sqlite3_vfs and sqlite3_io_methods). All of it goes through the host, so
// previews and replays cover it.
import { attempt, FileError, isKind, KIND_FILE, orNull } from '../../../runtime/file-system.ts';
import { sleep } from '../../../runtime/interrupts.ts';
import { absolutePath, folderOf, joinPath, realPath } from '../../../runtime/paths.ts';
import { secureBytes } from '../../../runtime/randomness.ts';
import { request } from '../../../runtime/request.ts';
import { toByteArray } from '../../../values/bytes.ts';
import {
  CANNOT_OPEN,
  FULL,
  IO_ERROR,
  NOT_FOUND,
  OK,
  OPEN_CREATE,
  OPEN_READ_ONLY,
  OPEN_READ_WRITE,
  type Pointer,
  READ_ONLY,
  SHORT_READ,
} from './api.ts';
import { DatabaseFile } from './database.ts';
import { Refusal, type SqliteFile } from './files.ts';
import type { CSignature } from './function-pointers.ts';
import { type Callback, callback, sqlite } from './library.ts';
import { openFiles } from './open-files.ts';

const LONGEST_PATH = 512;
const SECTOR_BYTES = 4096;
const POWERSAFE_OVERWRITE = 0x1000;
const CONTROL_HAS_MOVED = 20;
const ACCESS_EXISTS = 0;
const [INDEX_UNLOCK, INDEX_EXCLUSIVE] = [1, 8];
/** The start of 1970, in milliseconds of the Julian calendar. */
const UNIX_EPOCH = 210866760000000n;
/** Offsets in a `sqlite3_vfs`. */
const [NEXT_VFS, VFS_NAME, VFS_DATA] = [12, 16, 20];
const RESULT_OF_ERROR: Partial<Record<string, number>> = { ENOSPC: FULL, EACCES: READ_ONLY, EROFS: READ_ONLY };

/** A method that returns a result code, which is OK unless it says otherwise. */
function method<Args extends (number | bigint)[]>(
  signature: CSignature,
  body: (...args: Args) => number | void,
): Callback {
  return callback(signature, IO_ERROR, (...args: Args) => {
    try {
      return body(...args) ?? OK;
    } catch (error) {
      if (error instanceof Refusal) return error.code;
      if (error instanceof FileError) return RESULT_OF_ERROR[error.code] ?? IO_ERROR;
      throw error;
    }
  });
}

function fileAt(address: Pointer): SqliteFile {
  return openFiles().byAddress.get(address)!;
}

/** Null for a temporary database, which nobody else can reach. */
function databaseAt(address: Pointer): DatabaseFile | null {
  const file = fileAt(address);
  return file instanceof DatabaseFile ? file : null;
}

const FILE_METHODS = {
  close: method('i(i)', (file: Pointer) => openFiles().close(file)),
  read: method('i(iiij)', (file: Pointer, start: Pointer, length: number, offset: bigint) => {
    const into = sqlite().bytes(start, length);
    const found = fileAt(file).read(into, Number(offset));
    into.fill(0, found);
    return found < length ? SHORT_READ : OK;
  }),
  write: method('i(iiij)', (file: Pointer, start: Pointer, length: number, offset: bigint) =>
    fileAt(file).write(sqlite().bytes(start, length), Number(offset)),
  ),
  truncate: method('i(ij)', (file: Pointer, size: bigint) => fileAt(file).truncate(Number(size))),
  sync: method('i(ii)', (file: Pointer) => fileAt(file).sync()),
  size: method('i(ii)', (file: Pointer, result: Pointer) =>
    sqlite().data.setBigInt64(result, BigInt(fileAt(file).size()), true),
  ),
  lock: method('i(ii)', (file: Pointer, level: number) => {
    const handle = databaseAt(file);
    handle?.database.lock(handle, level);
  }),
  unlock: method('i(ii)', (file: Pointer, level: number) => {
    const handle = databaseAt(file);
    handle?.database.unlock(handle, level);
  }),
  isReserved: method('i(ii)', (file: Pointer, result: Pointer) =>
    sqlite().setInt(result, Number(databaseAt(file)?.database.isReserved ?? false)),
  ),
  control: method('i(iii)', (file: Pointer, operation: number, result: Pointer) =>
    operation === CONTROL_HAS_MOVED
      ? sqlite().setInt(result, Number(databaseAt(file)?.database.hasMoved ?? false))
      : NOT_FOUND,
  ),
  sectorSize: method('i(i)', () => SECTOR_BYTES),
  characteristics: method('i(i)', () => POWERSAFE_OVERWRITE),
  mapIndex: method('i(iiiii)', (file: Pointer, number: number, bytes: number, creates: number, result: Pointer) => {
    const handle = databaseAt(file)!;
    sqlite().setInt(result, handle.database.index.region(handle, number, bytes, creates !== 0));
  }),
  lockIndex: method('i(iiii)', (file: Pointer, first: number, count: number, flags: number) => {
    const handle = databaseAt(file)!;
    const locks = (2 ** count - 1) << first;
    if (flags & INDEX_UNLOCK) return handle.database.index.unlock(handle, locks);
    handle.database.catchUp();
    return handle.database.index.lock(handle, locks, flags & INDEX_EXCLUSIVE ? 'exclusive' : 'shared');
  }),
  memoryBarrier: method('v(i)', () => OK),
  unmapIndex: method('i(ii)', (file: Pointer) => {
    const handle = databaseAt(file)!;
    handle.database.index.leave(handle);
  }),
};

/** As on Unix, a file that cannot be written is opened for reading. */
function open(vfs: Pointer, name: Pointer, address: Pointer, wanted: number, granted: Pointer): number {
  const path = sqlite().readOptionalText(name);
  sqlite().setInt(address, 0);
  for (const flags of [wanted, (wanted & ~(OPEN_READ_WRITE | OPEN_CREATE)) | OPEN_READ_ONLY]) {
    const file = attempt(() => openFiles().open(path, flags));
    if (file instanceof FileError) continue;
    openFiles().byAddress.set(address, file);
    sqlite().setInt(address, sqlite().getInt(vfs + VFS_DATA));
    if (granted !== 0) sqlite().setInt(granted, flags);
    return OK;
  }
  return CANNOT_OPEN;
}

function isAccessible(path: string, question: number): boolean {
  const { files } = request.host;
  if (question !== ACCESS_EXISTS) return !(attempt(() => files.checkAccess(path, 6)) instanceof FileError);
  const status = orNull(() => files.status(path, true));
  return status !== null && (status.size > 0 || !isKind(status, KIND_FILE));
}

/** With links resolved, so that every name of a database leads to the same journal. */
function fullPath(given: string): string {
  const path = absolutePath(given);
  return realPath(path) ?? joinPath(realPath(folderOf(path)) ?? folderOf(path), path.slice(path.lastIndexOf('/') + 1));
}

/** Those that are null load extensions, or have a newer method that stands in for them. */
const SYSTEM_METHODS = {
  open: method('i(iiiii)', open),
  remove: method('i(iii)', (_: Pointer, name: Pointer) => openFiles().remove(sqlite().readText(name))),
  access: method('i(iiii)', (_: Pointer, name: Pointer, question: number, result: Pointer) =>
    sqlite().setInt(result, Number(isAccessible(sqlite().readText(name), question))),
  ),
  fullPath: method('i(iiii)', (_: Pointer, name: Pointer, room: number, result: Pointer) => {
    const path = fullPath(sqlite().readText(name));
    if (path.length >= room) return CANNOT_OPEN;
    sqlite().writeText(path, result);
    return OK;
  }),
  openLibrary: null,
  libraryError: null,
  findSymbol: null,
  closeLibrary: null,
  randomness: callback('i(iii)', 0, (_: Pointer, length: number, start: Pointer) => {
    toByteArray(secureBytes(length), sqlite().bytes(start, length));
    return length;
  }),
  // After an interrupt, the wait for a lock runs out at once.
  sleep: callback('i(ii)', 0, (_: Pointer, microseconds: number) => {
    if (request.exception === null && !sqlite().hasFailed) sleep(microseconds / 1e6);
    return microseconds;
  }),
  nowInDays: null,
  lastError: null,
  now: method('i(ii)', (_: Pointer, result: Pointer) =>
    sqlite().data.setBigInt64(result, UNIX_EPOCH + BigInt(Math.floor(request.host.now() * 1000)), true),
  ),
};

/** A C structure whose fields are all 32 bits wide. */
function structure(numbers: number[], methods: Record<string, Callback | null>): Pointer {
  const library = sqlite();
  const fields = [...numbers, ...Object.values(methods).map((each) => (each === null ? 0 : library.pointerTo(each)))];
  const start = library.allocate(4 * fields.length);
  fields.forEach((field, index) => library.setInt(start + 4 * index, field));
  return start;
}

/** Takes the place of SQLite's own file systems, but for the one that keeps databases in memory. */
export function installFileSystem(): void {
  const library = sqlite();
  for (let vfs = library.c.sqlite3_vfs_find(0); vfs !== 0; vfs = library.getInt(vfs + NEXT_VFS)) {
    if (library.readText(library.getInt(vfs + VFS_NAME)) !== 'memdb') library.c.sqlite3_vfs_unregister(vfs);
  }
  const [version, fileBytes, next] = [2, 4, 0];
  const fields = [
    version,
    fileBytes,
    LONGEST_PATH,
    next,
    library.writeText('unix'),
    structure([version], FILE_METHODS),
  ];
  library.c.sqlite3_vfs_register(structure(fields, SYSTEM_METHODS), 1);
}
