// A copy-on-write view of the host's files. It only ever reads from the real ones.
import {
  FILE_KIND,
  FileError,
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FILE,
  KIND_FOLDER,
  KIND_LINK,
  type ForeignLock,
  type OpenFile,
  type OpenMode,
} from '../runtime/file-system.ts';
import { Immutable } from '../runtime/immutable.ts';
import { PreviewNode } from './preview-node.ts';
import { isEntry, isFolder, MAY_READ, MAY_WRITE, type Place, PreviewTree } from './preview-tree.ts';

export interface FileEffect {
  /** `read` is input that the preview refused. */
  action:
    | 'create'
    | 'write'
    | 'truncate'
    | 'delete'
    | 'rename'
    | 'mkdir'
    | 'rmdir'
    | 'link'
    | 'chmod'
    | 'touch'
    | 'read';
  path: string;
  /** How many were written, or how many a truncation leaves. */
  bytes?: number;
  /** The new name, or a link's target. */
  to?: string;
}

const USUAL_MASK = 0o022;
/** Reading any other device or a pipe would take input away from the real request. */
const HARMLESS_DEVICE = /^\/dev\/(?:null|zero|u?random)$/;

function refuseIf(condition: boolean, code: string): void {
  if (condition) throw new FileError(code);
}

/** It is no part of the request, so a snapshot leaves it alone. */
export class PreviewFiles extends Immutable implements FileSystem {
  private readonly real: FileSystem;
  private readonly userId: number | null;
  private readonly tree: PreviewTree;
  private readonly record: (effect: FileEffect) => void;
  /** The preview's own descriptors are negative. */
  private readonly opened = new Map<number, { node: PreviewNode; mode: OpenMode }>();
  private lastNumber = 0;

  constructor(real: FileSystem, userId: number | null, record: (effect: FileEffect) => void) {
    super();
    this.real = real;
    this.userId = userId;
    this.tree = new PreviewTree(real, userId);
    this.record = record;
  }

  private existing(place: Place): PreviewNode {
    const node = this.tree.entryAt(place);
    if (node === null) throw new FileError('ENOENT');
    return node;
  }

  private vacant(path: string, isForFolder: boolean): Place {
    const place = this.tree.place(path);
    refuseIf(this.tree.entryAt(place) !== null, 'EEXIST');
    refuseIf(place.wantsFolder && !isForFolder, 'ENOENT');
    return place;
  }

  private setEntry(place: Place, node: PreviewNode | null): void {
    const { folder, name } = place;
    this.tree.permit(folder, MAY_WRITE);
    const previous = this.tree.entryAt(place);
    if (previous !== null) (isFolder(previous) ? folder : previous).status.nlink--;
    if (node !== null) (isFolder(node) ? folder : node).status.nlink++;
    folder.changedEntries.set(name, node);
    folder.modified();
  }

  private create(place: Place, mode: number): PreviewNode {
    const { status } = place.folder;
    const now = Math.floor(Date.now() / 1000);
    const nlink = (mode & FILE_KIND) === KIND_FOLDER ? 2 : 0;
    const own = { ino: --this.lastNumber, uid: this.userId ?? status.uid, mode, nlink, size: 0, blocks: 0 };
    const node = new PreviewNode({ ...status, ...own, atime: now, mtime: now, ctime: now }, null);
    this.setEntry(place, node);
    return node;
  }

  private nodeOf(file: OpenFile, need?: 'read' | 'write'): PreviewNode {
    if (file.descriptor >= 0) {
      const node = this.tree.realNode(this.real.statusOfOpen(file), file.path);
      node.opened = file;
      return node;
    }
    const own = this.opened.get(file.descriptor);
    if (own === undefined || (need && !own.mode[need])) throw new FileError('EBADF');
    return own.node;
  }

  private placeToCreate(place: Place, isExclusive: boolean): Place {
    refuseIf(isEntry(place) && place.wantsFolder, 'EISDIR');
    refuseIf(isExclusive && this.tree.entryAt(place) !== null, 'EEXIST');
    const next = this.tree.throughLink(place);
    return next === null ? place : this.placeToCreate(next, false);
  }

  open(path: string, mode: OpenMode): OpenFile {
    const place = mode.create ? this.placeToCreate(this.tree.place(path), mode.exclusive === true) : null;
    const found = place === null ? this.tree.find(path).node : this.tree.entryAt(place);
    const node = found ?? this.create(place!, KIND_FILE | ((mode.permissions ?? 0o666) & ~USUAL_MASK));
    refuseIf(isFolder(node) && (mode.write || place !== null), 'EISDIR');
    if (found === null) this.record({ action: 'create', path });
    else this.tree.permit(node, (mode.read ? MAY_READ : 0) | (mode.write ? MAY_WRITE : 0));
    const file = { descriptor: --this.lastNumber, path };
    this.opened.set(file.descriptor, { node, mode });
    if (mode.truncate && node.status.size > 0) this.truncate(file, 0);
    return file;
  }

  close(file: OpenFile): void {
    this.opened.delete(file.descriptor);
  }

  read(file: OpenFile, length: number, position: number | null): string {
    const node = this.nodeOf(file, 'read');
    refuseIf(isFolder(node), 'EISDIR');
    if (isKind(node.status, KIND_FILE) || HARMLESS_DEVICE.test(node.source ?? '')) {
      return node.read(this.real, length, position);
    }
    this.record({ action: 'read', path: file.path });
    return '';
  }

