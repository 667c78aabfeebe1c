// `npm run docs:history`: runs each rule's script on ten real PHPs, and writes the table of the tutorial on versions.
// With --verbose, it shows what a version prints where a rule does not hold.
import { readFileSync, writeFileSync } from 'node:fs';
import { resultOfRealPhp } from '../conformance/real-php.mjs';
import { requirePhps, VERSIONS } from '../support/programs.mjs';
import { RULES, SETTINGS } from './rules.mjs';

const RUN = ['5.2', '7.2', '7.3', ...VERSIONS];
const TUTORIAL = new URL('../../notebooks/13-php-versions.ipynb', import.meta.url);
const flags = SETTINGS.flatMap(([name, value]) => ['-d', `${name}=${value}`]);

async function outputsOf(version, php) {
  const outputs = [];
  for (const { script } of RULES) {
    const result = await resultOfRealPhp(php, script, flags);
    if (result === null || result.output.includes('Parse error')) {
      throw new Error(`PHP ${version} cannot run ${script}`);
    }
    outputs.push(result.output);
  }
  return outputs;
}

const outputs = new Map();
for (const [version, php] of requirePhps(RUN)) outputs.set(version, await outputsOf(version, php));

const rows = RULES.map(({ text }, index) => {
  const printed = RUN.map((version) => outputs.get(version)[index]);
  const holds = printed.map((output) => output === printed.at(-1));
  if (process.argv.includes('--verbose') && holds.includes(false)) {
    console.log(text, Object.fromEntries(printed.map((output, at) => [output, `up to ${RUN[at]}`])));
  }
  return {
    line: `| ${text} | ${holds.map((each) => (each ? '✓' : '–')).join(' | ')} |`,
    last: holds.lastIndexOf(false),
  };
});
// The newest rule comes first, so that those that changed are near the heading.
const table = [
  `| Rule | ${RUN.join(' | ')} |`,
  `|:--|${':-:|'.repeat(RUN.length)}`,
  ...rows.toSorted((one, other) => other.last - one.last).map(({ line }) => line),
];

const notebook = JSON.parse(readFileSync(TUTORIAL, 'utf8'));
notebook.cells.find(({ id }) => id === 'history-table').source = table.join('\n').split(/(?<=\n)/);
writeFileSync(TUTORIAL, `${JSON.stringify(notebook, null, 1)}\n`);
