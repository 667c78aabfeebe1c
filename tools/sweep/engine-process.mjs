// A notebook's session, in a worker with a kernel's limits. It has a process of its own because V8 may end that.
import { isMainThread, parentPort, Worker } from 'node:worker_threads';

function relay() {
  const resourceLimits = { stackSizeMb: 256, maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 48 };
  const worker = new Worker(new URL(import.meta.url), { resourceLimits });
  let deadline = Infinity;
  worker.on('message', (answer) => {
    deadline = Infinity;
    process.send(answer);
  });
  process.on('message', (cell) => {
    deadline = clocks().cpu + cell.seconds * 1000;
    worker.postMessage(cell);
  });
  // By CPU time, so that a busy machine ends no engine.
  setInterval(() => clocks().cpu > deadline && process.kill(process.pid, 'SIGKILL'), 250);
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
}

function clocks() {
  const { user, system } = process.cpuUsage();
  return { wall: performance.now(), cpu: (user + system) / 1000 };
}

/**
 * An interrupt could come at any moment, so what counts is the longest time in which the engine does not look for one.
 * The last such time runs on to the end of the cell.
 */
async function runCell(session, { code, patience }, number) {
  const start = clocks();
  let since = start;
  let deaf = { wall: 0, cpu: 0 };
  let isInterrupted = false;
  let printed = '';
  let printedBytes = 0;
  const endStretch = (now) => {
    const stretch = { wall: now.wall - since.wall, cpu: now.cpu - since.cpu };
    if (Math.min(stretch.wall, stretch.cpu) > Math.min(deaf.wall, deaf.cpu)) deaf = stretch;
    since = now;
  };
  const outcome = await session
    .execute(code, number, {
      emit({ text = '' }) {
        printedBytes += text.length;
        if (patience === undefined) printed += text;
      },
      readLine: () => null,
      takeInterrupt() {
        if (isInterrupted) return false;
        const now = clocks();
        isInterrupted = Math.min(now.wall - start.wall, now.cpu - start.cpu) > patience;
        if (!isInterrupted) endStretch(now);
        return isInterrupted;
      },
    })
    .catch((error) => ({ name: 'InternalError', message: String(error.stack) }));
  endStretch(clocks());
  const ending = outcome.status === 'ok' ? 'ok' : `${outcome.name}: ${outcome.message.slice(0, 300)}`;
  return { ending, printed, printedBytes, deaf, milliseconds: since.wall - start.wall };
}

async function serve() {
  const { createSession } = await import('../../dist/session.js');
  const session = createSession();
  let count = 0;
  parentPort.on(
    'message',
    (cell) => void runCell(session, cell, ++count).then((answer) => parentPort.postMessage(answer)),
  );
}

if (isMainThread) relay();
else await serve();
