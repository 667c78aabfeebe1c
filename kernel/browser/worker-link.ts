// What passes between a page and its worker.
import type { Call, Reply } from '../session/calls.ts';
import { type Limits, readLimits } from '../session/limits.ts';
import type { Platform } from '../session/platform.ts';
import type { CellOutput } from '../session/protocol.ts';

/** A page has no environment to change them in. */
export const LIMITS: Limits = readLimits(null);

/** A file in the site's `files/`. Paths here are relative, and have `/` between their names. */
export interface PublishedFile {
  path: string;
  size: number;
  /** Of its content. */
  hash: string;
}

/** A `paste` is PHP as somebody pasted it, perhaps with no opening tag. It becomes a script. */
export type FileChange = { path: string } & (
  | { kind: 'file' | 'paste'; bytes: Uint8Array }
  | { kind: 'folder' | 'removed' }
);

export interface WorkerSetup {
  /** Where requests start, among the reader's files. */
  folder: string;
  /** The URL ends with a slash. */
  published: { url: string; files: PublishedFile[] } | null;
  /** Where the worker asks for a line that was typed. With null, input is empty. */
  input: InputAddress | null;
  hasViews?: Platform['hasViews'];
}

/** A POST of the body to the URL is answered with an InputAnswer. */
export interface InputAddress {
  url: string;
  body: string;
}
export type InputAnswer = { isReady: false } | { isReady: true; line: string | null };

export type PageMessage =
  | { kind: 'setup'; setup: WorkerSetup }
  | { kind: 'call'; call: Call; inPage: boolean; changes: FileChange[] };

export type WorkerMessage =
  | { kind: 'replied'; reply: Reply; changes: FileChange[] }
  | { kind: 'outputs'; outputs: CellOutput[] }
  | { kind: 'readLine'; prompt: string }
  /** Revoking the URL interrupts the cell: see worker/tripwire.ts. */
  | { kind: 'tripwire'; url: string }
  | { kind: 'interruptTaken' };

/** The hash in it gets a republished file past every cache. */
export function urlOfPublished(filesUrl: string, { path, hash }: PublishedFile): URL {
  return new URL(`${filesUrl}${path.split('/').map(encodeURIComponent).join('/')}?v=${hash}`);
}
