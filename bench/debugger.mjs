// What an attached debugger costs a cell that never stops.
import { createNodePlatform, startSession } from '../dist/session.js';

const ROUNDS = 3;
const PROGRAMS = {
  'Recursive calls': 'function fib($n) { return $n < 2 ? $n : fib($n - 1) + fib($n - 2); } fib(25);',
  'Objects in a loop': 'class Point { public $x; } for ($i = 0; $i < 200000; $i++) { $p = new Point; $p->x = $i; }',
};

async function cpuSeconds(code, isAttached) {
  const commands = [{ kind: 'configure', settings: { isAttached, breakpoints: [], filters: [] } }];
  const debugLine = { take: () => commands.shift(), listen() {}, post() {}, wait() {} };
  const session = startSession({ ...createNodePlatform(), debugLine });
  const before = process.cpuUsage();
  const outcome = await session.execute(code, 1, { emit() {}, readLine: () => null, takeInterrupt: () => false });
  if (outcome.status !== 'ok') throw new Error(`${code}: ${outcome.message}`);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export async function debuggerTable() {
  const fastest = async (code, isAttached) => {
    const times = [];
    while (times.length < ROUNDS) times.push(await cpuSeconds(code, isAttached));
    return Math.min(...times);
  };
  const rows = [];
  for (const [name, code] of Object.entries(PROGRAMS)) {
    const [without, attached] = [await fastest(code, false), await fastest(code, true)];
    rows.push([name, `${without.toFixed(2)} s`, `${attached.toFixed(2)} s`, (attached / without).toFixed(1)]);
  }
  return { heading: ['Cell', 'No debugger', 'Attached', 'Ratio'], rows };
}
