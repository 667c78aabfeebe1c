// Bundles each entry point: one file loads several times faster than hundreds of modules.
import { build } from 'esbuild';
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const entries = {
  dtor: 'kernel/cli/main.ts',
  'session-worker': 'kernel/session/worker.ts',
  'kernel-process': 'kernel/jupyter/server/kernel-process.ts',
  'run-worker': 'kernel/cli/run-worker.ts',
  session: 'kernel/session/php-session.ts',
  engine: 'kernel/node/engine.ts',
};

rmSync(`${root}/dist`, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(`${root}/${file}`))),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});
