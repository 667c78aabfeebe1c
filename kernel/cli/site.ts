import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { assembleSite } from '../node/site/assemble.ts';
import { type Contents, gatherContents, tutorialPaths } from '../node/site/contents.ts';
import { previewSite } from '../node/site/preview.ts';
import { checkFolder, type Site, writeSite } from '../node/site/site-folder.ts';
import { findOrFetchLite } from './jupyterlite.ts';
import { expandWildcards } from './wildcards.ts';

export interface SiteOptions {
  output: string;
  serve?: boolean;
  port?: number;
}

/** A browser keeps a reader's notebooks by address, so the preview has the same one each time if it can. */
const USUAL_PORT = 8000;

/** A terminal would act on a control character. */
function shown(path: string): string {
  return /\p{Cc}/u.test(path) ? JSON.stringify(path).replace(/\p{Cc}/gu, '?') : path;
}

function describe({ included, leftOut }: Contents, folder: string): string {
  return [
    'Included:',
    ...included.map(({ path }) => `  ${shown(path)}`),
    ...(leftOut.length > 0 ? ['Left out:'] : []),
    ...leftOut.map(({ source, reason }) => `  ${shown(source)} (${reason})`),
    `The site is in ${folder}. Whoever can open it can read all that it includes, stored outputs too.`,
  ].join('\n');
}

async function listen(site: Site, port?: number): Promise<Server> {
  try {
    return await previewSite(site, port ?? USUAL_PORT);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    if (port === undefined) return previewSite(site, 0);
    throw new Error(`Port ${port} is in use. Choose another with --port, or let --port 0 pick one.`);
  }
}

export async function siteCommand(paths: string[], { output, serve, port }: SiteOptions): Promise<void> {
  if (output === '') throw new Error('-o needs the name of a folder.');
  if (port !== undefined && !serve) throw new Error('--port is for --serve.');
  // What is quick to check comes before the download.
  checkFolder(output);
  const given = paths.length > 0 ? paths.flatMap((path) => expandWildcards(path)) : tutorialPaths();
  const contents = gatherContents(given, output);
  const site = assembleSite(findOrFetchLite(), contents.included);
  writeSite(output, site);
  console.log(describe(contents, output));
  if (!serve) return console.log('Copy the folder to any file host, or add --serve to look at it first.');

  const server = await listen(site, port);
  console.log(`Serving it at http://127.0.0.1:${(server.address() as AddressInfo).port}/ until Ctrl-C.`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close().closeAllConnections());
}
