// What a site publishes: the files that were named, and what is in the folders that were.
import { type Dirent, existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { packagePath } from '../installation.ts';
import { type Notebook, parseNotebook } from '../notebook/notebook-file.ts';
import { reasonOf } from '../system-error.ts';
import { isSite } from './site-folder.ts';

/** GitHub takes no larger file, and a reader's tab has to hold it. */
const MOST_FILE_BYTES = 100_000_000;
/** GitHub Pages takes no larger site. */
const MOST_BYTES = 1_000_000_000;
const TUTORIAL = /^\d\d-.*\.ipynb$/;

export interface Included {
  /** In the site's `files/`, with `/` between its names. */
  path: string;
  source: string;
  bytes: Buffer;
  modified: Date;
  notebook: Notebook | null;
}

export interface Contents {
  included: Included[];
  bytes: number;
  leftOut: { source: string; reason: string }[];
}

const byName = new Intl.Collator('en', { numeric: true }).compare;

export function tutorialPaths(): string[] {
  const names = readdirSync(packagePath('notebooks')).filter((name) => TUTORIAL.test(name));
  return names.sort().map((name) => packagePath(`notebooks/${name}`));
}

/** Names the path in the error. */
function about<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new Error(`${path}: ${'code' in (error as Error) ? reasonOf(error) : (error as Error).message}`);
  }
}

function read(source: string, path: string): Included {
  const status = statSync(source);
  if (!status.isFile()) throw new Error('neither a file nor a folder');
  if (status.size > MOST_FILE_BYTES) throw new Error(`larger than ${MOST_FILE_BYTES / 1e6} MB, the most for one file`);
  const isNotebook = /\.ipynb$/i.test(path);
  if (isNotebook && /[%\\]/.test(path)) {
    throw new Error('JupyterLite cannot open a path with % or \\ in it. Rename it.');
  }
  const bytes = readFileSync(source);
  return { path, source, bytes, modified: status.mtime, notebook: isNotebook ? parseNotebook(bytes) : null };
}

function addFile(contents: Contents, source: string, path: string): void {
  const file = about(source, () => read(source, path));
  contents.included.push(file);
  contents.bytes += file.bytes.length;
  if (contents.bytes > MOST_BYTES) {
    throw new Error(`With ${source}, the files pass ${MOST_BYTES / 1e9} GB. Name fewer.`);
  }
}

function reasonToLeaveOut(entry: Dirent, source: string, output: string): string | null {
  if (entry.name.startsWith('.')) return 'hidden';
  if (entry.isSymbolicLink()) return 'a symbolic link';
  if (entry.isDirectory()) return isSite(source) || realpathSync(source) === output ? 'a site' : null;
  return entry.isFile() ? null : 'not a plain file';
}

function addFolder(contents: Contents, folder: string, prefix: string, output: string): void {
  const entries = about(folder, () => readdirSync(folder, { withFileTypes: true }));
  for (const entry of entries.sort((a, b) => byName(a.name, b.name))) {
    const source = join(folder, entry.name);
    const reason = reasonToLeaveOut(entry, source, output);
    if (reason !== null) contents.leftOut.push({ source, reason });
    else if (entry.isDirectory()) addFolder(contents, source, `${prefix}${entry.name}/`, output);
    else addFile(contents, source, prefix + entry.name);
  }
}

/** Some disks and hosts do not tell `A` from `a`. */
function checkPathsDiffer(included: Included[]): void {
  const sources = new Map<string, string>();
  const folders = new Set(included.map(({ path }) => /^[^/]*(?=\/)/.exec(path.toLowerCase())?.[0]));
  for (const { path, source } of included) {
    const key = path.toLowerCase();
    const other = folders.has(key) ? 'a folder' : sources.get(key);
    if (other !== undefined) throw new Error(`${other} and ${source} would both be ${path} in the site. Rename one.`);
    sources.set(key, source);
  }
}

/** A folder that is given alone becomes the site's top folder. Among other paths, it keeps its name. */
export function gatherContents(paths: string[], siteFolder: string): Contents {
  const output = existsSync(siteFolder) ? realpathSync(siteFolder) : resolve(siteFolder);
  const contents: Contents = { included: [], bytes: 0, leftOut: [] };
  const given = new Map(paths.map((path) => [resolve(path), path]));
  for (const [absolute, source] of given) {
    const name = basename(absolute);
    const isFolder = about(source, () => statSync(source).isDirectory());
    if ((realpathSync(source) + sep).startsWith(output + sep)) {
      throw new Error(`${source} is in ${siteFolder}, where the site would go. Give -o a folder of its own.`);
    }
    if (isFolder && given.size === 1) addFolder(contents, source, '', output);
    else if (name.startsWith('.')) throw new Error(`${source} is hidden, and dtor publishes no hidden file.`);
    else if (isFolder) addFolder(contents, source, `${name}/`, output);
    else addFile(contents, source, name);
  }
  if (!contents.included.some(({ notebook }) => notebook !== null)) {
    throw new Error(`There is no notebook in ${paths.join(', ')}. A notebook's name ends with .ipynb.`);
  }
  checkPathsDiffer(contents.included);
  return contents;
}
