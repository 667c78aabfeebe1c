// npm run differential -- --count N --seed S
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMainThread, Worker } from 'node:worker_threads';
import { Option, program } from 'commander';
import { createTwoFilesPatch } from 'diff';
import { VERSIONS } from '../../dist/engine.js';
import { resourceLimits } from '../conformance/pool.mjs';
import { SHORT_WARM_UPS } from '../conformance/run-case.mjs';
import { describeMissing, findOrFetchProgram } from '../support/programs.mjs';
import * as bytes from './bytes.mjs';
import { compare } from './compare.mjs';
import * as lifetimes from './generate.mjs';
import { wholeNumber } from './options.mjs';
import { canFork, ForkingPhp } from './real-php.mjs';
import { shrink } from './shrink.mjs';
import * as strings from './strings.mjs';

const KINDS = { lifetimes, strings, bytes };
/** Optimizing costs several times what running does, so only one seed in so many gets each short warm-up. */
const TIER_CYCLE = 32;
const { render, scriptOf } = lifetimes;

const options = program
  .name('npm run differential --')
  .description('Compares dtor with real PHP on generated programs, and shrinks the first that they disagree on.')
  .option('--count <n>', 'how many programs to run', wholeNumber, 1000)
  .option('--seed <s>', 'the seed of the first program; each next one adds 1', wholeNumber, 1)
  .addOption(
    new Option('--php <version>', "the version of PHP, and of dtor's profile").choices(VERSIONS).default('8.5'),
  )
  .addOption(new Option('--kind <kind>', 'what the programs print').choices(Object.keys(KINDS)).default('lifetimes'))
  .option('--all-tiers', 'run each program in every tier, not in the one that its seed picks')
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

async function runAll(compareIn) {
  const tally = {};
  for (let seed = options.seed; seed < options.seed + options.count; seed++) {
    const warmUps = options.allTiers ? undefined : [SHORT_WARM_UPS[seed % TIER_CYCLE]];
    const run = (statements) => compareIn(statements, warmUps);
    const { verdict } = await run(generateProgram(seed));
    tally[verdict] = (tally[verdict] ?? 0) + 1;
    if (verdict === 'agrees') continue;
    console.log(`Seed ${seed}: ${verdict}`);
    if (verdict.startsWith('php ')) continue;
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
} else if (isMainThread) {
  // The main thread's stack has too little room for callbacks that nest.
  const worker = new Worker(new URL(import.meta.url), { argv: process.argv.slice(2), resourceLimits });
  worker.on('exit', (status) => (process.exitCode = status));
} else {
  const php = findOrFetchProgram(`php${version}`) ?? program.error(describeMissing(`php${version}`));
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtor-differential-')));
  const script = join(folder, 'program.php');
  const forking = canFork(php) ? new ForkingPhp(php, script) : undefined;
  try {
    await runAll((statements, warmUps) => compare(php, script, statements, version, { warmUps, forking }));
  } finally {
    forking?.close();
    rmSync(folder, { recursive: true });
  }
}
