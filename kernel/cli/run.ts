// `dtor run`. Its options end at the script's name, as those of `php` do, so they are read here by hand.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { splitSetting } from '../php/runtime/ini-setting.ts';
import { describeUnknownVersion, findVersion, type Version, VERSIONS } from '../php/runtime/versions/profiles.ts';
import { startScriptWorker } from './script-worker.ts';

export interface RunJob {
  file: string;
  source: string;
  args: string[];
  ini: [string, string][];
  version: Version;
  dump?: string;
}

const USAGE = 'Usage: dtor run [--php VERSION] [-d KEY=VALUE]... [--dump FUNCTION] FILE [ARGS]';

function parseVersion(text: string | undefined): Version {
  if (text === undefined) throw new Error(`--php needs one of ${VERSIONS.join(', ')}`);
  const version = findVersion(text);
  if (version === undefined) throw new Error(describeUnknownVersion(text));
  return version;
}

function parseSetting(text: string | undefined): [string, string] {
  if (text === undefined) throw new Error(`-d needs KEY=VALUE\n${USAGE}`);
  return splitSetting(text);
}

function parseArguments(argv: string[]): Omit<RunJob, 'source'> {
  const rest = [...argv];
  const ini: RunJob['ini'] = [];
  let version: Version = '8.5';
  let dump: string | undefined;
  while (rest[0]?.startsWith('-')) {
    const option = rest.shift()!;
    if (option === '--') break;
    if (option === '--php' || option.startsWith('--php=')) {
      version = parseVersion(option.slice('--php='.length) || rest.shift());
    } else if (option === '--dump' || option.startsWith('--dump=')) {
      dump = option.slice('--dump='.length) || rest.shift();
    } else if (option.startsWith('-d')) ini.push(parseSetting(option.slice(2) || rest.shift()));
    // `-n` skips php.ini, which dtor never reads, and `-f` only announces the file.
    else if (option !== '-n' && option !== '-f') throw new Error(`Unknown option ${option}\n${USAGE}`);
  }
  if (rest.length === 0) throw new Error(`No script was given\n${USAGE}`);
  return { file: rest[0], args: rest.slice(1), ini, version, dump };
}

export async function runCommand(argv: string[]): Promise<number> {
  if (argv[0] === '--help' || argv[0] === '-h') {
    console.log(USAGE);
    return 0;
  }
  const options = parseArguments(argv);
  let source: string;
  try {
    source = readFileSync(options.file, 'latin1');
  } catch {
    console.log(`Could not open input file: ${options.file}`);
    return 1;
  }
  const worker = startScriptWorker(['run-worker'], { ...options, source } satisfies RunJob);
  const [status] = (await once(worker, 'exit')) as [number];
  return status;
}
