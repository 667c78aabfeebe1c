// Serves a site to this machine alone, as a plain file host would. It has the site in memory, and opens no file.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import type { Site } from './site-folder.ts';

/** A browser works out the rest, or does not care. */
const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.json', 'application/json'],
  ['.svg', 'image/svg+xml'],
]);
/** With any other name, a foreign page has made its own stand for this machine. */
const OWN_HOST = /^(?:127\.0\.0\.1|localhost)(?::\d+)?$/i;

function pathOf(url: string): string | null {
  try {
    return decodeURIComponent(url.replace(/^\/|\?.*/gs, ''));
  } catch {
    return null;
  }
}

function answer(site: Site, { method, url = '/', headers }: IncomingMessage, response: ServerResponse): unknown {
  const refuse = (status: number, text: string): unknown =>
    response.writeHead(status, { 'Content-Type': 'text/plain' }).end(`${text}\n`);
  if (!OWN_HOST.test(headers.host ?? '')) return refuse(403, 'This preview answers only to 127.0.0.1 and localhost.');
  if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'A site is only read.');
  const path = pathOf(url)?.replace(/(?<=^|\/)$/, 'index.html');
  if (site.has(`${path}/index.html`)) return response.writeHead(302, { Location: url.replace(/\?|$/, '/$&') }).end();
  if (path === undefined || !site.has(path)) return refuse(404, 'The site has no such file.');
  const type = TYPES.get(extname(path)) ?? 'application/octet-stream';
  return response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'no-cache' }).end(site.get(path));
}

export function previewSite(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => void answer(site, request, response));
  return new Promise((resolve, reject) => server.on('error', reject).listen(port, '127.0.0.1', () => resolve(server)));
}
