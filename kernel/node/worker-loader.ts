// A worker starts here, with the name of its bundle and of the function to call as its arguments. Compiling the engine
// would be most of the start-up time, so V8's compiled code is kept in the user's cache folder. Any trouble with the
// cache only makes the start slower.
import {
  accessSync,
  constants,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder } from './cache-folder.ts';

const MOST_CACHE_FILES = 16;
const HASH_LENGTH = 16;
const CHECKSUM_BYTES = 4;

function unlessFailing<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Left to itself, V8 compiles a function only as it first runs, and so would leave most of them out. */
function compileWhole(code: string): Buffer {
  setFlagsFromString('--no-lazy');
  const script = new Script(code);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

function checksumOf(data: Buffer): Buffer {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(data));
  return checksum;
}

/** V8 checks only the header of cached code, and crashes on damage further in. So each file ends with a checksum. */
function readIfIntact(file: string): Buffer | undefined {
  const content = readFileSync(file);
  const data = content.subarray(0, -CHECKSUM_BYTES);
  return checksumOf(data).equals(content.subarray(-CHECKSUM_BYTES)) ? data : undefined;
}

function store(file: string, code: string): void {
  const folder = dirname(file);
  const temporary = `${file}.${process.pid}`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  accessSync(folder, constants.W_OK);
  const data = compileWhole(code);
  writeFileSync(temporary, Buffer.concat([data, checksumOf(data)]), { flush: true });
  renameSync(temporary, file);
  const newestFirst = readdirSync(folder)
    .map((name) => join(folder, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of newestFirst.slice(MOST_CACHE_FILES)) rmSync(old);
}

function load(name: string, entry = 'main'): void {
  const filename = join(__dirname, `${name}.cjs`);
  const source = readFileSync(filename, 'utf8');
  const code = `(function (module, require, bundleUrl) {${source}\n})`;
  // V8 tells sources apart only by their length, so the build ends each bundle with its hash.
  const cacheFile = unlessFailing(() =>
    join(cacheFolder(), 'code', `${name}-${source.slice(-HASH_LENGTH)}-${cachedDataVersionTag()}`),
  );
  const script = new Script(code, { filename, cachedData: unlessFailing(() => readIfIntact(cacheFile!)) });
  if (script.cachedDataRejected !== false) unlessFailing(() => store(cacheFile!, code));
  const bundle = { exports: {} as Record<string, () => void> };
  (script.runInThisContext() as (...parameters: unknown[]) => void)(bundle, require, pathToFileURL(filename).href);
  bundle.exports[entry]();
}

load(process.argv[2], process.argv[3]);
