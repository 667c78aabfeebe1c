// From a data source name to a connection.
import { deprecated, throwingWarnings } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { startupIni } from '../../runtime/ini.ts';
import { argumentError } from '../../runtime/natives/argument-errors.ts';
import { toInt } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { upToNul } from '../../runtime/symbols/names.ts';
import type { PhpArray } from '../../values/array.ts';
import { parseNumeric } from '../../values/numbers.ts';
import type { PhpObject } from '../../values/object.ts';
import { withStream } from '../standard/streams/opening.ts';
import { intOptionIn, optionIn, setAttribute } from './attributes.ts';
import { Connection, connections, PdoState } from './connection.ts';
import { ATTR, ERRMODE, SQLITE_ATTR } from './constants.ts';
import { OPEN_CREATE, OPEN_READ_WRITE } from './sqlite/api.ts';
import { textIn } from './values.ts';

const DRIVER = 'sqlite:';
const LONGEST_STORED_SOURCE = 511;
const ONLY_SQLITE =
  "dtor's PDO has only the SQLite driver, on which connections, statements and transactions live and end by the same " +
  "rules. Try new PDO('sqlite::memory:'), or new PDO('sqlite:app.db') for a file.";

function invalidSource(text: string): Error {
  return argumentError('PDOException', 1, `must be a valid data source ${text}`);
}

function sourceInIni(alias: string): string {
  const setting = `pdo.dsn.${alias}`;
  const source = startupIni().given.get(setting);
  if (source === undefined) throw invalidSource('name');
  if (!source.includes(':')) throw phpError('PDOException', `invalid data source name (via INI: ${setting})`);
  return source;
}

function sourceInFile(url: string): string {
  if (request.profile.deprecatesDataSourceFiles) {
    deprecated(
      'Looking up the DSN from a URI is deprecated due to possible security concerns with DSNs coming from remote URIs',
    );
  }
  const source = withStream(url, 'rb', {}, (stream) => stream.readLine(LONGEST_STORED_SOURCE));
  if (!source) throw invalidSource('URI');
  if (!source.includes(':')) throw invalidSource('name (via URI)');
  return source;
}

/** Follows an alias or a `uri:`, and makes sure that the driver is SQLite. */
export function resolveSource(dsn: string): string {
  const given = upToNul(dsn);
  const named = given.includes(':') ? given : sourceInIni(given);
  const source = named.startsWith('uri:') ? sourceInFile(named.slice('uri:'.length)) : named;
  if (source.startsWith(DRIVER)) return source;
  request.host.display?.({ kind: 'remark', text: ONLY_SQLITE });
  throw phpError('PDOException', 'could not find driver');
}

/** Null unless the options ask for a persistent connection. */
function persistentKey(identity: string, options: PhpArray | null): string | null {
  const value = optionIn(options, ATTR.PERSISTENT) ?? null;
  const text = textIn(value);
  if (text && parseNumeric(text) === undefined) return `${identity}:${text}`;
  return toInt(value) === 0 ? null : identity;
}

/** This build of SQLite has no shared cache, but its `memdb` file system shares a database in memory too. */
function nameToOpen(name: string): string {
  const [, path, query] = /^file:([^?#]*)\?([^#]*)/.exec(name) ?? [];
  const parameters = new URLSearchParams(query);
  const isInMemory = path === ':memory:' || parameters.get('mode') === 'memory';
  return isInMemory && parameters.get('cache') === 'shared' ? `file:/shared/${path}?vfs=memdb` : name;
}

function open(source: string, key: string | null, options: PhpArray | null): Connection {
  const flags = intOptionIn(options, SQLITE_ATTR.OPEN_FLAGS, OPEN_READ_WRITE | OPEN_CREATE);
  const connection = new Connection(source, nameToOpen(source.slice(DRIVER.length)), flags);
  connection.persistentKey = key;
  if (key !== null) connections().persistent.set(key, connection);
  return connection;
}

export function connect(
  object: PhpObject,
  source: string,
  credentials: (string | null)[],
  options: PhpArray | null,
): void {
  const key = persistentKey([source, ...credentials].join(':'), options);
  const connection = (key === null ? undefined : connections().persistent.get(key)) ?? open(source, key, options);
  connection.owner = object;
  ((object.native ??= new PdoState()) as PdoState).connections.push(connection);
  const usualMode = request.profile.pdoThrowsByDefault ? ERRMODE.EXCEPTION : ERRMODE.SILENT;
  connection.errorMode = intOptionIn(options, ATTR.ERRMODE, usualMode);
  throwingWarnings('PDOException', () => {
    for (const [attribute, value] of options?.entries() ?? []) {
      // PHP blames the third argument, although the options are the fourth.
      if (typeof attribute === 'number') setAttribute(connection, attribute, value, 3);
    }
  });
}
