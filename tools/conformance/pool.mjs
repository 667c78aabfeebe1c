// Hands cases to long-lived workers, and replaces a worker that hangs or dies.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

const RETRIES_ALONE = 3;
export const resourceLimits = { stackSizeMb: 256, maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 64 };

function ask(worker, job, seconds) {
  return new Promise((resolve) => {
    const settle = (result) => {
      clearTimeout(timer);
      worker.off('message', settle).off('error', onError);
      resolve(result);
    };
    const onError = (error) => settle({ verdict: 'internal error', details: [String(error)], workerLost: true });
    const timer = setTimeout(() => settle({ verdict: 'hang', details: [], workerLost: true }), seconds * 1000);
    worker.on('message', settle).on('error', onError).postMessage(job);
  });
}

async function judgeSideBySide(jobs, workerData) {
  const results = [];
  let next = 0;
  async function serve() {
    let worker = null;
    while (next < jobs.length) {
      const index = next++;
      worker ??= new Worker(new URL('worker.mjs', import.meta.url), { workerData, resourceLimits });
      const result = await ask(worker, jobs[index], workerData.timeLimit);
      results[index] = { ...jobs[index], ...result };
      if (!result.workerLost) continue;
      await worker.terminate();
      worker = null;
    }
    await worker?.terminate();
  }
  // A worker takes as long to start as many cases take to run.
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), Math.ceil(jobs.length / 200)) }, serve));
  return results;
}

/** Returns each job with its `verdict` and `details`, in order. */
export async function judgeAll(jobs, workerData) {
  const results = await judgeSideBySide(jobs, workerData);
  // A case can fail merely because others run: it times itself, or writes a file that another does too.
  for (const [index, job] of jobs.entries()) {
    for (let retry = 0; retry < RETRIES_ALONE && results[index].mindsOthers; retry++) {
      [results[index]] = await judgeSideBySide([job], workerData);
    }
  }
  return results;
}
