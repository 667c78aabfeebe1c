// Finding and running the user's own PHP.
import { spawn } from 'node:child_process';
import { basename, delimiter, resolve as resolvePath } from 'node:path';
import { oneLine } from '../../inspect/labels.ts';
import { request } from '../../php/runtime/request.ts';
import type { Version } from '../../php/runtime/versions/profiles.ts';
import { decodeUtf8 } from '../../php/values/bytes.ts';
import { isOfVersion, type RealPhp } from '../../magics/scripts/verifier.ts';
import { ASKING_SETTINGS, extensionSettings, EXTENSIONS_QUESTION } from './php-extensions.ts';
import { MAX_OUTPUT_BYTES, type ScriptRun, Stopped, tooMuchOutput, watchdog } from '../../magics/scripts/run-apart.ts';

/** dtor's own defaults, whatever php.ini says. */
const SETTINGS = [
  'display_errors=1',
  'error_reporting=-1',
  'html_errors=0',
  'log_errors=0',
  'memory_limit=1G',
  'include_path=.:',
  'date.timezone=UTC',
];
const POLL_MILLISECONDS = 20;
const PROBE_SECONDS = 10;

export interface Launch {
  folder: string;
  settings: string[];
  seconds: number;
}

/** It has no input, and what it writes to stderr is dropped. */
function spawnPhp(binary: string, args: string[], { folder, settings, seconds }: Launch): Promise<ScriptRun> {
  const watch = watchdog(seconds);
  return new Promise((resolve, reject) => {
    const flags = settings.flatMap((setting) => ['-d', setting]);
    const child = spawn(binary, [...flags, ...args], { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
    let output = '';
    let failure: Error | null = null;
    // The answer waits for its end, so that it writes nothing more while its folder is removed.
    const giveUp = (error: Error): void => {
      failure ??= error;
      clearInterval(timer);
      child.kill('SIGKILL');
      child.stdout.destroy();
    };
    const timer = setInterval(() => {
      try {
        watch();
      } catch (error) {
        giveUp(error as Error);
      }
    }, POLL_MILLISECONDS);
    child.stdout.setEncoding('latin1').on('data', (bytes: string) => {
      if ((output += bytes).length > MAX_OUTPUT_BYTES) giveUp(tooMuchOutput());
    });
    child.on('error', (error: NodeJS.ErrnoException) => giveUp(new Stopped(`could not be started (${error.code})`)));
    child.on('close', (status, signal) => {
      clearInterval(timer);
      if (failure !== null) reject(failure);
      else if (status === null) reject(new Stopped(`was ended by ${signal}`));
      else resolve({ output, status });
    });
  });
}

export function runOnPhp(php: RealPhp, script: string, launch: Launch): Promise<ScriptRun> {
  const settings = [...php.extensions, ...SETTINGS, ...launch.settings];
  return spawnPhp(php.binary, ['-n', script], { ...launch, settings });
}

/** What it prints, which is nothing if it does not run. */
async function ask(binary: string, args: string[], settings: string[]): Promise<string> {
  try {
    const folder = decodeUtf8(request.host.workingFolder);
    return decodeUtf8((await spawnPhp(binary, args, { folder, settings, seconds: PROBE_SECONDS })).output);
  } catch (error) {
    if (error instanceof Stopped || (error as NodeJS.ErrnoException).code !== undefined) return '';
    throw error;
  }
}

async function identify(name: string): Promise<RealPhp | null> {
  // Scripts run in another folder.
  const binary = basename(name) === name ? name : resolvePath(decodeUtf8(request.host.workingFolder), name);
  const bare = await ask(binary, ['-n', '-r', 'echo PHP_VERSION, ",", implode(",", get_loaded_extensions());'], []);
  const version = /^\d+\.\d+\.\d+/.exec(bare)?.[0];
  if (version === undefined) return null;
  const answer = await ask(binary, ['-r', EXTENSIONS_QUESTION], ASKING_SETTINGS);
  return { binary, version, extensions: extensionSettings(answer, bare.toLowerCase().split(',')) };
}

/**
 * The first of the right version; failing that, the first that runs; failing that, a clause that says what was tried.
 */
export async function findRealPhp(version: Version, given: string | undefined): Promise<RealPhp | string> {
  const configured = given === undefined ? (process.env.DTOR_PHP ?? '').split(delimiter).filter(Boolean) : [given];
  let other: RealPhp | null = null;
  for (const binary of configured.length > 0
    ? configured
    : ['php', `php${version}`, `php${version.replace('.', '')}`]) {
    const php = await identify(binary);
    if (php !== null && isOfVersion(php, version)) return php;
    other ??= php;
  }
  if (other !== null) return other;
  if (configured.length === 0) return 'there is no php on PATH. Install PHP, or name it with --php or DTOR_PHP';
  const tried = configured.map((binary) => oneLine(binary)).join(' or ');
  return `no PHP runs as ${tried}${given === undefined ? ' (from DTOR_PHP)' : ''}`;
}
