// JupyterLite saves a notebook in the browser as soon as it has been run, and that copy would hide every later version
// on the site. So once the site's file has changed, the reader's copy gets another name.
import type { PublishedFile } from '../worker-link.ts';
import type { BrowserStorageDrive } from './jupyterlite.ts';

/** The hash of each file as it was on the last visit. It is cleared along with the reader's files. */
const SEEN = 'dtor-published';

function vacantName(path: string, taken: Set<string>): string {
  for (let count = 1; ; count++) {
    const name = path.replace(/(\.[^./]*)?$/, ` (your copy${count === 1 ? '' : ` ${count}`})$1`);
    if (!taken.has(name)) return name;
  }
}

/** Returns the new paths. */
export async function setAsideOutdatedCopies(drive: BrowserStorageDrive, files: PublishedFile[]): Promise<string[]> {
  const [items, checkpoints, counters] = await Promise.all([drive.storage, drive.checkpoints, drive.counters]);
  const seen = ((await counters.getItem(SEEN)) ?? []) as [string, string][];
  const [hashes, stored] = [new Map(seen), new Set(await items.keys())];
  const taken = new Set([...stored, ...files.map(({ path }) => path)]);
  const copies: string[] = [];
  for (const { path, hash } of files) {
    const item = stored.has(path) && hashes.get(path) !== hash ? await items.getItem(path) : null;
    if (item === null || item.type === 'directory') continue;
    const copy = vacantName(path, taken);
    await items.setItem(copy, { ...item, path: copy, name: copy.slice(copy.lastIndexOf('/') + 1) });
    await Promise.all([items.removeItem(path), checkpoints.removeItem(path)]);
    copies.push(copy);
  }
  await counters.setItem(
    SEEN,
    files.map(({ path, hash }) => [path, hash]),
  );
  return copies;
}
