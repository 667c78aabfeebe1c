// JupyterLite's part of a site: its app, its settings, and the lists of files that stand in for a contents API.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseTar } from 'nanotar';
import type { JsonObject } from '../../jupyter/messages.ts';
import { KERNEL_NAME } from '../kernelspec.ts';
import type { Included } from './contents.ts';
import { foldersOf, type Site } from './site-folder.ts';

/** kernel/browser/lite/ relies on the inner workings of this one. */
export const LITE_VERSION = '0.7.4';

/** Its other apps stay out. One of them runs the code in a link without asking. */
const UNUSED = /\.map$|^(?:build\/)?(?:repl|tree|edit|notebooks|consoles)\/|^(?:package|jupyterlite\.schema.*)\.json$/;
/** JupyterLite keeps an upload with any other ending in base64, which its editor cannot show. */
const TEXT_ENDINGS = '.php .phtml .inc .txt .log .md .csv .tsv .json .xml .html .css .js .ini .sql .yml .yaml'.split(
  ' ',
);

/**
 * It runs before JupyterLite. The browser then asks the server whether the settings and the notebooks have changed,
 * where a cache could show old ones for days. And JupyterLite leaves `#` and `?` in a file's URL as they are.
 */
const FRESH_FETCH = `<script>
      {
        const { fetch } = window;
        const site = new URL('..', location.href).href;
        const folders = [site + 'files/', site + 'api/contents/'];
        window.fetch = (url, options) => {
          const isFile = typeof url === 'string' && folders.some((folder) => url.startsWith(folder));
          return fetch(isFile ? url.replace(/[#?]/g, encodeURIComponent) : url, { cache: 'no-cache', ...options });
        };
      }
    </script>`;

/** JupyterLite asks for these, and a host may answer for a missing file with a page of its own. */
const EMPTY_LISTS = {
  'build/schemas/all_federated.json': [],
  'api/workspaces/all.json': {},
  'api/translations/all.json': { data: { en: { displayName: 'English', nativeName: 'English' } }, message: '' },
  'api/translations/en.json': { data: {}, message: '' },
};

function textOf(site: Site, path: string): string {
  return Buffer.from(site.get(path)!).toString();
}

/** Null if the file is missing or damaged, or is not this version of the app. */
export function unpackApp(tarball: string): Site | null {
  try {
    const app: Site = new Map();
    for (const { name, type, data } of parseTar(new Uint8Array(gunzipSync(readFileSync(tarball))))) {
      const path = name.replace(/^package\//, '');
      if (type === 'file' && !UNUSED.test(path)) app.set(path, data ?? '');
    }
    return textOf(app, 'jupyter-lite.json').includes(`"appVersion": "${LITE_VERSION}"`) ? app : null;
  } catch {
    return null;
  }
}

export function configure(site: Site, extensions: JsonObject[]): void {
  const settings = JSON.parse(textOf(site, 'jupyter-lite.json')) as Record<string, JsonObject>;
  Object.assign(settings['jupyter-config-data'], {
    appName: 'dtor',
    faviconUrl: './dtor/logo.svg',
    defaultKernelName: KERNEL_NAME,
    federated_extensions: extensions,
    exposeAppInBrowser: true,
    fileTypes: { text: { name: 'text', extensions: TEXT_ENDINGS, mimeTypes: ['text/plain'], fileFormat: 'text' } },
    settingsOverrides: { '@jupyterlab/apputils-extension:themes': { 'adaptive-theme': true } },
  });
  site.set('jupyter-lite.json', `${JSON.stringify(settings, null, 2)}\n`);
  for (const [path, list] of Object.entries(EMPTY_LISTS)) site.set(path, JSON.stringify(list));
  const head = ['<link rel="icon" href="../dtor/logo.svg" />', FRESH_FETCH, '<script>'].join('\n    ');
  site.set('lab/index.html', textOf(site, 'lab/index.html').replace('<script>', head));
}

function modelOf(path: string, modified: Date, fields: JsonObject): JsonObject {
  const time = modified.toISOString();
  const empty = { content: null, format: null, mimetype: null, size: null };
  return { name: posix.basename(path), path, created: time, last_modified: time, writable: true, ...empty, ...fields };
}

function fileModel({ path, modified, bytes, notebook }: Included): JsonObject {
  if (notebook !== null) return modelOf(path, modified, { type: 'notebook', size: bytes.length });
  // JupyterLite chooses between text and base64 by this.
  const isText = !bytes.includes(0) && Buffer.from(bytes.toString()).equals(bytes);
  const mimetype = isText ? 'text/plain' : 'application/octet-stream';
  return modelOf(path, modified, { type: 'file', size: bytes.length, mimetype });
}

export function addFiles(site: Site, included: Included[]): void {
  const newest = included.reduce((latest, { modified }) => (modified > latest ? modified : latest), new Date(0));
  const folders = foldersOf(included.map(({ path }) => path));
  const listings = new Map(['', ...folders].map((folder): [string, JsonObject[]] => [folder, []]));
  const list = (path: string, model: JsonObject): unknown => listings.get(path.replace(/\/?[^/]*$/, ''))!.push(model);
  for (const folder of folders) list(folder, modelOf(folder, newest, { type: 'directory' }));
  for (const file of included) {
    list(file.path, fileModel(file));
    site.set(`files/${file.path}`, file.bytes);
  }
  for (const [folder, content] of listings) {
    const model = modelOf(folder, newest, { type: 'directory', format: 'json', content });
    site.set(posix.join('api/contents', folder, 'all.json'), JSON.stringify(model));
  }
}
