import { workerData } from 'node:worker_threads';
import '../magics/functions/library.ts';
import { createNodeHost, flushOutput } from '../node/host.ts';
import { runScript } from '../php/start.ts';
import { RefusedSetting } from '../php/stdlib/standard/system/startup.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import type { RunJob } from './run.ts';

export function main(): void {
  const { file, source, args, ini, version, dump } = workerData as RunJob;
  const host = createNodeHost({ dumpedFunction: dump && encodeUtf8(dump) });
  try {
    process.exitCode = runScript({
      file: encodeUtf8(file),
      source,
      args: args.map(encodeUtf8),
      ini: ini.map(([name, value]) => [name, encodeUtf8(value)]),
      version,
      host,
    }).status;
  } catch (error) {
    if (!(error instanceof RefusedSetting)) throw error;
    host.writeError(`dtor: ${error.message}\n`);
    process.exitCode = 1;
  } finally {
    flushOutput();
  }
}
