// A worker starts here, with the name of its bundle as its argument. Compiling the engine would be most of the start-up time,
// so V8's compiled code is kept in the user's cache folder. Any trouble with the cache only makes the start slower.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { cacheFolder } from './cache-folder.ts';

const MOST_CACHE_FILES = 16;
const HASH_LENGTH = 16;

/** What a worker's bundle exports. V8 compiles a function when it first runs, so `saveCode` is best called after some work. */
export type WorkerMain = (saveCode: () => void) => void;

function unlessFailing<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function store(file: string, code: Buffer): void {
  const folder = dirname(file);
  const temporary = `${file}.${process.pid}`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(temporary, code, { flush: true });
  renameSync(temporary, file);
  const newestFirst = readdirSync(folder).map((name) => join(folder, name)).sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of newestFirst.slice(MOST_CACHE_FILES)) rmSync(old);
}

function load(name: string): void {
  const filename = join(__dirname, `${name}.cjs`);
  const source = readFileSync(filename, 'utf8');
  // V8 tells sources apart only by their length, so the build ends each bundle with its hash.
  const tag = cachedDataVersionTag();
  const cacheFile = unlessFailing(() => join(cacheFolder(), 'code', `${name}-${source.slice(-HASH_LENGTH)}-${tag}`));
  const cachedData = unlessFailing(() => readFileSync(cacheFile!));
  const script = new Script(`(function (module, require) {${source}\n})`, { filename, cachedData });
  const bundle = { exports: {} as { main: WorkerMain } };
  (script.runInThisContext() as (...parameters: unknown[]) => void)(bundle, require);
  bundle.exports.main(() => {
    if (script.cachedDataRejected !== false && cachedDataVersionTag() === tag) unlessFailing(() => store(cacheFile!, script.createCachedData()));
  });
}

load(process.argv[2]);
