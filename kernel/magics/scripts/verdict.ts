// Runs a script on dtor and on real PHP, and decides what their outputs show.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Version } from '../../php/runtime/versions.ts';
import { VERSIONS } from '../../php/runtime/versions.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { mapToCells, relate, SCRIPT_NAME } from './positions.ts';
import { findRealPhp, isOfVersion, runRealPhp } from './real-php.ts';
import type { RealPhp } from './real-php.ts';
import { runApart, Stopped } from './run-apart.ts';
import type { ScriptRun } from './run-apart.ts';
import type { Written } from './script-writer.ts';

const UNSEEDED = /\b(?:mt_rand|rand|shuffle|str_shuffle|array_rand)(?=\s*\()/i;
const SEED = /\b(?:mt_)?srand\s*\(\s*[^\s)]/i;
const VOLATILE: [what: string, calls: RegExp][] = [
  ['randomness', /\b(?:random_int|random_bytes|lcg_value|uniqid|tempnam|session_create_id|password_hash)(?=\s*\()/i],
  ['the clock', /\b(?:time|microtime|hrtime|gettimeofday)(?=\s*\()|\b(?:date|gmdate)(?=\s*\([^,()]*\))/i],
  ['the process', /\b(?:getmypid|memory_get_usage|memory_get_peak_usage|getrusage)(?=\s*\()/i],
];

export interface Subject extends Written {
  version: Version;
  /** Why the script cannot stand for the notebook, as clauses. */
  obstacles: string[];
  /**
   * What the notebook printed for it. That is `all` of it, or all `beforeShutdown`; after an error, the notebook and a script part ways.
   * Null if it only ever ran as a script.
   */
  shown: { output: string; extent: 'all' | 'beforeShutdown' | 'pastError' } | null;
}

/** Positions are those of cells. */
export interface Side extends ScriptRun { name: string }

export interface Verdict {
  /** Null where the two cannot be compared, and `reason` is a clause that says why. */
  agrees: boolean | null;
  reason: string | null;
  php: RealPhp | null;
  /** What was compared. */
  sides: [Side, Side] | null;
}

export interface VerifyOptions { binary: string | undefined; seconds: number }

function volatileCall(source: string): string | null {
  const kinds: typeof VOLATILE = SEED.test(source) ? VOLATILE : [['randomness', UNSEEDED], ...VOLATILE];
  const found = kinds.map(([what, calls]) => ({ what, name: calls.exec(source)?.[0] })).find(({ name }) => name !== undefined);
  return found === undefined ? null : `the script calls ${found.name}(), so what it prints can depend on ${found.what}`;
}

function standsForNotebook({ output }: ScriptRun, { shown, origins }: Subject): boolean {
  if (shown === null) return true;
  const relation = relate(output, shown.output, origins);
  if (relation === 'same' || (relation === 'longer' && shown.extent !== 'all')) return true;
  const error = output.search(/\n(?:Fatal|Parse) error: /);
  return shown.extent === 'pastError' && error >= 0 && relate(output.slice(0, error), shown.output, origins) !== 'different';
}

function otherVersion(php: RealPhp, version: Version): string {
  const modelled = VERSIONS.find((known) => isOfVersion(php, known));
  const advice = `Name a PHP ${version} with --php${modelled === undefined ? '' : `, or switch with %php ${modelled}`}`;
  return `this ran as PHP ${version}, and the php found is another version, ${php.version}. ${advice}`;
}

function missingExtension(ours: ScriptRun, real: ScriptRun): string | null {
  const [message, name] = /Call to undefined function (?:\w+\\)*((?:mb_|ctype_|iconv|json_|session_|readline)\w*)\(\)/.exec(real.output) ?? [];
  return message === undefined || ours.output.includes(message) ? null : `that php has no ${name}(): it runs without php.ini, which loads extensions`;
}

function judge(subject: Subject, php: RealPhp, ours: Side, real: Side): Omit<Verdict, 'php'> {
  const sides: Verdict['sides'] = [ours, real];
  if (!isOfVersion(php, subject.version)) return { agrees: null, reason: otherVersion(php, subject.version), sides };
  const isFaithful = standsForNotebook(ours, subject);
  if (isFaithful && ours.output === real.output && ours.status === real.status) return { agrees: true, reason: null, sides };
  const reason = volatileCall(subject.source) ?? missingExtension(ours, real);
  if (isFaithful) return { agrees: reason === null ? false : null, reason, sides };
  return {
    agrees: null,
    reason: reason ?? 'as one script, the cells print something else than they did here. They may depend on chance, the clock, '
      + 'files that have changed since, or on being compiled one by one',
    sides: [{ ...ours, name: 'the notebook', output: subject.shown!.output }, { ...ours, name: 'the script' }],
  };
}

/** dtor goes first and changes no file, so both start from the same files. */
async function runBoth(subject: Subject, php: RealPhp, path: string, seconds: number): Promise<Omit<Verdict, 'php'>> {
  const file = encodeUtf8(path);
  const side = (name: string, { output, status }: ScriptRun): Side => ({ name, status, output: mapToCells(output, file, subject.origins) });
  let runner = 'dtor';
  try {
    const ours = runApart({ source: subject.source, version: subject.version, file }, seconds);
    if (ours.effects.some(({ action }) => action === 'read')) return { agrees: null, reason: 'the script reads input', sides: null };
    runner = `PHP ${php.version}`;
    return judge(subject, php, side('dtor', ours), side(runner, await runRealPhp(php.binary, [path], seconds)));
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    return { agrees: null, reason: `on ${runner}, the script ${error.message}`, sides: null };
  }
}

export async function verifyScript(subject: Subject, { binary, seconds }: VerifyOptions): Promise<Verdict> {
  if (subject.obstacles.length > 0) return { agrees: null, reason: subject.obstacles[0], php: null, sides: null };
  const php = await findRealPhp(subject.version, binary);
  if (typeof php === 'string') return { agrees: null, reason: php, php: null, sides: null };
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtor-')));
  try {
    const path = join(folder, SCRIPT_NAME);
    writeFileSync(path, subject.source, 'latin1');
    return { php, ...await runBoth(subject, php, path, seconds) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
