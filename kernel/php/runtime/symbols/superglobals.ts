import { PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { float, retain, type Value } from '../../values/value.ts';
import { declareIni, INI_PERDIR, INI_SYSTEM, iniBool, iniString } from '../ini.ts';
import { request, requestState } from '../request.ts';

const SUPERGLOBALS = new Set([
  'GLOBALS',
  '_GET',
  '_POST',
  '_COOKIE',
  '_FILES',
  '_SERVER',
  '_ENV',
  '_REQUEST',
  '_SESSION',
]);

declareIni({
  auto_globals_jit: { default: '1', access: INI_SYSTEM | INI_PERDIR },
  variables_order: { default: 'EGPCS', access: INI_SYSTEM | INI_PERDIR },
});

/** Whether the superglobal with this first letter gets any content. */
function isFilled(letter: 'E' | 'S'): boolean {
  return iniString('variables_order').toUpperCase().includes(letter);
}

export function isSuperglobal(name: string): boolean {
  return SUPERGLOBALS.has(name);
}

function environmentArray(): PhpArray {
  const array = new PhpArray();
  for (const [name, value] of request.host.environment()) array.exchange(stringKey(name), value);
  return array;
}

/** The value is owned. */
function declareGlobal(name: string, value: Value): void {
  request.globals.findOrAdd(name).value = value;
  if (request.interactive) request.globals.mention(name);
}

/** These two come into being when code that mentions them is first compiled. */
export function ensureSuperglobal(name: string): void {
  if ((name === '_ENV' || name === '_REQUEST') && request.globals.find(name) === undefined) {
    request.globals.findOrAdd(name).value = name === '_ENV' && isFilled('E') ? environmentArray() : new PhpArray();
  }
}

/** As it was given, whatever the script does to `$argv`. */
export const commandLine = requestState(() => ({ words: [] as string[] }));

export function declareSuperglobals(file: string, args: string[]): void {
  commandLine().words = [file, ...args];
  const argv = new PhpArray([file, ...args]);
  const server = isFilled('S') ? environmentArray() : new PhpArray();
  const details = {
    PHP_SELF: file,
    SCRIPT_NAME: file,
    SCRIPT_FILENAME: file,
    PATH_TRANSLATED: file,
    DOCUMENT_ROOT: '',
    REQUEST_TIME_FLOAT: float(request.startedAt),
    REQUEST_TIME: Math.floor(request.startedAt),
    argv,
    argc: argv.size,
  };
  if (isFilled('S')) for (const [name, value] of Object.entries(details)) server.exchange(name, retain(value));
  const declareInputs = (): void => {
    for (const name of ['_GET', '_POST', '_COOKIE', '_FILES']) declareGlobal(name, new PhpArray());
  };
  if (!request.profile.declaresArgvFirst) declareInputs();
  declareGlobal('argv', argv);
  declareGlobal('argc', argv.size);
  if (request.profile.declaresArgvFirst) declareInputs();
  declareGlobal('_SERVER', server);
  if (!iniBool('auto_globals_jit')) ['_ENV', '_REQUEST'].forEach(ensureSuperglobal);
}
