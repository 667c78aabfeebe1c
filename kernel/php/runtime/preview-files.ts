// A copy-on-write view of the host's files. It only ever reads from the real ones.
import { FILE_KIND, FileError, isKind, KIND_FILE, KIND_FOLDER, KIND_LINK, orNull } from './file-system.ts';
import type { FileStatus, FileSystem, OpenFile, OpenMode } from './file-system.ts';
import { Immutable } from './immutable.ts';
import { joinPath } from './paths.ts';
import { PreviewNode } from './preview-node.ts';

export interface FileEffect {
  /** `read` is input that the preview refused. */
  action: 'create' | 'write' | 'truncate' | 'delete' | 'rename' | 'mkdir' | 'rmdir' | 'link' | 'chmod' | 'touch' | 'read';
  path: string;
  /** How many were written, or how many a truncation leaves. */
  bytes?: number;
  /** The new name, or a link's target. */
  to?: string;
}

/** Where a path leads. `node` is null if the folder has no such entry. */
interface Place { folder: PreviewNode; name: string; node: PreviewNode | null; path: string }

const MAX_LINKS = 40;
const USUAL_MASK = 0o022;
/** Reading any other device or a pipe would take input away from the real request. */
const HARMLESS_DEVICE = /^\/dev\/(?:null|zero|u?random)$/;

/** It is no part of the request, so a snapshot leaves it alone. */
export class PreviewFiles extends Immutable implements FileSystem {
  private readonly real: FileSystem;
  private readonly record: (effect: FileEffect) => void;
  /** By device and inode, so that every name and descriptor of a real file leads to one node. */
  private readonly realNodes = new Map<string, PreviewNode>();
  /** The preview's own descriptors are negative. */
  private readonly opened = new Map<number, { node: PreviewNode; mode: OpenMode }>();
  private lastNumber = 0;

  constructor(real: FileSystem, record: (effect: FileEffect) => void) {
    super();
    this.real = real;
    this.record = record;
  }

  private realNode(status: FileStatus, source: string): PreviewNode {
    const identity = `${status.dev}:${status.ino}`;
    if (!this.realNodes.has(identity)) this.realNodes.set(identity, new PreviewNode(status, source));
    return this.realNodes.get(identity)!;
  }

  private entryOf(folder: PreviewNode, name: string): PreviewNode | null {
    if (!isKind(folder.status, KIND_FOLDER)) throw new FileError('ENOTDIR');
    const changed = folder.changedEntries.get(name);
    if (changed !== undefined || folder.source === null) return changed ?? null;
    const source = joinPath(folder.source, name);
    return orNull(() => this.realNode(this.real.status(source, false), source));
  }

  private locate(path: string, followLast: boolean): Place {
    if (path === '') throw new FileError('ENOENT');
    const root = this.realNode(this.real.status('/', true), '/');
    const trail: Place[] = [{ folder: root, name: '', node: root, path: '/' }];
    const names = path.split('/').filter(Boolean);
    for (let links = 0; names.length > 0; ) {
      const name = names.shift()!;
      const { node: folder, path: folderPath } = trail.at(-1)!;
      if (folder === null) throw new FileError('ENOENT');
      const node = this.entryOf(folder, name);
      if (name === '.' || name === '..') {
        if (name === '..' && trail.length > 1) trail.pop();
      } else if (node !== null && isKind(node.status, KIND_LINK) && (followLast || names.length > 0)) {
        if (++links > MAX_LINKS) throw new FileError('ELOOP');
        const target = this.targetOf(node);
        if (target.startsWith('/')) trail.length = 1;
        names.unshift(...target.split('/').filter(Boolean));
      } else {
        trail.push({ folder, name, node, path: joinPath(folderPath, name) });
      }
    }
    return trail.at(-1)!;
  }

  private existing(path: string, followLast = true): Place & { node: PreviewNode } {
    const place = this.locate(path, followLast);
    if (place.node === null) throw new FileError('ENOENT');
    return { ...place, node: place.node };
  }

  private vacant(path: string): Place {
    const place = this.locate(path, false);
    if (place.node !== null) throw new FileError('EEXIST');
    return place;
  }

  private targetOf(link: PreviewNode): string {
    return link.linkTarget ?? this.real.readLink(link.source!);
  }

  private permit(node: PreviewNode, permission: number): void {
    if (node.source !== null) this.real.checkAccess(node.source, permission);
    else if (permission !== 0 && !(node.status.mode & (permission << 6))) throw new FileError('EACCES');
  }

  private setEntry({ folder, name }: Place, node: PreviewNode | null): void {
    this.permit(folder, 2);
    folder.changedEntries.set(name, node);
  }

