// npm run differential:notebooks -- --count N --seed S
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { program } from 'commander';
import { createTwoFilesPatch } from 'diff';
import { describeMissing, findOrFetchProgram } from '../support/programs.mjs';
import { compareNotebook } from './notebooks.mjs';
import { wholeNumber } from './options.mjs';

const options = program
  .name('npm run differential:notebooks --')
  .description('Edits and runs generated notebooks at random, and compares each with its script.')
  .option('--count <n>', 'how many notebooks to run', wholeNumber, 1000)
  .option('--seed <s>', 'the seed of the first notebook; each next one adds 1', wholeNumber, 1)
  .option('--keep-going', 'list every seed that fails, and show none')
  .parse()
  .opts();

const php = findOrFetchProgram('php8.5') ?? program.error(describeMissing('php8.5'));
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtor-notebooks-')));
const tally = {};
try {
  for (let seed = options.seed; seed < options.seed + options.count; seed++) {
    const { judge, expected, actual, cells } = await compareNotebook(php, folder, seed).catch((cause) => {
      throw new Error(`Seed ${seed}`, { cause });
    });
    const verdict =
      expected === null ? 'php crashed' : `${expected === actual ? 'agrees with' : 'differs from'} ${judge}`;
    tally[verdict] = (tally[verdict] ?? 0) + 1;
    if (expected === null || expected === actual) continue;
    console.log(`Seed ${seed}: ${verdict}`);
    process.exitCode = 1;
    if (options.keepGoing) continue;
    console.log(`${cells.join('\n// next cell\n')}\n${createTwoFilesPatch(judge, 'dtor', expected, actual)}`);
    break;
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.log(
  Object.entries(tally)
    .map(([verdict, count]) => `${verdict}: ${count}`)
    .join(', '),
);
