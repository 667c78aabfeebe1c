// npm run differential -- --count N --seed S
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Option, program } from 'commander';
import { createTwoFilesPatch } from 'diff';
import { describeMissing, findOrFetchProgram } from '../support/programs.mjs';
import * as bytes from './bytes.mjs';
import { compare } from './compare.mjs';
import * as lifetimes from './generate.mjs';
import { wholeNumber } from './options.mjs';
import { shrink } from './shrink.mjs';
import * as strings from './strings.mjs';

const KINDS = { lifetimes, strings, bytes };
const { render, scriptOf } = lifetimes;

const options = program
  .name('npm run differential --')
  .description('Compares dtor with real PHP on generated programs, and shrinks the first that they disagree on.')
  .option('--count <n>', 'how many programs to run', wholeNumber, 1000)
  .option('--seed <s>', 'the seed of the first program; each next one adds 1', wholeNumber, 1)
  .addOption(
    new Option('--php <version>', "the version of PHP, and of dtor's profile")
      .choices(['7.4', '8.2', '8.5'])
      .default('8.5'),
  )
  .addOption(new Option('--kind <kind>', 'what the programs print').choices(Object.keys(KINDS)).default('lifetimes'))
  .option('--keep-going', 'list every seed that fails, and shrink none')
  .option('--print', 'print the program of the seed instead')
  .parse()
  .opts();
const version = options.php;
const { generateFragments, withPrelude } = KINDS[options.kind];

function generateProgram(seed) {
  return withPrelude(generateFragments(seed, { version }).map(render), version);
}

async function explain(run, seed, verdict) {
  const statements = await shrink(
    generateFragments(seed, { version }),
    async (candidate) => (await run(withPrelude(candidate, version))).verdict === verdict,
  );
  const { details, expected, actual } = await run(withPrelude(statements, version));
  console.log(scriptOf(withPrelude(statements, version)));
  console.log(details ?? createTwoFilesPatch('php', 'dtor', expected, actual));
}

async function runAll(run) {
  const tally = {};
  for (let seed = options.seed; seed < options.seed + options.count; seed++) {
    const { verdict } = await run(generateProgram(seed));
    tally[verdict] = (tally[verdict] ?? 0) + 1;
    if (verdict === 'agrees') continue;
    console.log(`Seed ${seed}: ${verdict}`);
    if (verdict === 'php crashed') continue;
    process.exitCode = 1;
    if (options.keepGoing) continue;
    await explain(run, seed, verdict);
    break;
  }
  console.log(
    Object.entries(tally)
      .map(([verdict, count]) => `${verdict}: ${count}`)
      .join(', '),
  );
}

if (options.print) {
  process.stdout.write(scriptOf(generateProgram(options.seed)));
} else {
  const php = findOrFetchProgram(`php${version}`) ?? program.error(describeMissing(`php${version}`));
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtor-differential-')));
  try {
    await runAll((statements) => compare(php, join(folder, 'program.php'), statements, version));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
