// What stands behind a URL scheme.
import type { FileStatus } from '../../../runtime/file-system.ts';
import type { Resource } from '../../../values/resource.ts';
import type { Value } from '../../../values/value.ts';
import { Stream } from './stream.ts';

export const STREAM_USE_PATH = 1;
export const STREAM_REPORT_ERRORS = 8;
export const STREAM_FOR_INCLUDE = 0x80;
export const STAT_LINK = 1;
export const STAT_QUIET = 2;
export const META_TOUCH = 1;
export const META_OWNER_NAME = 2;
export const META_OWNER = 3;
export const META_GROUP_NAME = 4;
export const META_GROUP = 5;
export const META_ACCESS = 6;

export type Context = Resource | null;

/** An open gives the reason for its failure as a string. The other operations print their own warnings. */
export interface Wrapper {
  readonly label: string;
  readonly isUrl: boolean;
  open(url: string, mode: string, options: number, context: Context): Stream | string;
  openFolder?(url: string, context: Context): FolderStream | string;
  status?(url: string, flags: number): FileStatus | null;
  remove?(url: string, context: Context): boolean;
  rename?(from: string, to: string, context: Context): boolean;
  makeFolder?(url: string, permissions: number, recursive: boolean, context: Context): boolean;
  removeFolder?(url: string, context: Context): boolean;
  /** For touch() the value is a list of times, for chmod() the permissions, and else a name or a number. */
  setMetadata?(url: string, option: number, value: Value): boolean;
}

export abstract class FolderStream extends Stream {
  abstract nextName(): string | null;
  abstract restart(): void;

  protected readRaw(): null {
    return null;
  }

  protected writeRaw(): null {
    return null;
  }
}
