// A plain file host: no special headers, a sub-path, and permission to cache everything for a day.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { quietChromium } from '../../tools/support/jupyterlab.mjs';

const SUB_PATH = '/some%20one/lessons/';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

export interface FileHost {
  url: string;
  /** Each file that was sent, in order. */
  sent: { path: string; bytes: Buffer }[];
  missing: string[];
  close(): void;
}

export async function hostFiles(folder: string): Promise<FileHost> {
  const sent: FileHost['sent'] = [];
  const missing: string[] = [];
  const server = createServer(({ url, method }, response) => {
    const { pathname } = new URL(url!, 'http://host');
    if (method !== 'GET' || !pathname.startsWith(SUB_PATH)) return void response.writeHead(404).end();
    const path = decodeURIComponent(pathname.slice(SUB_PATH.length)).replace(/(?<=^|\/)$/, 'index.html');
    readFile(join(folder, path)).then(
      (bytes) => {
        sent.push({ path, bytes });
        const type = TYPES[extname(path)] ?? 'application/octet-stream';
        response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'max-age=86400' }).end(bytes);
      },
      () => {
        missing.push(path);
        response.writeHead(404).end();
      },
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`;
  return { url, sent, missing, close: () => server.close().closeAllConnections() };
}

export function launchBrowser(executablePath: string): Promise<Browser> {
  return chromium.launch({ executablePath, args: quietChromium });
}
