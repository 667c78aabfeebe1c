import { type Limits, readLimits } from '../session/limits.ts';
import type { Platform } from '../session/platform.ts';
import { createNodeHost } from './host.ts';
import { findRealPhp } from './real-php/processes.ts';
import { verifyScript } from './real-php/verdict.ts';
import { FileJournal } from './scratch/file-journal.ts';

export function createNodePlatform(limits: Limits = readLimits(process.env)): Platform {
  const host = createNodeHost();
  const journal = new FileJournal();
  return {
    host: { ...host, files: journal.watch(host.files) },
    limits,
    verifier: { markFiles: () => journal.mark(), findPhp: findRealPhp, verify: verifyScript },
  };
}
