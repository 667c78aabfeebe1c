#!/usr/bin/env node
// The `php` command of one of WordPress Playground's WebAssembly builds. programs.mjs copies this file to where it
// installs the build, so it imports nothing of the project.
import { existsSync, readdirSync, readFileSync, readSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const self = fileURLToPath(import.meta.url);
/** The build has these folders of its own. */
const VIRTUAL = new Set(['dev', 'proc', 'sys', 'internal', 'request']);

class Exit extends Error {}

/** Emscripten's own `exit` would end the instance for good. */
function exit(status) {
  throw Object.assign(new Exit(), { status });
}

function mountRealFolders({ FS }) {
  for (const name of readdirSync('/').filter((each) => !VIRTUAL.has(each) && existsSync(`/${each}/.`))) {
    FS.mkdirTree(`/${name}`);
    FS.mount(FS.filesystems.NODEFS, { root: realpathSync(`/${name}`) }, `/${name}`);
  }
}

/** Those of the current run. */
let streams;

/** Making an instance takes far longer than a script runs, so `rewind` brings it back to where it started. */
async function instantiate() {
  const scope = join(dirname(self), 'node_modules', '@php-wasm');
  const name = readdirSync(scope).find((each) => /^node-\d/.test(each));
  const loader = await (await import(pathToFileURL(join(scope, name, 'index.js')))).getPHPLoaderModule();
  let linked;
  const php = await new Promise((resolve) => {
    const runtime = loader.init('NODE', {
      noInitialRun: true,
      debug: false,
      ENV: { ...process.env },
      stdin: () => streams.stdin?.() ?? null,
      stdout: (byte) => streams.stdout(Buffer.of(byte)),
      onStdout: (bytes) => streams.stdout(Buffer.from(bytes)),
      stderr: (byte) => streams.stderr?.(Buffer.of(byte)),
      onStderr: (bytes) => streams.stderr?.(Buffer.from(bytes)),
      printErr() {},
      instantiateWasm(imports, done) {
        imports.env.exit = Object.assign(exit, imports.env.exit);
        void WebAssembly.instantiate(readFileSync(loader.dependencyFilename), imports).then(({ instance, module }) => {
          linked = instance.exports;
          done(instance, module);
        });
        return {};
      },
      onRuntimeInitialized: () => resolve(runtime),
    });
  });
  mountRealFolders(php);
  const bytes = () => new Uint8Array(linked.memory.buffer);
  const start = { memory: bytes().slice(), stack: linked.emscripten_stack_get_current() };
  const files = [...php.FS.streams];
  function rewind() {
    bytes().set(start.memory);
    linked._emscripten_stack_restore(start.stack);
    for (const file of php.FS.streams.slice(files.length)) if (file) php.FS.close(file);
    php.FS.streams.splice(0, Infinity, ...files.map((file, fd) => file && Object.assign(file, { fd })));
  }
  return { php, rewind };
}

let idle;

/**
 * Runs `php ARGS`, one run at a time. `stdout` and `stderr` are given buffers, and `stdin` gives a byte or null.
 * Returns the exit status, and throws if PHP crashes.
 */
export async function runPhp(args, { cwd = process.cwd(), ...given }) {
  const instance = idle ?? (await instantiate());
  const { php } = instance;
  [idle, streams] = [undefined, given];
  php.FS.chdir(cwd);
  for (const arg of ['php', ...args]) php.ccall('wasm_add_cli_arg', null, ['string'], [arg]);
  let status;
  try {
    status = await php.ccall('run_cli', 'number', [], [], { async: true });
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
    status = error.status;
  }
  instance.rewind();
  idle = instance;
  return status;
}

if (process.argv[1] !== undefined && realpathSync(process.argv[1]) === self) {
  const byte = Buffer.alloc(1);
  process.exitCode = await runPhp(process.argv.slice(2), {
    stdin: () => (readSync(0, byte) === 1 ? byte[0] : null),
    stdout: (bytes) => process.stdout.write(bytes),
    stderr: (bytes) => process.stderr.write(bytes),
  });
}
