// Prints, as JSON, the time and the memory that a notebook has taken after each of the given numbers of cells.
// It needs --expose-gc.
import { createSession } from '../dist/session.js';

const session = createSession();
const channel = { emit() {}, readLine: () => null, takeInterrupt: () => false };
const above = [];

async function addCell() {
  const n = above.length;
  const code = `class C${n} {} function f${n}() { return new C${n}; } $v${n} = f${n}()`;
  await session.execute(code, n + 1, channel, { cellId: `cell-${n}`, above });
  above.push(`cell-${n}`);
}

function megabytesInUse() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

await addCell();
const before = megabytesInUse();
const totals = [];
let milliseconds = 0;
for (const cells of process.argv.slice(2).map(Number)) {
  const start = performance.now();
  while (above.length < cells) await addCell();
  milliseconds += performance.now() - start;
  totals.push({ cells, milliseconds, megabytes: megabytesInUse() - before });
}
console.log(JSON.stringify(totals));
