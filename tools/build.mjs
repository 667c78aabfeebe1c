// Bundles each entry point: one file loads several times faster than hundreds of modules.
import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildAssets } from './assets.mjs';
import { buildExtension } from './build-extension.mjs';
import { buildSite } from './build-site.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

// Names stay as they are, so that a stack trace can be read. Shortening them would save nothing once V8's code is
// cached.
const common = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The engine's libraries are devDependencies, and go into the bundle.
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  logLevel: 'warning',
};

/** The commands, and the engine as a library for tests and benchmarks. */
function buildModules() {
  const entryPoints = {
    dtor: 'kernel/cli/main.ts',
    'kernel-process': 'kernel/node/server/kernel-process.ts',
    session: 'kernel/node/session.ts',
    engine: 'kernel/node/engine.ts',
  };
  // sanitize-html is CommonJS, and requires modules of Node's.
  const js = "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);";
  const options = { format: 'esm', splitting: true, loader: { '.css': 'text' }, banner: { js }, metafile: true };
  return build({ ...common, entryPoints, ...options });
}

/** Workers are plain scripts, as Node lets us cache the compiled code of those alone. See node/worker-loader.ts. */
async function buildWorkers() {
  const workers = { 'session-worker': 'kernel/node/worker/worker.ts', 'run-worker': 'kernel/cli/run-worker.ts' };
  const { metafile } = await build({
    ...common,
    entryPoints: { ...workers, 'worker-loader': 'kernel/node/worker-loader.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    // A plain script has no import.meta, so the loader tells it where it is.
    define: { 'import.meta.url': 'bundleUrl' },
    // Comments would make the source a two-byte string, which is slower to read.
    minifyWhitespace: true,
    lineLimit: 160,
    metafile: true,
  });
  for (const name of Object.keys(workers)) {
    const file = join(root, 'dist', `${name}.cjs`);
    appendFileSync(file, `// ${createHash('sha256').update(readFileSync(file)).digest('hex').slice(0, 16)}`);
  }
  return Object.keys(metafile.inputs);
}

/** The explorer and the player as one plain script, which an exported page holds whole. */
function buildViews() {
  return build({
    absWorkingDir: root,
    entryPoints: { views: 'kernel/views/standalone.ts' },
    outdir: 'dist',
    bundle: true,
    target: 'es2023',
    loader: { '.css': 'text' },
    minify: true,
    logLevel: 'warning',
  });
}

function writeLicences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /(?<=node_modules\/)(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...packages].map((name) => {
    const folder = join(root, 'node_modules', name);
    const licences = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [name, ...licences.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n\n');
  });
  writeFileSync(join(root, 'dist', 'BUNDLED-LICENSES.txt'), texts.join('\n\n'));
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
const [assets, engine, extension, modules] = await Promise.all([
  buildAssets(common),
  buildWorkers(),
  buildExtension(root, manifest),
  buildModules(),
  buildViews(),
  buildSite(root),
]);
writeLicences([...engine, ...extension, ...[assets, modules].flatMap(({ metafile }) => Object.keys(metafile.inputs))]);
