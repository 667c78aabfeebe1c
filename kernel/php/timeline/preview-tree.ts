// The folders as a preview sees them, and where a path leads in them. The rules and their order are Linux's.
import {
  attempt,
  FileError,
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FOLDER,
  KIND_LINK,
} from '../runtime/file-system.ts';
import { joinPath } from '../runtime/paths.ts';
import { PreviewNode } from './preview-node.ts';

export const [MAY_READ, MAY_WRITE, MAY_SEARCH] = [4, 2, 1];

const MAX_LINKS = 40;
const MAX_NAME_BYTES = 255;
const SUPERUSER = 0;
const DRIVE = /^[A-Za-z]:(?=[\\/])/;

interface Step {
  node: PreviewNode;
  path: string;
}

/** The last name of a path, and the folder that it is looked up in. */
export interface Place {
  folder: PreviewNode;
  /** The folders from the root down to that one. */
  trail: Step[];
  /** Empty for the root. */
  name: string;
  /** A slash follows the name. */
  wantsFolder: boolean;
}

export function isFolder(node: PreviewNode): boolean {
  return isKind(node.status, KIND_FOLDER);
}

/** The root, `.` and `..` are no entries that could be made or removed. */
export function isEntry({ name }: Place): boolean {
  return name !== '' && name !== '.' && name !== '..';
}

export class PreviewTree {
  private readonly real: FileSystem;
  private readonly userId: number | null;
  /** By device and inode, so that every name and descriptor of a real file leads to one node. */
  private readonly realNodes = new Map<string, PreviewNode>();
  private linksFollowed = 0;

  constructor(real: FileSystem, userId: number | null) {
    this.real = real;
    this.userId = userId;
  }

  realNode(status: FileStatus, source: string): PreviewNode {
    const identity = `${status.dev}:${status.ino}`;
    if (!this.realNodes.has(identity)) this.realNodes.set(identity, new PreviewNode(status, source));
    return this.realNodes.get(identity)!;
  }

  targetOf(link: PreviewNode): string {
    return link.linkTarget ?? this.real.readLink(link.source!);
  }

  permit(node: PreviewNode, permission: number): void {
    if (node.source !== null && !node.hasNewPermissions) return this.real.checkAccess(node.source, permission);
    const { mode } = node.status;
    const mayRun = isFolder(node) || (mode & 0o111) !== 0;
    const granted = this.userId === SUPERUSER ? MAY_READ | MAY_WRITE | (mayRun ? MAY_SEARCH : 0) : mode >> 6;
    if ((granted & permission) !== permission) throw new FileError('EACCES');
  }

  isOwnedByUser({ status }: PreviewNode): boolean {
    return this.userId === null || this.userId === SUPERUSER || this.userId === status.uid;
  }

  /** Follows no link in the last name. */
  place(path: string): Place {
    this.linksFollowed = 0;
    return this.walk(path, []);
  }

  /** Null if the folder has no such entry. */
  entryAt(place: Place): PreviewNode | null {
    const { folder, name } = place;
    if (!isEntry(place)) return this.trailTo(place).at(-1)!.node;
    const changed = folder.changedEntries.get(name);
    if (changed !== undefined) return changed;
    if (folder.source === null) {
      if (name.length > MAX_NAME_BYTES) throw new FileError('ENAMETOOLONG');
      return null;
    }
    const source = joinPath(folder.source, name);
    const status = attempt(() => this.real.status(source, false));
    if (!(status instanceof FileError)) return this.realNode(status, source);
    if (status.code === 'ENOENT') return null;
    throw status;
  }

  /** Where the link at this place points, or null if there is none. */
  throughLink(place: Place): Place | null {
    const node = this.entryAt(place);
    if (node === null || !isKind(node.status, KIND_LINK)) return null;
    if (++this.linksFollowed > MAX_LINKS) throw new FileError('ELOOP');
    const next = this.walk(this.targetOf(node), place.trail);
    return { ...next, wantsFolder: next.wantsFolder || place.wantsFolder };
  }

  /** What is at the path, and its real path. */
  find(path: string, followsLink = true): Step {
    return this.arrive(this.place(path), followsLink).at(-1)!;
  }

  private arrive(place: Place, followsLink: boolean): Step[] {
    const next = followsLink || place.wantsFolder ? this.throughLink(place) : null;
    if (next !== null) return this.arrive(next, true);
    const trail = this.trailTo(place);
    if (place.wantsFolder && !isFolder(trail.at(-1)!.node)) throw new FileError('ENOTDIR');
    return trail;
  }

  private trailTo(place: Place): Step[] {
    const { trail, name } = place;
    if (!isEntry(place)) return name === '..' && trail.length > 1 ? trail.slice(0, -1) : trail;
    const node = this.entryAt(place);
    if (node === null) throw new FileError('ENOENT');
    return [...trail, { node, path: joinPath(trail.at(-1)!.path, name) }];
  }

  private walk(path: string, start: Step[]): Place {
    if (path === '') throw new FileError('ENOENT');
    const drive = DRIVE.exec(path)?.[0] ?? '';
    const rest = drive === '' ? path : path.slice(drive.length).replaceAll('\\', '/');
    const root = (): Step => ({
      node: this.realNode(this.real.status(`${drive}/`, true), `${drive}/`),
      path: `${drive}/`,
    });
    let trail = rest.startsWith('/') || start.length === 0 ? [root()] : start;
    const placeOf = (name: string, wantsFolder: boolean): Place => {
      const folder = trail.at(-1)!.node;
      this.permit(folder, MAY_SEARCH);
      return { folder, trail, name, wantsFolder };
    };
    const names = rest.split('/').filter(Boolean);
    for (const name of names.slice(0, -1)) trail = this.arrive(placeOf(name, true), true);
    return placeOf(names.at(-1) ?? '', rest.endsWith('/'));
  }
}
