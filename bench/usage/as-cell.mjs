// Runs a script as a notebook's cell, where births and deaths are recorded: node as-cell.mjs INCLUDE_PATH FILE
import { readFileSync, writeSync } from 'node:fs';
import { createSession } from '../../dist/session.js';

const [includePath, file] = process.argv.slice(2);
const session = createSession();
const channel = { emit: ({ text }) => writeSync(1, text ?? ''), readLine: () => null, takeInterrupt: () => false };
for (const [index, code] of [
  `set_include_path(${JSON.stringify(includePath)});`,
  readFileSync(file, 'utf8'),
].entries()) {
  const outcome = await session.execute(code, index + 1, channel);
  if (outcome.status !== 'ok') throw new Error(outcome.message);
}
