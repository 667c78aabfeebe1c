// Writes a site. Its folder has a list of the files that dtor wrote, and only those are ever replaced or removed.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { isJsonObject } from '../../jupyter/messages.ts';
import { reasonOf } from '../system-error.ts';

/** Each file's content, by its path in the site, with `/` between the names. */
export type Site = Map<string, Uint8Array | string>;

const RECORD = 'dtor-site.json';

function isInside(path: unknown): path is string {
  return typeof path === 'string' && path.split(/[/\\]/).every((name) => name !== '' && name !== '..');
}

/** Null if dtor did not make the folder. */
function readRecord(folder: string): string[] | null {
  try {
    const record: unknown = JSON.parse(fs.readFileSync(join(folder, RECORD), 'utf8'));
    const written = isJsonObject(record) && record.generator === 'dtor site' ? record.written : null;
    return Array.isArray(written) && written.every(isInside) ? written : null;
  } catch {
    return null;
  }
}

function writeFile(folder: string, path: string, content: Uint8Array | string): void {
  const file = join(folder, path);
  fs.mkdirSync(dirname(file), { recursive: true });
  // It may have become a link since, and what that leads to is not dtor's.
  fs.rmSync(file, { force: true });
  fs.writeFileSync(file, content);
}

function writeRecord(folder: string, written: string[]): void {
  const draft = `${RECORD}.new`;
  writeFile(folder, draft, `${JSON.stringify({ generator: 'dtor site', written }, null, 1)}\n`);
  fs.renameSync(join(folder, draft), join(folder, RECORD));
}

export function isSite(folder: string): boolean {
  return readRecord(folder) !== null;
}

/** Returns what dtor has written there before. */
export function checkFolder(folder: string): string[] {
  const written = readRecord(folder);
  if (written !== null || !fs.existsSync(folder)) return written ?? [];
  if (!fs.statSync(folder).isDirectory()) throw new Error(`${folder} is a file. Give -o a new or empty folder.`);
  if (fs.readdirSync(folder).length === 0) return [];
  throw new Error(`${folder} is not empty, and dtor site did not make it. Give -o a new or empty folder.`);
}

/** The folders on the way to the paths, the deepest first. */
export function foldersOf(paths: string[]): string[] {
  const folders = paths.flatMap((path) => Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index)));
  return [...new Set(folders)].sort((a, b) => b.length - a.length);
}

/** Null if there is nothing at the path. A link is no folder, as it may lead out of the site. */
function kindAt(folder: string, path: string): 'folder' | 'other' | null {
  try {
    return fs.lstatSync(join(folder, path)).isDirectory() ? 'folder' : 'other';
  } catch {
    return null;
  }
}

function checkNothingIsLost(folder: string, earlier: string[], paths: string[]): void {
  const [ownFiles, ownFolders] = [new Set(earlier), new Set(foldersOf(earlier))];
  const isForeign = (path: string, mayBeFolder: boolean): boolean => {
    const kind = kindAt(folder, path);
    return kind === 'folder' ? !mayBeFolder : kind === 'other' && (!ownFiles.has(path) || ownFolders.has(path));
  };
  const foreign =
    foldersOf([...earlier, ...paths]).findLast((path) => isForeign(path, true)) ??
    paths.find((path) => isForeign(path, ownFolders.has(path)));
  if (foreign !== undefined) {
    throw new Error(`${join(folder, foreign)} is in the site's way, and dtor site did not write it. Move it away.`);
  }
}

function removeFiles(folder: string, paths: string[]): void {
  for (const path of paths) fs.rmSync(join(folder, path), { force: true });
  for (const path of foldersOf(paths).map((each) => join(folder, each))) {
    if (fs.existsSync(path) && fs.readdirSync(path).length === 0) fs.rmdirSync(path);
  }
}

export function writeSite(folder: string, site: Site): void {
  const [earlier, paths] = [checkFolder(folder), [...site.keys()]];
  checkNothingIsLost(folder, earlier, paths);
  const outdated = earlier.filter((path) => !site.has(path));
  try {
    // A run that is cut short leaves a folder that the next one can take over.
    writeRecord(folder, [...outdated, ...paths]);
    removeFiles(folder, outdated);
    for (const [path, content] of site) writeFile(folder, path, content);
    writeRecord(folder, paths);
  } catch (error) {
    throw new Error(`Cannot write the site to ${folder}: ${reasonOf(error)}`);
  }
}
