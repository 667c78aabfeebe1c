// Moves a script's absolute paths into a scratch copy, and those in its output back out. Text is bytes.
import { posix } from 'node:path';
import { isWithin, type ScratchCopy } from '../scratch/scratch-copy.ts';
import type { FileSystem } from '../../php/runtime/file-system.ts';
import { folderOf, joinPath } from '../../php/runtime/paths.ts';

const HARMLESS_DEVICE = /^\/dev\/(?:null|zero|u?random)$/;
/** An absolute path at the start of a string, after `file://`, or in a list such as include_path. */
const WRITTEN_PATH = /(?<=(?<!(?<!PATH_SEPARATOR\s*)\.=?\s*)['"]|file:\/\/|['"][^'"\n]*:)\/[^/'"$\\\n:{][^'"$\\\n:{]*/g;

/** What a run asked for outside the copy. */
export interface Strays {
  paths: Set<string>;
  devices: Set<string>;
}

/** Notes each path outside the copy, and goes to its place inside, so that one run finds them all. */
export function confined(files: FileSystem, copy: ScratchCopy, strays: Strays): FileSystem {
  const toChange = (path: string): string => {
    if (path === '' || isWithin(posix.normalize(path), folderOf(copy.root))) return path;
    strays.paths.add(path);
    return copy.inside(posix.normalize(path));
  };
  const toUse = (path: string): string =>
    HARMLESS_DEVICE.test(path) ? (strays.devices.add(path), path) : toChange(path);
  return {
    open: (path, mode) => files.open(toUse(path), mode),
    close: (file) => files.close(file),
    read: (file, length, position) => files.read(file, length, position),
    write: (file, bytes, position) => files.write(file, bytes, position),
    truncate: (file, size) => files.truncate(file, size),
    statusOfOpen: (file) => files.statusOfOpen(file),
    status: (path, followLinks) => files.status(toUse(path), followLinks),
    checkAccess: (path, permission) => files.checkAccess(toUse(path), permission),
    realPath: (path) => files.realPath(toUse(path)),
    readLink: (path) => files.readLink(toUse(path)),
    list: (path) => files.list(toChange(path)),
    remove: (path) => files.remove(toChange(path)),
    rename: (from, to) => files.rename(toChange(from), toChange(to)),
    makeFolder: (path, permissions) => files.makeFolder(toChange(path), permissions),
    removeFolder: (path) => files.removeFolder(toChange(path)),
    link(target, path, symbolic) {
      const isRelative = symbolic && !target.startsWith('/');
      const place = toChange(isRelative ? joinPath(folderOf(path), target) : target);
      files.link(isRelative ? target : place, toChange(path), symbolic);
    },
    setPermissions: (path, permissions) => files.setPermissions(toChange(path), permissions),
    setTimes: (path, accessed, modified) => files.setTimes(toChange(path), accessed, modified),
  };
}

/**
 * Puts the root before each path in the source that starts one of those that the script used.
 * A wrong guess does no harm: the script then prints something else than the notebook did, and gets no verdict.
 */
export function moveWrittenPaths(source: string, used: string[], root: string): string {
  const starts = (written: string, path: string): boolean =>
    written.includes('/', 1) ? path.startsWith(written) : isWithin(path, written);
  return source.replace(WRITTEN_PATH, (written) =>
    !isWithin(written, root) && used.some((path) => starts(written, path)) ? root + written : written,
  );
}

/** The output as it would be with the files in their own places, down to the lengths that dumps give. */
export function withoutRoot(output: string, root: string): string {
  const strip = (text: string): string =>
    text.replaceAll(`${root}/`, '/').replaceAll(root, '/').replaceAll(root.replaceAll('/', '\\/'), '');
  if (strip(output) === output) return output;
  return strip(
    output.replace(/(string\(|s:)(\d+)(\) "|:")/g, (whole, before, length, after, at: number) => {
      const start = at + whole.length;
      const text = output.slice(start, start + Number(length));
      return text.includes(root) ? `${before}${strip(text).length}${after}` : whole;
    }),
  );
}
