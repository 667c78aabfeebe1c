// Runs one program on real PHP and on dtor.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { runInProcess, SHORT_WARM_UPS } from '../conformance/run-case.mjs';
import { phpFlags } from '../support/programs.mjs';
import { scriptOf } from './generate.mjs';

const PHP_TIME_LIMIT_MS = 20_000;

/** `{ output, status }`, or null if PHP has no answer: it crashed, hung or printed without end. */
export function runRealPhp(php, script) {
  return new Promise((resolve, reject) => {
    execFile(
      php,
      [...phpFlags, script],
      { encoding: 'latin1', timeout: PHP_TIME_LIMIT_MS, maxBuffer: 1 << 24 },
      (error, output) => {
        if (error?.signal || error?.code === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') resolve(null);
        else if (typeof error?.code === 'string') reject(error);
        else resolve({ output, status: error?.code ?? 0 });
      },
    );
  });
}

/** One of 'agrees', 'php crashed', 'internal error', 'audit failure' and 'differs', with what each side printed. */
function judge(real, { output, status, fault, auditProblems }) {
  if (real === null) return { verdict: 'php crashed' };
  if (fault !== undefined) return { verdict: 'internal error', details: String(fault?.stack ?? fault) };
  if (auditProblems.length > 0) return { verdict: 'audit failure', details: auditProblems.join('\n') };
  const expected = `${real.output}\n[status ${real.status}]\n`;
  const actual = `${output}\n[status ${status}]\n`;
  return { verdict: expected === actual ? 'agrees' : 'differs', expected, actual };
}

/** Writes the statements to the file `script`, and judges dtor by real PHP, in both tiers. */
export async function compare(php, script, statements, version) {
  const source = scriptOf(statements);
  writeFileSync(script, source, 'latin1');
  const real = runRealPhp(php, script);
  const runs = [undefined, ...SHORT_WARM_UPS].map((warmUp) => runInProcess(script, source, { version, warmUp }));
  const expected = await real;
  const judgements = runs.map((run) => judge(expected, run));
  return judgements.find(({ verdict }) => verdict !== 'agrees') ?? judgements[0];
}
