// A disk that is never written to. It has the site's files, each fetched when it is first read.
import {
  FileError,
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FILE,
  KIND_FOLDER,
} from '../../php/runtime/file-system.ts';
import { encodeUtf8, fromByteArray } from '../../php/values/bytes.ts';
import { type PublishedFile, urlOfPublished, type WorkerSetup } from '../worker-link.ts';
import { download } from './blocking.ts';

export const USER_ID = 1000;
/** What JupyterLab's file browser shows. */
export const HOME = '/notebooks';
export const TEMPORARY_FOLDER = '/tmp';

const FOLDER_MODE = KIND_FOLDER | 0o755;
const KIND_DEVICE = 0o020000;
const MAY_RUN = 1;

interface Entry {
  status: FileStatus;
  names: string[];
  fetch?: () => string;
  bytes?: string;
}

function fetchPublished(filesUrl: string, file: PublishedFile): string {
  const bytes = download(urlOfPublished(filesUrl, file));
  // A host that runs PHP sends what the file prints.
  if (bytes?.length !== file.size) throw new FileError('EIO');
  return fromByteArray(bytes);
}

export function createPublishedDisk(published: WorkerSetup['published']): FileSystem {
  const now = Math.floor(Date.now() / 1000);
  const common = { dev: 1, uid: USER_ID, gid: USER_ID, rdev: 0, atime: now, mtime: now, ctime: now, blksize: 4096 };
  const entries = new Map<string, Entry>();

  function add(path: string, mode: number, size: number, fetch?: () => string): Entry {
    const slash = path.lastIndexOf('/');
    if (path !== '/') folderAt(path.slice(0, slash) || '/').names.push(path.slice(slash + 1));
    const own = {
      ino: entries.size + 1,
      mode,
      nlink: mode === FOLDER_MODE ? 2 : 1,
      size,
      blocks: Math.ceil(size / 512),
    };
    return entries.set(path, { status: { ...common, ...own }, names: [], fetch }).get(path)!;
  }

  function folderAt(path: string): Entry {
    return entries.get(path) ?? add(path, FOLDER_MODE, 4096);
  }

  function entryAt(path: string): Entry {
    const entry = entries.get(path);
    if (entry === undefined) throw new FileError('ENOENT');
    return entry;
  }

  [HOME, TEMPORARY_FOLDER].forEach(folderAt);
  add('/dev/null', KIND_DEVICE | 0o666, 0);
  for (const file of published?.files ?? []) {
    add(`${HOME}/${encodeUtf8(file.path)}`, KIND_FILE | 0o644, file.size, () => fetchPublished(published!.url, file));
  }

  // The view that lies over it asks for nothing else.
  const disk: Pick<FileSystem, 'status' | 'checkAccess' | 'list' | 'open' | 'read' | 'close'> = {
    status: (path) => ({ ...entryAt(path).status }),
    checkAccess(path, permission) {
      if (permission & MAY_RUN && !isKind(entryAt(path).status, KIND_FOLDER)) throw new FileError('EACCES');
    },
    list: (path) => entryAt(path).names,
    open: (path) => ({ descriptor: 0, path }),
    read({ path }, length, position) {
      const entry = entryAt(path);
      entry.bytes ??= entry.fetch?.() ?? '';
      return entry.bytes.slice(position ?? 0, (position ?? 0) + length);
    },
    close() {},
  };
  return disk as FileSystem;
}
