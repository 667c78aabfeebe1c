// Runs a script on dtor and on real PHP, and decides what their outputs show.
import { CannotCopy } from '../scratch/scratch-copy.ts';
import { type Version, VERSIONS } from '../../php/runtime/versions/profiles.ts';
import { withoutValue } from '../../magics/scripts/compared-script.ts';
import { guardMetIn, guardSeenIn } from './guard.ts';
import { relate } from './positions.ts';
import {
  isOfVersion,
  type RealPhp,
  type Side,
  type Subject,
  type Verdict,
  type VerifyOptions,
} from '../../magics/scripts/verifier.ts';
import type { ScriptRun } from '../../magics/scripts/run-apart.ts';
import { NotRun, runInPlace, runOnCopy, type Runs } from './runs.ts';

const IN_PLACE_ADVICE = '--in-place runs it on the real files, side effects included';
const UNSEEDED = /\b(?:mt_rand|rand|shuffle|str_shuffle|array_rand)(?=\s*\()/i;
const SEED = /\b(?:mt_)?srand\s*\(\s*[^\s)]/i;
const VOLATILE: [what: string, calls: RegExp][] = [
  ['randomness', /\b(?:random_int|random_bytes|lcg_value|uniqid|tempnam|session_create_id|password_hash)(?=\s*\()/i],
  ['the clock', /\b(?:time|microtime|hrtime|gettimeofday)(?=\s*\()|\b(?:date|gmdate)(?=\s*\([^,()]*\))/i],
  ['the process', /\b(?:getmypid|memory_get_usage|memory_get_peak_usage|getrusage)(?=\s*\()/i],
];

function volatileCall(source: string): string | null {
  const kinds: typeof VOLATILE = SEED.test(source) ? VOLATILE : [['randomness', UNSEEDED], ...VOLATILE];
  const found = kinds
    .map(([what, calls]) => ({ what, name: calls.exec(source)?.[0] }))
    .find(({ name }) => name !== undefined);
  return found === undefined ? null : `the script calls ${found.name}(), so what it prints can depend on ${found.what}`;
}

function standsForNotebook(output: string, { shown }: Subject, origins: Runs['origins']): boolean {
  const relation = relate(output, shown.output, origins);
  if (relation === 'same' || (relation === 'longer' && shown.extent !== 'all')) return true;
  const error = output.search(/\n(?:Fatal|Parse) error: /);
  return (
    shown.extent === 'pastError' && error >= 0 && relate(output.slice(0, error), shown.output, origins) !== 'different'
  );
}

function otherVersion(php: RealPhp, version: Version): string {
  const modelled = VERSIONS.find((known) => isOfVersion(php, known));
  const advice = `Name a PHP ${version} with --php${modelled === undefined ? '' : `, or switch with %php ${modelled}`}`;
  return `this ran as PHP ${version}, and the php found is another version, ${php.version}. ${advice}`;
}

function missingExtension(ours: ScriptRun, real: ScriptRun): string | null {
  const [message, name] =
    /Call to undefined function (?:\w+\\)*((?:mb_|ctype_|iconv|json_|session_|readline)\w*)\(\)/.exec(real.output) ??
    [];
  return message === undefined || ours.output.includes(message)
    ? null
    : `that php has no ${name}(): it lacks the extension`;
}

function judge(subject: Subject, php: RealPhp, { source, origins, ours, real }: Runs): Omit<Verdict, 'php'> {
  const sides: Verdict['sides'] = [ours, real];
  if (!isOfVersion(php, subject.version)) return { agrees: null, reason: otherVersion(php, subject.version), sides };
  const isFaithful = withoutValue(ours.output).some((output) => standsForNotebook(output, subject, origins));
  if (isFaithful && ours.output === real.output && ours.status === real.status) {
    return { agrees: true, reason: null, sides };
  }
  const reason = volatileCall(source) ?? missingExtension(ours, real);
  if (isFaithful) return { agrees: reason === null ? false : null, reason, sides };
  return {
    agrees: null,
    reason:
      reason ??
      'as one script, the cells print something else than they did here. They may depend on chance, the clock, ' +
        'where their files are, files that were changed from outside, or on being compiled one by one',
    sides: [
      { ...ours, name: 'the notebook', output: subject.shown.output },
      { ...ours, name: 'the script' },
    ],
  };
}

/** A clause, if the outputs may differ only because PHP ran on a copy. */
function faultOfCopy({ source, ours, real }: Runs): string | null {
  const misses = ({ output }: Side): number => output.split('No such file or directory').length;
  const isMissing = misses(real) > misses(ours);
  return (
    guardMetIn(real.output) ??
    guardSeenIn(source) ??
    (isMissing ? 'on PHP, the script goes for a file that the scratch copy lacks' : null)
  );
}

async function judgeOnCopy(subject: Subject, php: RealPhp, seconds: number): Promise<Omit<Verdict, 'php'>> {
  const first = judge(subject, php, await runOnCopy(subject, php, seconds, false));
  if (first.agrees !== false) return first;
  // PHP may have taken another branch, as a polyfill makes it, and have missed a file that dtor never touched.
  const runs = await runOnCopy(subject, php, seconds, true);
  const second = judge(subject, php, runs);
  const fault = second.agrees === false ? faultOfCopy(runs) : null;
  return fault === null ? second : { ...second, agrees: null, reason: `${fault}. ${IN_PLACE_ADVICE}` };
}

export async function verifyScript(
  subject: Subject,
  php: RealPhp | string,
  { seconds, inPlace }: VerifyOptions,
): Promise<Verdict> {
  if (subject.obstacles.length > 0) return { agrees: null, reason: subject.obstacles[0], php: null, sides: null };
  if (typeof php === 'string') return { agrees: null, reason: php, php: null, sides: null };
  try {
    if (inPlace) return { php, ...judge(subject, php, await runInPlace(subject, php, seconds)) };
    return { php, ...(await judgeOnCopy(subject, php, seconds)) };
  } catch (error) {
    if (error instanceof CannotCopy) {
      return { agrees: null, reason: `${error.message}. ${IN_PLACE_ADVICE}`, php, sides: null };
    }
    if (error instanceof NotRun) return { agrees: null, reason: error.message, php, sides: null };
    throw error;
  }
}
