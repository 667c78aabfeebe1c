// The heavy libraries that the engine loads on first use. See "Heavy libraries" in docs/builtins.md.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** Each asset's name, and its source: a `.wasm` file, which is copied, or a module, which is bundled as `NAME.js`. */
const ASSETS = {
  aes: './kernel/php/stdlib/openssl/aes-asset.ts',
  zlib: './kernel/php/stdlib/zlib/zlib-asset.ts',
  transliteration: './kernel/php/stdlib/mbstring/transliteration-asset.ts',
  'time-zones': './kernel/php/stdlib/date/zone-asset.ts',
  sqlite3: '@sqlite.org/sqlite-wasm/sqlite3.wasm',
};

/** Builds `assets/` in a folder of bundles. Node and a browser get the same files. */
export function buildAssets({ outdir, write }) {
  return build({
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    entryPoints: ASSETS,
    outdir: `${outdir}/assets`,
    write,
    bundle: true,
    platform: 'browser',
    format: 'cjs',
    target: 'es2023',
    loader: { '.wasm': 'copy' },
    minifyWhitespace: true,
    metafile: true,
    logLevel: 'warning',
  });
}
