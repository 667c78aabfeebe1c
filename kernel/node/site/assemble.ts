// Puts a site together in memory: JupyterLite, dtor's kernel and extension, the published files and the pages.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import type { JsonObject } from '../../jupyter/messages.ts';
import { packagePath } from '../installation.ts';
import type { Included } from './contents.ts';
import { frontPage } from './front-page.ts';
import { addFiles, configure } from './lite-app.ts';
import type { Site } from './site-folder.ts';

function hashOf(...contents: (Uint8Array | string)[]): string {
  return contents
    .reduce((hash, content) => hash.update(content), createHash('sha256'))
    .digest('hex')
    .slice(0, 12);
}

function addFolder(site: Site, prefix: string, source: string): void {
  const cwd = packagePath(source);
  for (const path of globSync('**', { cwd }).sort()) site.set(`${prefix}/${path}`, readFileSync(join(cwd, path)));
}

/** The site's `dtor/`, the same for all notebooks. */
function ownFiles(): Site {
  const files: Site = new Map();
  addFolder(files, 'dtor', 'dist/site');
  addFolder(files, 'dtor/assets', 'dist/assets');
  const graphviz = createRequire(import.meta.url).resolve('@viz-js/viz');
  files.set('dtor/graphviz.js', readFileSync(graphviz.replace(/\.cjs$/, '.js')));
  files.set('dtor/logo.svg', readFileSync(packagePath('kernelspec/logo-svg.svg')));
  files.set('dtor/LICENSES.txt', readFileSync(packagePath('dist/BUNDLED-LICENSES.txt')));
  return files;
}

/** Returns its entry in JupyterLite's list of extensions. */
function addLabExtension(site: Site): JsonObject {
  addFolder(site, 'extensions/dtor-lab', 'dist/labextension');
  const { name, jupyterlab } = JSON.parse(String(site.get('extensions/dtor-lab/package.json'))) as {
    name: string;
    jupyterlab: { _build: JsonObject };
  };
  return { name, ...jupyterlab._build };
}

export function assembleSite(app: Site, included: Included[]): Site {
  const own = ownFiles();
  // It is in the URL of each of dtor's files, so that a cache never mixes two builds.
  const build = hashOf(...own.values());
  const site: Site = new Map([...app, ...own]);
  const kernel = { name: 'dtor-lite', load: `../../dtor/lite.js?v=${build}`, extension: './extension' };
  configure(site, [addLabExtension(site), kernel]);
  addFiles(site, included);
  const published = included.map(({ path, bytes }) => ({ path, size: bytes.length, hash: hashOf(bytes) }));
  site.set('dtor/files.json', JSON.stringify(published));
  site.set('index.html', frontPage(included, build));
  const playground = readFileSync(packagePath('dist/playground.html'), 'utf8');
  site.set('playground/index.html', playground.replaceAll('BUILD', build));
  // Without it, GitHub Pages would turn Markdown into HTML, and drop each file whose name starts with `_`.
  site.set('.nojekyll', '');
  return site;
}
