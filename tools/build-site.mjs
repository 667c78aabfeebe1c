// Builds what `dtor site` puts into every site. That command adds Graphviz and the engine's assets, of which the
// package has a copy already.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/site';

/** An import of Node's fails the build. */
export async function buildSite(root) {
  const common = {
    absWorkingDir: root,
    outdir: FOLDER,
    bundle: true,
    platform: 'browser',
    target: 'es2023',
    minifyWhitespace: true,
    logLevel: 'warning',
  };
  await Promise.all([
    build({
      ...common,
      entryPoints: { worker: 'kernel/browser/worker/worker.ts' },
      format: 'esm',
      // It is fetched for the first picture.
      alias: { '@viz-js/viz': './graphviz.js' },
      external: ['./graphviz.js'],
      // php-parser reads this as it loads, for the size of an integer.
      define: { 'process.arch': '"x64"' },
    }),
    build({
      ...common,
      entryPoints: { lite: 'kernel/lab/lite-entry.ts', playground: 'kernel/browser/playground/main.ts' },
      loader: { '.css': 'text' },
    }),
  ]);
  copyFileSync(join(root, 'kernel/browser/pages.css'), join(root, FOLDER, 'pages.css'));
  copyFileSync(join(root, 'kernel/browser/playground/index.html'), join(root, 'dist/playground.html'));
}
