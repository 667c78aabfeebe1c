// The heavy libraries that the engine loads on first use. See "Heavy libraries" in docs/builtins.md.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';

/** Each asset's name, and its source: a `.wasm` file, which is copied, or a module, which is bundled as `NAME.js`. */
const ASSETS = {
  aes: './kernel/php/stdlib/openssl/aes-asset.ts',
  zlib: './kernel/php/stdlib/zlib/zlib-asset.ts',
  transliteration: './kernel/php/stdlib/mbstring/transliteration-asset.ts',
  'time-zones': './kernel/php/stdlib/date/zone-asset.ts',
  sqlite3: '@sqlite.org/sqlite-wasm/sqlite3.wasm',
  libxml2: 'libxml2.wasm',
  'html-tokenizer': './kernel/php/stdlib/libxml/html/tokenizer.ts',
};

/** libxml2-wasm has no `.wasm` file. Its binary is a string in its loader, with one byte in each character. */
const libxml2Binary = {
  name: 'libxml2-binary',
  setup(builder) {
    const loader = createRequire(import.meta.url).resolve('libxml2-wasm/lib/libxml2raw.mjs');
    builder.onResolve({ filter: /^libxml2\.wasm$/ }, () => ({ path: loader.replace(/mjs$/, 'wasm') }));
    builder.onLoad({ filter: /libxml2raw\.wasm$/ }, () => {
      const source = readFileSync(loader, 'utf8');
      const literal = source.slice(source.indexOf("'\0asm"), source.lastIndexOf("');return") + 1);
      return { contents: Buffer.from(runInNewContext(literal), 'latin1'), loader: 'copy' };
    });
  },
};

/** Builds `assets/` in a folder of bundles. Node and a browser get the same files. */
export function buildAssets({ outdir }) {
  return build({
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    entryPoints: ASSETS,
    outdir: `${outdir}/assets`,
    bundle: true,
    platform: 'browser',
    format: 'cjs',
    target: 'es2023',
    loader: { '.wasm': 'copy' },
    plugins: [libxml2Binary],
    minifyWhitespace: true,
    metafile: true,
    logLevel: 'warning',
  });
}
