// The constants of PDO and Pdo\Sqlite, by their prefixes.

export const PARAM = { NULL: 0, BOOL: 5, INT: 1, STR: 2, LOB: 3, STMT: 4 } as const;

export const FETCH = {
  DEFAULT: 0,
  LAZY: 1,
  ASSOC: 2,
  NUM: 3,
  BOTH: 4,
  OBJ: 5,
  BOUND: 6,
  COLUMN: 7,
  CLASS: 8,
  INTO: 9,
  FUNC: 10,
  GROUP: 32,
  UNIQUE: 64,
  KEY_PAIR: 12,
  CLASSTYPE: 128,
  SERIALIZE: 512,
  PROPS_LATE: 256,
  NAMED: 11,
} as const;

export const ATTR = {
  AUTOCOMMIT: 0,
  PREFETCH: 1,
  TIMEOUT: 2,
  ERRMODE: 3,
  SERVER_VERSION: 4,
  CLIENT_VERSION: 5,
  SERVER_INFO: 6,
  CONNECTION_STATUS: 7,
  CASE: 8,
  CURSOR_NAME: 9,
  CURSOR: 10,
  ORACLE_NULLS: 11,
  PERSISTENT: 12,
  STATEMENT_CLASS: 13,
  FETCH_TABLE_NAMES: 14,
  FETCH_CATALOG_NAMES: 15,
  DRIVER_NAME: 16,
  STRINGIFY_FETCHES: 17,
  MAX_COLUMN_LEN: 18,
  EMULATE_PREPARES: 20,
  DEFAULT_FETCH_MODE: 19,
  DEFAULT_STR_PARAM: 21,
} as const;

export const ERRMODE = { SILENT: 0, WARNING: 1, EXCEPTION: 2 } as const;
export const CASE = { NATURAL: 0, LOWER: 2, UPPER: 1 } as const;
export const NULLS = { NATURAL: 0, EMPTY_STRING: 1, TO_STRING: 2 } as const;
export const NO_ERROR = '00000';

export const SQLITE_ATTR = {
  OPEN_FLAGS: 1000,
  READONLY_STATEMENT: 1001,
  EXTENDED_RESULT_CODES: 1002,
  BUSY_STATEMENT: 1003,
  EXPLAIN_STATEMENT: 1004,
  TRANSACTION_MODE: 1005,
} as const;

export const TRANSACTION_MODES = ['DEFERRED', 'IMMEDIATE', 'EXCLUSIVE'];

function declared(prefix: string, values: Record<string, number>): string {
  return Object.entries(values)
    .map(([name, value]) => `const int ${prefix}${name} = ${value};`)
    .join('\n');
}

function counted(prefix: string, names: string[]): string {
  return declared(prefix, Object.fromEntries(names.map((name, index) => [name, index])));
}

/** PDO had these before Pdo\Sqlite existed. */
function moved(name: string, value: number): string {
  return `#[Deprecated(since: '8.5', message: 'use Pdo\\Sqlite::${name} instead')] const SQLITE_${name} = ${value};`;
}

export const PDO_CONSTANTS = [
  declared('PARAM_', { ...PARAM, INPUT_OUTPUT: 2 ** 31, STR_NATL: 2 ** 30, STR_CHAR: 2 ** 29 }),
  counted('PARAM_EVT_', ['ALLOC', 'FREE', 'EXEC_PRE', 'EXEC_POST', 'FETCH_PRE', 'FETCH_POST', 'NORMALIZE']),
  declared('FETCH_', FETCH),
  declared('ATTR_', ATTR),
  declared('ERRMODE_', ERRMODE),
  declared('CASE_', CASE),
  declared('NULL_', NULLS),
  `const string ERR_NONE = '${NO_ERROR}';`,
  counted('FETCH_ORI_', ['NEXT', 'PRIOR', 'FIRST', 'LAST', 'ABS', 'REL']),
  counted('CURSOR_', ['FWDONLY', 'SCROLL']),
  moved('DETERMINISTIC', 2048),
  moved('ATTR_OPEN_FLAGS', SQLITE_ATTR.OPEN_FLAGS),
  moved('OPEN_READONLY', 1),
  moved('OPEN_READWRITE', 2),
  moved('OPEN_CREATE', 4),
  moved('ATTR_READONLY_STATEMENT', SQLITE_ATTR.READONLY_STATEMENT),
  moved('ATTR_EXTENDED_RESULT_CODES', SQLITE_ATTR.EXTENDED_RESULT_CODES),
].join('\n');

export const SQLITE_CONSTANTS = [
  declared('', { DETERMINISTIC: 2048, OPEN_READONLY: 1, OPEN_READWRITE: 2, OPEN_CREATE: 4 }),
  declared('ATTR_', SQLITE_ATTR),
  counted('TRANSACTION_MODE_', TRANSACTION_MODES),
  counted('EXPLAIN_MODE_', ['PREPARED', 'EXPLAIN', 'EXPLAIN_QUERY_PLAN']),
  counted('', ['OK', 'DENY', 'IGNORE']),
].join('\n');
