// Judges the cases that the pool sends, one at a time.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { diffArrays } from 'diff';
import { loadCase, matchesFormat } from './cases.mjs';
import { EndlessOutput, runInProcess } from './run-case.mjs';

const { suffix, version, ini, warmUp, verbose } = workerData;
const DIFF_LINES = 10;
const DIFF_COLUMNS = 240;

function shortDiff({ expected, isFormat }, actual) {
  const comparator = (format, line) =>
    format === line || (isFormat && !format.includes('%r') && matchesFormat(format, line));
  const changes = diffArrays(expected.split('\n'), actual.split('\n').slice(0, 2000), { comparator });
  const lines = changes
    .filter((change) => change.added || change.removed)
    .flatMap((change) =>
      change.value
        .filter((line) => line !== '' || change.count === 1)
        .slice(0, DIFF_LINES / 2)
        .map((line) => `${change.added ? '+' : '-'} ${line.slice(0, DIFF_COLUMNS)}`),
    );
  return lines.slice(0, DIFF_LINES);
}

function judge({ file, script }) {
  const test = loadCase(file, script, suffix);
  mkdirSync(dirname(script), { recursive: true });
  writeFileSync(script, test.source, 'latin1');
  const { output, fault, auditProblems } = runInProcess(script, test.source, {
    ini: [...ini, ...test.ini],
    version,
    warmUp,
  });
  if (fault instanceof EndlessOutput) return { verdict: 'hang', details: ['The output does not end'] };
  if (fault !== undefined) {
    return {
      verdict: 'internal error',
      details: String(fault?.stack ?? fault)
        .split('\n')
        .slice(0, 5),
    };
  }
  if (auditProblems.length > 0) return { verdict: 'audit failure', details: auditProblems.slice(0, 4) };
  const actual = test.normalize(output);
  if (test.isFormat ? matchesFormat(test.expected, actual) : actual === test.expected) {
    return { verdict: 'pass', details: [] };
  }
  return { verdict: 'wrong output', mindsOthers: test.mindsOthers, details: verbose ? shortDiff(test, actual) : [] };
}

parentPort.on('message', (job) => parentPort.postMessage(judge(job)));
