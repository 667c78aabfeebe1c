import { callMethod } from '../../../runtime/calls/calls.ts';
import { throwingWarnings } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { construct } from '../../../runtime/objects/objects.ts';
import { toBool, toStr } from '../../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Resource } from '../../../values/resource.ts';
import { retain, type Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import { openFolder } from '../../standard/streams/folders.ts';
import { checkedPath } from '../../standard/streams/opening.ts';
import type { FolderStream } from '../../standard/streams/wrapper.ts';
import { seekOutOfRange } from '../support.ts';
import {
  asFunction,
  badState,
  baseNameOf,
  extensionOf,
  folderPart,
  infoFor,
  notInitialized,
  pathOf,
  PathState,
} from './path-state.ts';

const CURRENT_AS_SELF = 16;
const CURRENT_AS_PATHNAME = 32;
const CURRENT_MODE_MASK = 240;
const KEY_AS_FILENAME = 256;
const SKIP_DOTS = 4096;
const FOLLOW_SYMLINKS = 16384;
const PUBLIC_MODES = 0x7ff0;

/** An iteration over a folder's entries, or over the paths that a pattern matches. */
class Listing extends PathState {
  /** Owned. */
  resource: Resource | null = null;
  glob: { pattern: string; paths: string[]; next: number } | null = null;
  /** Empty at the end. */
  entry = '';
  index = 0;
  flags = 0;
  subPath = '';

  override visit(visit: Visitor): void {
    visit(this.resource, 'internal', 'open directory');
  }

  override get fileName(): string {
    return this.entry;
  }

  override requirePathName(): string {
    return this.pathName ?? `${this.opened().folder}/`;
  }

  override details(): [string, Record<string, Value>][] {
    if (!this.isOpen) return [];
    return [
      ['DirectoryIterator', { glob: this.glob?.pattern ?? false }],
      ['RecursiveDirectoryIterator', { subPathName: this.subPath }],
    ];
  }

  get isOpen(): boolean {
    return this.resource !== null || this.glob !== null;
  }

  get isDot(): boolean {
    return this.entry === '.' || this.entry === '..';
  }

  get subPathName(): string {
    return this.subPath === '' ? this.entry : `${this.subPath}/${this.entry}`;
  }

  opened(): this {
    if (!this.isOpen) throw notInitialized();
    return this;
  }

  open(path: string, flags: number): void {
    if (path === '') throw argumentValueError(1, 'must not be empty');
    if (this.isOpen) throw phpError('Error', 'Directory object is already initialized');
    this.flags = flags;
    if (checkedPath(path).startsWith('glob://')) {
      const paths = asFunction('glob', path.slice('glob://'.length), 0) as PhpArray | false;
      this.glob = { pattern: path, paths: paths ? paths.toValues().map(toStr) : [], next: 0 };
    } else {
      this.resource = retain(throwingWarnings('UnexpectedValueException', () => openFolder(path, null)) as Resource);
      this.folder = path.replace(/(?<=.)\/$/s, '');
    }
    this.read();
  }

  rewind(): void {
    this.index = 0;
    if (this.glob !== null) this.glob.next = 0;
    else (this.opened().resource!.state as FolderStream | null)?.restart();
    this.read();
  }

  advance(): void {
    this.opened().index++;
    this.read();
  }

  private read(): void {
    do this.entry = this.nextName();
    while (this.isDot && this.flags & SKIP_DOTS);
    this.pathName = this.entry === '' ? null : this.folder === '' ? this.entry : `${this.folder}/${this.entry}`;
  }

  private nextName(): string {
    if (this.glob === null) return (this.resource!.state as FolderStream | null)?.nextName() ?? '';
    const path = this.glob.paths[this.glob.next++] ?? '';
    this.folder = folderPart(path);
    return path.slice(path.lastIndexOf('/') + 1);
  }
}

function listingOf(self: PhpObject): Listing {
  return pathOf<Listing>(self);
}

builtinClass('class DirectoryIterator extends SplFileInfo implements SeekableIterator')
  .handlers({
    create(object) {
      object.native = new Listing();
    },
    clone(copy, original) {
      const { isOpen, glob, folder, flags, index, subPath, infoClass, fileClass } = listingOf(original);
      const listing = Object.assign(listingOf(copy), { subPath, infoClass, fileClass });
      if (isOpen) listing.open(glob?.pattern ?? folder, flags);
      while (listing.index < index) listing.advance();
    },
  })
  .method('public function __construct(string $directory)', (self, path) => listingOf(self).open(path, CURRENT_AS_SELF))
  .method('public function getFilename(): ~string', (self) => listingOf(self).opened().entry)
  .method('public function getExtension(): ~string', (self) => listingOf(self).opened().entry && extensionOf(self))
  .method(
    'public function getBasename(string $suffix = ""): ~string',
    (self, suffix) => listingOf(self).opened().entry && baseNameOf(self, suffix),
  )
  .method('public function isDot(): ~bool', (self) => listingOf(self).opened().isDot)
  .method('public function rewind(): ~void', (self) => listingOf(self).rewind())
  .method('public function valid(): ~bool', (self) => listingOf(self).opened().entry !== '')
  .method('public function key(): ~mixed', (self) => listingOf(self).opened().index)
  .method('public function current(): ~mixed', (self) => {
    listingOf(self).opened();
    return self;
  })
  .method('public function next(): ~void', (self) => listingOf(self).advance())
  .method('public function seek(int $offset): ~void', (self, offset) => {
    const listing = listingOf(self).opened();
    if (listing.index > offset) callMethod(self, 'rewind');
    while (listing.index < offset) {
      if (!toBool(callMethod(self, 'valid'))) throw seekOutOfRange(offset);
      callMethod(self, 'next');
    }
  })
  .method('public function __toString(): string', (self) => listingOf(self).opened().entry);

builtinClass('class FilesystemIterator extends DirectoryIterator')
  .members(`
    const int CURRENT_MODE_MASK = 240;
    const int CURRENT_AS_PATHNAME = 32;
    const int CURRENT_AS_FILEINFO = 0;
    const int CURRENT_AS_SELF = 16;
    const int KEY_MODE_MASK = 3840;
    const int KEY_AS_PATHNAME = 0;
    const int FOLLOW_SYMLINKS = 16384;
    const int KEY_AS_FILENAME = 256;
    const int NEW_CURRENT_AND_KEY = 256;
    const int OTHER_MODE_MASK = 28672;
    const int SKIP_DOTS = 4096;
    const int UNIX_PATHS = 8192;
  `)
  .method(
    'public function __construct(string $directory, int $flags = FilesystemIterator::KEY_AS_PATHNAME | FilesystemIterator::CURRENT_AS_FILEINFO | FilesystemIterator::SKIP_DOTS)',
    (self, path, flags) => listingOf(self).open(path, flags),
  )
  .method('public function rewind(): ~void', (self) => {
    if (listingOf(self).isOpen) listingOf(self).rewind();
  })
  .method('public function key(): ~string', (self) => {
    const listing = listingOf(self);
    return listing.flags & KEY_AS_FILENAME ? listing.entry : listing.requirePathName();
  })
  .method('public function current(): ~SplFileInfo|FilesystemIterator|string', (self) => {
    const listing = listingOf(self);
    if (listing.flags & CURRENT_AS_PATHNAME) return listing.requirePathName();
    if (listing.flags & CURRENT_MODE_MASK) return self;
    if (listing.opened().entry === '') throw phpError('RuntimeException', 'Could not open file');
    return infoFor(listing, listing.requirePathName());
  })
  .method('public function getFlags(): ~int', (self) => listingOf(self).flags & PUBLIC_MODES)
  .method('public function setFlags(int $flags): ~void', (self, flags) => {
    listingOf(self).flags = flags & PUBLIC_MODES;
  });

builtinClass('class RecursiveDirectoryIterator extends FilesystemIterator implements RecursiveIterator')
  .method(
    'public function __construct(string $directory, int $flags = FilesystemIterator::KEY_AS_PATHNAME | FilesystemIterator::CURRENT_AS_FILEINFO)',
    (self, path, flags) => listingOf(self).open(path, flags),
  )
  .method('public function hasChildren(bool $allowLinks = false): ~bool', (self, allowsLinks) => {
    const { pathName, isDot, flags } = listingOf(self);
    if (pathName === null || isDot) return false;
    return (
      (allowsLinks || (flags & FOLLOW_SYMLINKS) !== 0 || !asFunction('is_link', pathName)) &&
      asFunction('is_dir', pathName)
    );
  })
  .method('public function getChildren(): ~RecursiveDirectoryIterator', (self) => {
    const listing = listingOf(self);
    const children = construct(self.cls, listing.requirePathName(), listing.flags);
    Object.assign(listingOf(children), {
      subPath: listing.subPathName,
      infoClass: listing.infoClass,
      fileClass: listing.fileClass,
    });
    return children;
  })
  .method('public function getSubPath(): ~string', (self) => listingOf(self).subPath)
  .method('public function getSubPathname(): ~string', (self) => listingOf(self).subPathName);

builtinClass('class GlobIterator extends FilesystemIterator implements Countable')
  .handlers({
    uncloneable: true,
    checkMethodCall(object) {
      if (listingOf(object).glob === null) throw badState();
    },
  })
  .method(
    'public function __construct(string $pattern, int $flags = FilesystemIterator::KEY_AS_PATHNAME | FilesystemIterator::CURRENT_AS_FILEINFO)',
    (self, pattern, flags) =>
      listingOf(self).open(pattern === '' || pattern.startsWith('glob://') ? pattern : `glob://${pattern}`, flags),
  )
  .method('public function count(): ~int', (self) => {
    const { glob } = listingOf(self);
    if (glob === null) throw phpError('Error', 'GlobIterator is not initialized');
    return glob.paths.length;
  });
