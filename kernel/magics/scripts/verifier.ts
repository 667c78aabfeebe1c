// What `%verify` asks of a platform that can start a real `php`, and what it gets back. See node/real-php/.
import type { FileStatus } from '../../php/runtime/file-system.ts';
import type { Version } from '../../php/runtime/versions/profiles.ts';
import type { ScriptRun } from './run-apart.ts';
import type { Written } from './script-writer.ts';

/** A file, a folder or a link, as it was. */
export interface Entry {
  status: FileStatus;
  linkTarget: string | null;
  /** `onDisk` while the file has at most grown, so that appending to a huge log copies none of it. */
  content: Uint8Array | 'onDisk' | 'lost';
}

/** The files as they were at some moment. */
export interface EarlierFiles {
  /** False if more has changed since than could be kept. */
  isComplete(): boolean;
  entryAt(path: string): Entry | null;
  list(folder: string): string[];
}

/** With no verifier, nothing runs on earlier files, so none are kept. */
export const NO_EARLIER_FILES: EarlierFiles = { isComplete: () => false, entryAt: () => null, list: () => [] };

export interface RealPhp {
  binary: string;
  /** In full, as `8.5.9`. */
  version: string;
  /** The settings that load the extensions of its php.ini. */
  extensions: string[];
}

export function isOfVersion(php: RealPhp, version: Version): boolean {
  return php.version.startsWith(`${version}.`);
}

export interface Script {
  version: Version;
  /** With `__DIR__` as this folder. */
  write(folder: string): Written;
  /** As they were when it began. */
  files: EarlierFiles;
}

export interface Subject extends Script {
  /** Why the script cannot stand for the notebook, as clauses. */
  obstacles: string[];
  /**
   * What the notebook printed for it. That is `all` of it, or all `beforeShutdown`; after an error, the notebook and a
   * script part ways.
   */
  shown: { output: string; extent: 'all' | 'beforeShutdown' | 'pastError' };
}

/** Positions are those of cells. */
export interface Side extends ScriptRun {
  name: string;
}

export interface Verdict {
  /** Null where the two cannot be compared, and `reason` is a clause that says why. */
  agrees: boolean | null;
  reason: string | null;
  php: RealPhp | null;
  /** What was compared. */
  sides: [Side, Side] | null;
}

export interface VerifyOptions {
  seconds: number;
  inPlace: boolean;
}

export interface Verifier {
  /** The files as they are now, whatever cells do to them later. */
  markFiles(): EarlierFiles;
  /** A PHP of that version if there is one, or else of another, or else a clause that says what was tried. */
  findPhp(version: Version, binary: string | undefined): Promise<RealPhp | string>;
  /** In place of a PHP, it takes the clause that says why there is none. */
  verify(subject: Subject, php: RealPhp | string, options: VerifyOptions): Promise<Verdict>;
}