  private create(place: Place, mode: number): PreviewNode {
    const now = Math.floor(Date.now() / 1000);
    const times = { atime: now, mtime: now, ctime: now };
    const node = new PreviewNode({ ...place.folder.status, ...times, ino: --this.lastNumber, mode, nlink: 1, size: 0, blocks: 0 }, null);
    this.setEntry(place, node);
    return node;
  }

  private nodeOf(file: OpenFile, need?: 'read' | 'write'): PreviewNode {
    if (file.descriptor >= 0) {
      const node = this.realNode(this.real.statusOfOpen(file), file.path);
      node.opened = file;
      return node;
    }
    const own = this.opened.get(file.descriptor);
    if (own === undefined || (need && !own.mode[need])) throw new FileError('EBADF');
    return own.node;
  }

  open(path: string, mode: OpenMode): OpenFile {
    const place = mode.exclusive ? this.vacant(path) : mode.create ? this.locate(path, true) : this.existing(path);
    const node = place.node ?? this.create(place, KIND_FILE | ((mode.permissions ?? 0o666) & ~USUAL_MASK));
    if (mode.write && isKind(node.status, KIND_FOLDER)) throw new FileError('EISDIR');
    if (place.node === null) this.record({ action: 'create', path });
    else this.permit(node, (mode.read ? 4 : 0) | (mode.write ? 2 : 0));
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
    if (isKind(node.status, KIND_FOLDER)) throw new FileError('EISDIR');
    if (isKind(node.status, KIND_FILE) || HARMLESS_DEVICE.test(node.source ?? '')) return node.read(this.real, length, position);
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
    return { ...this.existing(path, followLinks).node.status };
  }

  checkAccess(path: string, permission: number): void {
    this.permit(this.existing(path).node, permission);
  }

  realPath(path: string): string {
    return this.existing(path).path;
  }

  readLink(path: string): string {
    const { node } = this.existing(path, false);
    if (!isKind(node.status, KIND_LINK)) throw new FileError('EINVAL');
    return this.targetOf(node);
  }

  list(path: string): string[] {
    const { source, changedEntries, status } = this.existing(path).node;
    if (!isKind(status, KIND_FOLDER)) throw new FileError('ENOTDIR');
    const names = new Set([...(source === null ? [] : this.real.list(source)), ...changedEntries.keys()]);
    return [...names].filter((name) => changedEntries.get(name) !== null).sort();
  }

  remove(path: string): void {
    const place = this.existing(path, false);
    if (isKind(place.node.status, KIND_FOLDER)) throw new FileError('EISDIR');
    this.setEntry(place, null);
    this.record({ action: 'delete', path });
  }

  rename(from: string, to: string): void {
    const source = this.existing(from, false);
    const target = this.locate(to, false);
    if (target.node === source.node) return;
    if (target.path.startsWith(`${source.path}/`)) throw new FileError('EINVAL');
    const movesFolder = isKind(source.node.status, KIND_FOLDER);
    if (target.node !== null && isKind(target.node.status, KIND_FOLDER) !== movesFolder) throw new FileError(movesFolder ? 'ENOTDIR' : 'EISDIR');
    if (target.node !== null && movesFolder && this.list(to).length > 0) throw new FileError('ENOTEMPTY');
    this.permit(source.folder, 2);
    this.setEntry(target, source.node);
    this.setEntry(source, null);
    this.record({ action: 'rename', path: from, to });
  }

  makeFolder(path: string, permissions: number): void {
    this.create(this.vacant(path), KIND_FOLDER | (permissions & 0o7777 & ~USUAL_MASK));
    this.record({ action: 'mkdir', path });
  }

  removeFolder(path: string): void {
    const place = this.existing(path, false);
    if (!isKind(place.node.status, KIND_FOLDER)) throw new FileError('ENOTDIR');
    if (this.list(path).length > 0) throw new FileError('ENOTEMPTY');
    this.setEntry(place, null);
    this.record({ action: 'rmdir', path });
  }

  link(target: string, path: string, symbolic: boolean): void {
    if (symbolic) this.create(this.vacant(path), KIND_LINK | 0o777).linkTarget = target;
    else this.setEntry(this.vacant(path), this.existing(target, false).node);
    this.record({ action: 'link', path, to: target });
  }

  setPermissions(path: string, permissions: number): void {
    const { status } = this.existing(path).node;
    status.mode = (status.mode & FILE_KIND) | (permissions & 0o7777);
    this.record({ action: 'chmod', path });
  }

  setTimes(path: string, accessed: number, modified: number): void {
    Object.assign(this.existing(path).node.status, { atime: Math.floor(accessed), mtime: Math.floor(modified) });
    this.record({ action: 'touch', path });
  }
}
