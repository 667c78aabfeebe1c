// Runs one program on real PHP and on dtor.
import { writeFileSync } from 'node:fs';
import { runInProcess, SHORT_WARM_UPS } from '../conformance/run-case.mjs';
import { scriptOf } from './generate.mjs';
import { runRealPhp } from './real-php.mjs';

const ALL_WARM_UPS = [undefined, ...SHORT_WARM_UPS];

/**
 * One of 'agrees', 'php crashed', 'php goes wrong' (dtor has named a bug of PHP's), 'internal error', 'audit failure'
 * and 'differs', with what each side printed.
 */
function judge(real, { output, errors, status, fault, auditProblems }) {
  if (real === null) return { verdict: 'php crashed' };
  if (fault !== undefined) return { verdict: 'internal error', details: String(fault?.stack ?? fault) };
  if (auditProblems.length > 0) return { verdict: 'audit failure', details: auditProblems.join('\n') };
  const expected = `${real.output}\n[status ${real.status}]\n`;
  const actual = `${output}\n[status ${status}]\n`;
  const mismatch = errors.includes('Real PHP goes wrong here') ? 'php goes wrong' : 'differs';
  return { verdict: expected === actual ? 'agrees' : mismatch, expected, actual };
}

/**
 * Writes the statements to the file `script`, and judges dtor by real PHP, once with each of `warmUps`. A ForkingPhp
 * for that file saves starting a process, but only an agreement is taken on its word.
 */
export async function compare(php, script, statements, version, { warmUps = ALL_WARM_UPS, forking } = {}) {
  const source = scriptOf(statements);
  writeFileSync(script, source, 'latin1');
  const real = forking?.run() ?? runRealPhp(php, script);
  const runs = warmUps.map((warmUp) => runInProcess(script, source, { version, warmUp }));
  const judgeAll = (expected) => {
    const judgements = runs.map((run) => judge(expected, run));
    return judgements.find(({ verdict }) => verdict !== 'agrees') ?? judgements[0];
  };
  const judgement = judgeAll(await real);
  return forking && judgement.verdict !== 'agrees' ? judgeAll(await runRealPhp(php, script)) : judgement;
}