  write(file: OpenFile, bytes: string, position: number | null): void {
    const node = this.nodeOf(file, 'write');
    if (position !== null) node.write(bytes, position);
    this.record({ action: 'write', path: file.path, bytes: bytes.length });
  }

  truncate(file: OpenFile, size: number): void {
    this.nodeOf(file, 'write').truncate(size);
    this.record({ action: 'truncate', path: file.path, bytes: size });
  }

  statusOfOpen(file: OpenFile): FileStatus {
    return { ...this.nodeOf(file).status };
  }

  status(path: string, followLinks: boolean): FileStatus {
    return { ...this.tree.find(path, followLinks).node.status };
  }

  checkAccess(path: string, permission: number): void {
    this.tree.permit(this.tree.find(path).node, permission);
  }

  foreignLocks(path: string): ForeignLock[] {
    const { source } = this.tree.find(path).node;
    return source === null ? [] : (this.real.foreignLocks?.(source) ?? []);
  }

  realPath(path: string): string {
    return this.tree.find(path).path;
  }

  readLink(path: string): string {
    const { node } = this.tree.find(path, false);
    refuseIf(!isKind(node.status, KIND_LINK), 'EINVAL');
    return this.tree.targetOf(node);
  }

  private namesIn({ source, changedEntries }: PreviewNode): string[] {
    const names = new Set([...(source === null ? [] : this.real.list(source)), ...changedEntries.keys()]);
    return [...names].filter((name) => changedEntries.get(name) !== null).sort();
  }

  list(path: string): string[] {
    const { node } = this.tree.find(path);
    refuseIf(!isFolder(node), 'ENOTDIR');
    this.tree.permit(node, MAY_READ);
    return this.namesIn(node);
  }

  remove(path: string): void {
    const place = this.tree.place(path);
    const node = this.existing(place);
    if (isEntry(place) && !place.wantsFolder) this.tree.permit(place.folder, MAY_WRITE);
    refuseIf(isFolder(node), 'EISDIR');
    refuseIf(place.wantsFolder, 'ENOTDIR');
    this.setEntry(place, null);
    this.record({ action: 'delete', path });
  }

  rename(from: string, to: string): void {
    const [source, target] = [this.tree.place(from), this.tree.place(to)];
    refuseIf(source.folder.status.dev !== target.folder.status.dev, 'EXDEV');
    refuseIf(!isEntry(source) || !isEntry(target), 'EBUSY');
    const [moved, replaced] = [this.existing(source), this.tree.entryAt(target)];
    refuseIf(!isFolder(moved) && (source.wantsFolder || target.wantsFolder), 'ENOTDIR');
    refuseIf(
      target.trail.some(({ node }) => node === moved),
      'EINVAL',
    );
    refuseIf(
      source.trail.some(({ node }) => node === replaced),
      'ENOTEMPTY',
    );
    if (moved === replaced) return;
    for (const { folder } of [source, target]) this.tree.permit(folder, MAY_WRITE);
    refuseIf(replaced !== null && isFolder(replaced) !== isFolder(moved), isFolder(moved) ? 'ENOTDIR' : 'EISDIR');
    // A folder that moves to another has its `..` rewritten.
    if (isFolder(moved) && source.folder !== target.folder) this.tree.permit(moved, MAY_WRITE);
    refuseIf(replaced !== null && isFolder(replaced) && this.namesIn(replaced).length > 0, 'ENOTEMPTY');
    this.setEntry(target, moved);
    this.setEntry(source, null);
    this.record({ action: 'rename', path: from, to });
  }

  makeFolder(path: string, permissions: number): void {
    this.create(this.vacant(path, true), KIND_FOLDER | (permissions & 0o7777 & ~USUAL_MASK));
    this.record({ action: 'mkdir', path });
  }

  removeFolder(path: string): void {
    const place = this.tree.place(path);
    refuseIf(!isEntry(place), place.name === '..' ? 'ENOTEMPTY' : place.name === '.' ? 'EINVAL' : 'EBUSY');
    const node = this.existing(place);
    this.tree.permit(place.folder, MAY_WRITE);
    refuseIf(!isFolder(node), 'ENOTDIR');
    refuseIf(this.namesIn(node).length > 0, 'ENOTEMPTY');
    this.setEntry(place, null);
    this.record({ action: 'rmdir', path });
  }

  link(target: string, path: string, symbolic: boolean): void {
    refuseIf(target === '', 'ENOENT');
    const node = symbolic ? null : this.tree.find(target, false).node;
    const place = this.vacant(path, false);
    if (node === null) {
      const link = this.create(place, KIND_LINK | 0o777);
      link.linkTarget = target;
      link.status.size = target.length;
    } else {
      refuseIf(node.status.dev !== place.folder.status.dev, 'EXDEV');
      this.tree.permit(place.folder, MAY_WRITE);
      refuseIf(isFolder(node), 'EPERM');
      this.setEntry(place, node);
    }
    this.record({ action: 'link', path, to: target });
  }

  private owned(path: string): PreviewNode {
    const { node } = this.tree.find(path);
    refuseIf(!this.tree.isOwnedByUser(node), 'EPERM');
    return node;
  }

  setPermissions(path: string, permissions: number): void {
    const node = this.owned(path);
    node.status.mode = (node.status.mode & FILE_KIND) | (permissions & 0o7777);
    node.hasNewPermissions = true;
    this.record({ action: 'chmod', path });
  }

  setTimes(path: string, accessed: number, modified: number): void {
    Object.assign(this.owned(path).status, { atime: Math.floor(accessed), mtime: Math.floor(modified) });
    this.record({ action: 'touch', path });
  }
}
