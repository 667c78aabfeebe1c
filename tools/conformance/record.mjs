// `npm run cases:record`: writes what real PHP prints for each script beside it, or for each script of a list in it.
import { realpathSync, rmSync, writeFileSync } from 'node:fs';
import { Option, program } from 'commander';
import { requirePhps, VERSIONS } from '../support/programs.mjs';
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

async function recordScripts(scripts, versions) {
  const outputs = new Map();
  for (const [version, php] of requirePhps(versions)) {
    for (const script of scripts) outputs.set(`${version} ${script}`, await outputOfRealPhp(php, realpathSync(script)));
  }
  for (const script of scripts) {
    versions.forEach((version, at) => {
      const [output, newer] = [version, versions[at + 1]].map((each) => outputs.get(`${each} ${script}`));
      const file = expectationFile(script, suffixOf(version));
      if (output !== newer || ALWAYS_WRITTEN.includes(version)) writeFileSync(file, output, 'latin1');
      else rmSync(file, { force: true });
    });
  }
}

const { php } = program.opts();
const [lists, scripts] = ['.txt', '.php'].map((ending) => program.args.filter((file) => file.endsWith(ending)));
if (lists.length + scripts.length < program.args.length) program.error('Each file must be a .php or a .txt file');
if (scripts.length > 0) await recordScripts(scripts, php === 'all' ? VERSIONS : [php]);
for (const list of lists) await recordList(list);
