// The parts of JupyterLite that dtor uses. The browser tests hold these to the one version that a site has.
import type { Message } from '../../jupyter/messages.ts';

/** A file or a folder as the browser stores it: a model of Jupyter's contents API. */
export interface StoredItem {
  name: string;
  path: string;
  type: 'file' | 'notebook' | 'directory';
  format: 'text' | 'base64' | 'json';
  mimetype: string;
  content: unknown;
  size: number;
  created: string;
  last_modified: string;
  writable: boolean;
}

/** A store of localForage's. */
export interface Store<Item> {
  getItem(key: string): Promise<Item | null>;
  setItem(key: string, item: Item): Promise<unknown>;
  removeItem(key: string): Promise<void>;
  keys(): Promise<string[]>;
  iterate(visit: (item: Item, key: string) => void): Promise<void>;
}

export interface BrowserStorageDrive {
  readonly storage: Promise<Store<StoredItem>>;
  readonly checkpoints: Promise<Store<unknown>>;
  readonly counters: Promise<Store<unknown>>;
}

export interface KernelOptions {
  id: string;
  name: string;
  /** The notebook's folder. */
  location: string;
  sendMessage(this: void, message: Message): void;
}

export interface KernelSpecs {
  register(options: { spec: object; create(options: KernelOptions): Promise<object> }): void;
}

export interface KernelClient {
  interrupt(id: string): Promise<void>;
  getModel(id: string): Promise<object | undefined>;
}

export type SignalClass = new (sender: object) => { emit(): void };
