// `npm run docs:supported`: writes docs/supported.md. The page's source is TypeScript, so it is bundled first.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';

const entry = fileURLToPath(new URL('supported.ts', import.meta.url));
const [bundle] = buildSync({
  entryPoints: [entry],
  bundle: true,
  platform: 'node',
  format: 'cjs',
  write: false,
}).outputFiles;
const loaded = { exports: {} };
compileFunction(bundle.text, ['module', 'require'])(loaded, createRequire(import.meta.url));
writeFileSync(new URL('../../docs/supported.md', import.meta.url), loaded.exports.supportedPage());
