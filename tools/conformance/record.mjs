// `npm run cases:record`: writes what real PHP prints for each script beside it.
import { realpathSync, writeFileSync } from 'node:fs';
import { Option, program } from 'commander';
import { describeMissing, findOrFetchProgram } from '../support/programs.mjs';
import { expectationFile } from './cases.mjs';
import { outputOfRealPhp } from './real-php.mjs';

program
  .name('npm run cases:record --')
  .argument('<script...>')
  .addOption(
    new Option('--php <version>', 'an older version writes NAME.VERSION.out')
      .choices(['7.4', '8.2', '8.5'])
      .default('8.5'),
  )
  .parse();

const version = program.opts().php;
const php = findOrFetchProgram(`php${version}`) ?? program.error(describeMissing(`php${version}`));
for (const script of program.args) {
  if (!script.endsWith('.php')) program.error(`${script} is not a .php file`);
  const output = await outputOfRealPhp(php, realpathSync(script));
  writeFileSync(expectationFile(script, version === '8.5' ? 'out' : `${version}.out`), output, 'latin1');
}
