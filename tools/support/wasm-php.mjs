#!/usr/bin/env node
// The `php` command of one of WordPress Playground's WebAssembly builds. programs.mjs copies this file to where it
// installs the build, so it imports nothing of the project.
import { existsSync, readdirSync, readFileSync, readSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const self = fileURLToPath(import.meta.url);
/** The build has these folders of its own. */
const VIRTUAL = new Set(['dev', 'proc', 'sys', 'internal', 'request']);

async function load() {
  const scope = join(dirname(self), 'node_modules', '@php-wasm');
  const name = readdirSync(scope).find((each) => /^node-\d/.test(each));
  const loader = await (await import(pathToFileURL(join(scope, name, 'index.js')))).getPHPLoaderModule();
  return { loader, code: await WebAssembly.compile(readFileSync(loader.dependencyFilename)) };
}

let loaded;

function mountRealFolders({ FS }) {
  for (const name of readdirSync('/').filter((each) => !VIRTUAL.has(each) && existsSync(`/${each}/.`))) {
    FS.mkdirTree(`/${name}`);
    FS.mount(FS.filesystems.NODEFS, { root: realpathSync(`/${name}`) }, `/${name}`);
  }
}

/**
 * Runs `php ARGS` in a new instance, which is much cheaper than a new process. The streams take and give one byte at a
 * time. Returns the exit status, and throws if PHP crashes.
 */
export async function runPhp(args, { cwd = process.cwd(), env = {}, stdin = () => null, stdout, stderr = () => {} }) {
  const { loader, code } = await (loaded ??= load());
  const php = await new Promise((resolve) => {
    const runtime = loader.init('NODE', {
      noInitialRun: true,
      debug: false,
      ENV: env,
      stdin,
      stdout,
      stderr,
      onStdout: (bytes) => bytes.forEach((byte) => stdout(byte)),
      onStderr: (bytes) => bytes.forEach((byte) => stderr(byte)),
      printErr() {},
      quit(status, exit) {
        throw exit;
      },
      instantiateWasm(imports, done) {
        void WebAssembly.instantiate(code, imports).then((instance) => done(instance, code));
        return {};
      },
      onRuntimeInitialized: () => resolve(runtime),
    });
  });
  mountRealFolders(php);
  php.FS.chdir(cwd);
  for (const arg of ['php', ...args]) php.ccall('wasm_add_cli_arg', null, ['string'], [arg]);
  try {
    return await php.ccall('run_cli', 'number', [], [], { async: true });
  } catch (error) {
    if (error?.name === 'ExitStatus') return error.status;
    throw error;
  }
}

if (process.argv[1] !== undefined && realpathSync(process.argv[1]) === self) {
  const [printed, errors] = [[], []];
  const byte = Buffer.alloc(1);
  process.exitCode = await runPhp(process.argv.slice(2), {
    env: { ...process.env },
    stdin: () => (readSync(0, byte) === 1 ? byte[0] : null),
    stdout: (each) => printed.push(each),
    stderr: (each) => errors.push(each),
  }).finally(() => {
    process.stdout.write(Buffer.from(printed));
    process.stderr.write(Buffer.from(errors));
  });
}
