// The files that the reader has saved, uploaded or written, which JupyterLite keeps in the browser. This goes to its
// store, since its contents API fetches the published file with each, and rewrites JSON.
import { decodeUtf8, encodeUtf8, fromByteArray, toByteArray } from '../../php/values/bytes.ts';
import type { Drive } from '../web-engine.ts';
import { type FileChange, urlOfPublished, type WorkerSetup } from '../worker-link.ts';
import type { Store, StoredItem } from './jupyterlite.ts';

type Published = NonNullable<WorkerSetup['published']>;

function changeOf(path: string, { type, format, content }: StoredItem): FileChange {
  if (type === 'directory') return { path, kind: 'folder' };
  const text = format === 'json' && content !== '' ? `${JSON.stringify(content, null, 1)}\n` : (content as string);
  return { path, kind: 'file', bytes: format === 'base64' ? toByteArray(atob(text)) : new TextEncoder().encode(text) };
}

function contentOf(change: FileChange): Pick<StoredItem, 'type' | 'format' | 'mimetype' | 'content' | 'size'> {
  if (change.kind !== 'file') return { type: 'directory', format: 'json', mimetype: '', content: null, size: 0 };
  const [bytes, size] = [fromByteArray(change.bytes), change.bytes.length];
  const text = decodeUtf8(bytes);
  return encodeUtf8(text) === bytes
    ? { type: 'file', format: 'text', mimetype: 'text/plain', content: text, size }
    : { type: 'file', format: 'base64', mimetype: 'application/octet-stream', content: btoa(bytes), size };
}

function stampOf({ last_modified: modified, size }: StoredItem): string {
  return `${modified} ${size}`;
}

export class StoredDrive implements Drive {
  private readonly items: Store<StoredItem>;
  private readonly published: Published;
  private readonly onStored: () => void;
  /** Which state of each item the worker has. */
  private stamps = new Map<string, string>();

  constructor(items: Store<StoredItem>, published: Published, onStored: () => void) {
    this.items = items;
    this.published = published;
    this.onStored = onStored;
  }

  async readChanges(): Promise<FileChange[]> {
    const stamps = new Map<string, string>();
    const changes: FileChange[] = [];
    await this.items.iterate((item, path) => {
      stamps.set(path, stampOf(item));
      if (this.stamps.get(path) !== stampOf(item)) changes.push(changeOf(path, item));
    });
    // A folder goes after its content.
    const gone = [...this.stamps.keys()].filter((path) => !stamps.has(path)).sort((a, b) => b.length - a.length);
    const removals = await Promise.all(gone.map((path) => this.uncover(path)));
    this.stamps = stamps;
    return [...removals, ...changes];
  }

  async store(changes: FileChange[]): Promise<void> {
    await Promise.all(changes.map((change) => this.storeOne(change)));
    this.onStored();
  }

  /** Without the reader's copy, the published file shows again. */
  private async uncover(path: string): Promise<FileChange> {
    const file = this.published.files.find((each) => each.path === path);
    if (file === undefined) return { path, kind: 'removed' };
    const response = await fetch(urlOfPublished(this.published.url, file));
    if (!response.ok) return { path, kind: 'removed' };
    return { path, kind: 'file', bytes: new Uint8Array(await response.arrayBuffer()) };
  }

  private async storeOne(change: FileChange): Promise<void> {
    const { path } = change;
    if (change.kind === 'removed') {
      await this.items.removeItem(path);
      this.stamps.delete(path);
      return;
    }
    const now = new Date().toISOString();
    const name = path.slice(path.lastIndexOf('/') + 1);
    const item = { name, path, created: now, last_modified: now, writable: true, ...contentOf(change) };
    await this.items.setItem(path, item);
    this.stamps.set(path, stampOf(item));
  }
}
