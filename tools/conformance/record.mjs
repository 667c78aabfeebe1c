// `npm run cases:record`: writes what real PHP prints for each script beside it, or for each script of a list in it.
import { realpathSync, rmSync, writeFileSync } from 'node:fs';
import { Option, program } from 'commander';
import { requirePhp, VERSIONS } from '../support/programs.mjs';
import { expectationFile, suffixOf } from './cases.mjs';
import { outputOfRealPhp } from './real-php.mjs';
import { recordList } from './recorded-list.mjs';

/** The tests run the real PHPs of these versions against their files, so a script has those even if they repeat. */
const ALWAYS_WRITTEN = ['7.4', '8.2', '8.5'];

program
  .name('npm run cases:record --')
  .argument('<file...>', 'a .php script, or a .txt list of one-line scripts')
  .addOption(
    new Option('--php <version>', 'an older version writes NAME.VERSION.out')
      .choices([...VERSIONS, 'all'])
      .default('8.5'),
  )
  .parse();

async function recordScript(script, versions) {
  let newer;
  for (const version of versions.toReversed()) {
    const output = await outputOfRealPhp(requirePhp(version), realpathSync(script));
    const file = expectationFile(script, suffixOf(version));
    if (output !== newer || ALWAYS_WRITTEN.includes(version)) writeFileSync(file, output, 'latin1');
    else rmSync(file, { force: true });
    newer = output;
  }
}

const { php } = program.opts();
for (const file of program.args) {
  if (file.endsWith('.txt')) await recordList(file);
  else if (file.endsWith('.php')) await recordScript(file, php === 'all' ? VERSIONS : [php]);
  else program.error(`${file} is neither a .php nor a .txt file`);
}
