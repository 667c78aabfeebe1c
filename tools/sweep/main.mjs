// npm run sweep: gives each built-in a huge string or array. See docs/builtins.md.
import { Command } from 'commander';
import { Sweep } from './sweep.mjs';

const SLOWEST_MILLISECONDS = 2000;

const options = new Command('npm run sweep --')
  .option('--only <regex>', 'run the cases whose "shape: code" matches', (text) => new RegExp(text), /^/)
  .option('--patience <ms>', 'interrupt a case after this much work', Number, 50)
  .option('--timeout <seconds>', 'end an engine that has not answered after this much CPU time', Number, 20)
  .option('--verbose', 'print every case')
  .parse()
  .opts();

/** On a busy machine the wall clock overstates a wait. CPU time does when the collector's threads work side by side. */
const waitOf = ({ deaf }) => (deaf === undefined ? 0 : Math.min(deaf.wall, deaf.cpu));

function verdictOf(result) {
  if (!result.survived) return 'LOST';
  if (result.ending.startsWith('InternalError')) return 'FAULT';
  return waitOf(result) > SLOWEST_MILLISECONDS ? 'SLOW' : 'ok';
}

function describe(name, result) {
  const { deaf, milliseconds, ending } = result;
  const times =
    deaf && `${Math.round(milliseconds)} ms, deaf for ${Math.round(deaf.wall)} (CPU ${Math.round(deaf.cpu)}), `;
  return `${verdictOf(result).padEnd(5)} ${name}  [${times ?? ''}${JSON.stringify(ending.slice(0, 100))}]`;
}

const sweep = new Sweep();
process.on('exit', () => sweep.close());
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

const limits = { patience: options.patience, seconds: options.timeout + options.patience / 1000 };
const counts = { ok: 0, LOST: 0, FAULT: 0, SLOW: 0 };
let slowest = null;
for (const each of await sweep.cases()) {
  const name = `${each.shape}: ${each.code}`;
  if (!options.only.test(name)) continue;
  const result = await sweep.attempt(each, limits);
  counts[verdictOf(result)]++;
  if (slowest === null || waitOf(result) > waitOf(slowest.result)) slowest = { name, result };
  if (options.verbose || verdictOf(result) !== 'ok') console.log(describe(name, result));
}
if (slowest !== null) console.log(`The longest wait: ${describe(slowest.name, slowest.result)}`);
console.log(
  `${counts.ok} passed, ${counts.LOST} lost the variables, ${counts.FAULT} met a fault in dtor, ` +
    `${counts.SLOW} were deaf to an interrupt for over 2 s, in ${Math.round(performance.now() / 1000)} s.`,
);
process.exit(slowest !== null && counts.LOST + counts.FAULT + counts.SLOW === 0 ? 0 : 1);
