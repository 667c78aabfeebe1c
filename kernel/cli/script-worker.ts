import { totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';

/** Only a worker can be given a deep stack, which nested callbacks need. See node/worker-loader.ts for `entry`. */
export function startScriptWorker(entry: [bundle: string, name?: string], job: object): Worker {
  return new Worker(new URL('worker-loader.cjs', import.meta.url), {
    argv: entry,
    workerData: job,
    resourceLimits: {
      stackSizeMb: 256,
      maxOldGenerationSizeMb: Math.max(2048, totalmem() / 2 ** 21),
      maxYoungGenerationSizeMb: 48,
    },
  });
}
