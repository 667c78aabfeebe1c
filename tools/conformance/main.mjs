// `npm run conformance`: runs folders of cases on the built engine, with the audit after each.
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { program } from 'commander';
import { findProgram } from '../support/programs.mjs';
import { listFolder, toBytes } from './cases.mjs';
import { judgeAll } from './pool.mjs';

program
  .name('npm run conformance --')
  .argument('<folder...>', 'folders of .phpt files, or of NAME.php with NAME.out')
  .option('--only <regex>', 'run the cases whose path in the folder matches', '')
  .option('--suffix <suffix>', 'the expected output; one such as 7.4.out also chooses that version of PHP', 'out')
  .option('--warm-up <calls>', 'how many calls a function gets before it is optimized', Number)
  .option('--time-limit <seconds>', 'how long a case may take', Number, 20)
  .option('--verbose', 'show how each case fails')
  .option('--known-failures <file>', 'cases, one a line, that are expected to print the wrong output')
  .option('--update', 'remove the cases that now pass from the known failures, or create the file')
  .parse();
const options = program.opts();

/** Cases write files beside themselves, so they run in a copy. */
function prepare(folder, scratch) {
  if (!existsSync(folder)) program.error(`There is no folder ${folder}`);
  const { cases, companions } = listFolder(folder, options.suffix);
  const copyOf = (file) => join(scratch, basename(folder), file);
  for (const file of companions) cpSync(join(folder, file), copyOf(file));
  const only = new RegExp(options.only);
  return cases
    .filter((file) => only.test(file))
    .map((file) => ({
      name: `${basename(folder)}/${file}`,
      file: join(folder, file),
      script: copyOf(file).replace(/\.phpt$/, '.php'),
    }));
}

async function runFolders(folders) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'conformance-')));
  try {
    const jobs = folders.flatMap((folder) => prepare(resolve(folder), scratch));
    const libraries = jobs.some(({ name }) => /libraries\/|^apps\//.test(name)) ? findProgram('php-libraries') : null;
    const ini = libraries === null ? [] : [['include_path', toBytes(libraries)]];
    const version = /^(\d\.\d)\./.exec(options.suffix)?.[1];
    return await judgeAll(jobs, {
      suffix: options.suffix,
      version,
      ini,
      warmUp: options.warmUp,
      timeLimit: options.timeLimit,
      verbose: options.verbose,
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function knownFailures(results) {
  const file = options.knownFailures;
  if (file === undefined) return new Set();
  const namesWith = (verdict) => results.filter((result) => result.verdict === verdict).map(({ name }) => name);
  const isNew = options.update && !existsSync(file);
  const known = new Set(isNew ? namesWith('wrong output') : readFileSync(file, 'utf8').split('\n').filter(Boolean));
  if (options.update) {
    for (const name of namesWith('pass')) known.delete(name);
    writeFileSync(file, [...known].map((name) => `${name}\n`).join(''));
  }
  return known;
}

function printRates(results) {
  const folders = new Map();
  for (const { name, verdict } of results) {
    const parts = name.split('/').slice(0, -1);
    const depth = Math.min(parts.length, parts[1] === 'ext' ? (parts[2] === 'standard' ? 4 : 3) : 2);
    for (const folder of new Set([parts[0], parts.slice(0, depth).join('/')])) {
      const { passed, total } = folders.get(folder) ?? { passed: 0, total: 0 };
      folders.set(folder, { passed: passed + Number(verdict === 'pass'), total: total + 1 });
    }
  }
  for (const [folder, { passed, total }] of folders) {
    console.log(
      `${folder.padEnd(44)} ${`${passed}/${total}`.padStart(9)} ${((100 * passed) / total).toFixed(1).padStart(6)}%`,
    );
  }
}

const results = await runFolders(program.args);
const known = knownFailures(results);
const counts = { passed: 0, failed: 0, skipped: 0 };
for (const { name, verdict, details } of results) {
  if (verdict === (known.has(name) ? 'wrong output' : 'pass')) {
    counts[known.has(name) ? 'skipped' : 'passed']++;
    continue;
  }
  counts.failed++;
  console.log(`FAIL ${name} (${verdict === 'pass' ? 'listed as a known failure, but passes' : verdict})`);
  if (options.verbose) for (const line of details) console.log(`    ${line}`);
}
printRates(results);
console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
process.exitCode = counts.failed > 0 || results.length === 0 ? 1 : 0;
