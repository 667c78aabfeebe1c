// The `files` save handler: one file a session, named sess_ID.
import { attempt, FileError, orNull, readWholeFile } from '../../runtime/file-system.ts';
import { iniInt } from '../../runtime/ini.ts';
import { absolutePath, joinPath } from '../../runtime/paths.ts';
import { secureBytes } from '../../runtime/randomness.ts';
import { request } from '../../runtime/request.ts';
import { temporaryFolder } from '../standard/streams/file-operations.ts';
import { exists, files } from '../standard/streams/plain-wrapper.ts';
import { fail, session, type Storage } from './state.ts';

const ID_CHARACTERS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ,-';
const FILE_PREFIX = 'sess_';

export function isValidId(id: string): boolean {
  return /^[a-z0-9,-]{1,256}$/i.test(id);
}

export function randomId(): string {
  const choices = 2 ** Math.min(Math.max(iniInt('session.sid_bits_per_character'), 4), 6);
  const bytes = secureBytes(Math.min(Math.max(iniInt('session.sid_length'), 22), 256));
  return bytes.replace(/[^]/g, (byte) => ID_CHARACTERS[byte.charCodeAt(0) % choices]);
}

function pathOf(id: string): string {
  return joinPath(session().folder ?? temporaryFolder(), FILE_PREFIX + id);
}

/** Creates the file if need be, and replaces what it holds if given data. */
function store(id: string, data: string | null): boolean {
  if (!isValidId(id)) {
    return fail(
      'Session ID is too long or contains illegal characters. Only the A-Z, a-z, 0-9, "-", ' +
        'and "," characters are allowed',
    );
  }
  const error = attempt(() => {
    const file = files().open(pathOf(id), {
      read: true,
      write: true,
      create: true,
      truncate: data !== null,
      permissions: 0o600,
    });
    try {
      if (data) files().write(file, data, 0);
    } finally {
      files().close(file);
    }
  });
  return !(error instanceof FileError) || fail(`open(${pathOf(id)}, O_RDWR) failed: ${error.message} (${error.errno})`);
}

function removeIfOlder(path: string, time: number): boolean {
  return orNull(() => files().status(path, true).mtime < time && (files().remove(path), true)) ?? false;
}

export const fileStorage: Storage = {
  open(path) {
    session().folder = absolutePath(path.slice(path.lastIndexOf(';') + 1) || temporaryFolder());
    return true;
  },
  close() {
    session().folder = null;
    return true;
  },
  read: (id) => store(id, null) && (orNull(() => readWholeFile(files(), pathOf(id))) ?? false),
  write: store,
  destroy: (id) => isValidId(id) && (orNull(() => files().remove(pathOf(id))) !== null || !exists(pathOf(id))),
  gc(maxLifetime) {
    const folder = session().folder ?? temporaryFolder();
    const names = orNull(() => files().list(folder))?.filter((name) => name.startsWith(FILE_PREFIX));
    return (
      names?.filter((name) => removeIfOlder(joinPath(folder, name), request.host.now() - maxLifetime)).length ?? false
    );
  },
  createId: randomId,
  validateId: (id) => isValidId(id) && exists(pathOf(id)),
  updateTimestamp(id, data) {
    const now = request.host.now();
    return orNull(() => files().setTimes(pathOf(id), now, now)) !== null || store(id, data);
  },
};
