import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';

/** The exports of a TypeScript module. Node 20 cannot import one, so it is bundled first. */
export function loadTypeScript(url) {
  const [bundle] = buildSync({
    entryPoints: [fileURLToPath(url)],
    bundle: true,
    platform: 'node',
    format: 'cjs',
    write: false,
  }).outputFiles;
  const loaded = { exports: {} };
  compileFunction(bundle.text, ['module', 'require'])(loaded, createRequire(url));
  return loaded.exports;
}
