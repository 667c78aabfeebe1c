import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildAssets } from './assets.mjs';

/**
 * Bundles entry points, given by name, as modules for a browser. An import of Node's fails the build. Graphviz gets a
 * file of its own, which is fetched for the first picture. The engine's assets go into `assets/`, beside the bundles.
 */
export async function bundleForBrowser(entryPoints, options = {}) {
  const bundles = await build({
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    entryPoints,
    bundle: true,
    splitting: true,
    platform: 'browser',
    format: 'esm',
    target: 'es2023',
    // php-parser reads this as it loads, for the size of an integer.
    define: { 'process.arch': '"x64"' },
    minifyWhitespace: true,
    logLevel: 'warning',
    ...options,
  });
  const assets = await buildAssets(options);
  bundles.outputFiles?.push(...assets.outputFiles);
  return bundles;
}
