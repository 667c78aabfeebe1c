// Builds the JupyterLab extension as a folder that any JupyterLab 4 loads from `labextensions/`.
// JupyterLab's own builder would take 3 s, and 113 MB of dependencies.
import { writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/labextension';

/** JupyterLab's modules are not bundled: the page lends its own. */
const borrowSharedModules = (root) => ({
  name: 'shared-modules',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@(jupyterlab|lumino|codemirror|lezer)\// }, ({ path }) => ({ path, namespace: 'shared' }));
    onLoad({ filter: /./, namespace: 'shared' }, ({ path }) => ({
      contents: `module.exports = require('./shared-modules.ts').sharedModule(${JSON.stringify(path)});`,
      resolveDir: join(root, 'kernel/lab'),
    }));
  },
});

/** Resolves to the files that went into it. */
export async function buildExtension(root, { version, license }) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { remoteEntry: 'kernel/lab/remote-entry.ts' },
    outdir: `${FOLDER}/static`,
    // JupyterLab tells browsers to keep these files for good.
    entryNames: '[name].[hash]',
    bundle: true,
    target: 'es2022',
    loader: { '.css': 'text' },
    plugins: [borrowSharedModules(root)],
    metafile: true,
    logLevel: 'warning',
  });
  const load = posix.relative(FOLDER, Object.keys(metafile.outputs)[0]);
  const manifest = {
    name: 'dtor-lab',
    version,
    description: 'Stale cells, a PHP editor, an explorer and a player for notebooks whose kernel is dtor',
    license,
    jupyterlab: { extension: true, _build: { load, extension: './extension' } },
  };
  writeFileSync(join(root, FOLDER, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  return Object.keys(metafile.inputs);
}
