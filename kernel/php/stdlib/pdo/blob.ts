// The stream of Pdo\Sqlite::openBlob(). This build of SQLite has no sqlite3_blob_open, so it works through SQL.
import { openResource } from '../../heap/resources.ts';
import { warn, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { replaceBytes } from '../../values/bytes.ts';
import type { Int, Value } from '../../values/value.ts';
import { MemoryStream } from '../standard/streams/memory-stream.ts';
import { SEEK_END } from '../standard/streams/stream.ts';
import { type Connection, perform } from './connection.ts';
import { DONE, FLOAT, INTEGER, NULL, type Pointer, ROW } from './sqlite/api.ts';
import { sqlite } from './sqlite/library.ts';
import { bindValue, columnBytes } from './values.ts';

interface BlobPlace {
  database: string;
  table: string;
  column: string;
  rowId: Int;
}

const OTHER_TYPES: Partial<Record<number, string>> = { [NULL]: 'null', [INTEGER]: 'integer', [FLOAT]: 'real' };

/** Unlike double quotes, backticks are never taken for a string. */
function quoted(name: string): string {
  return `\`${replaceBytes(name, '`', '``')}\``;
}

function withStatement<Result>(connection: Connection, sql: string, use: (handle: Pointer) => Result): Result | null {
  const handle = connection.compile(sql);
  try {
    return handle === null ? null : use(handle);
  } finally {
    perform((c) => c.sqlite3_finalize(handle ?? 0));
  }
}

class BlobStream extends MemoryStream {
  private readonly connection: Connection;
  /** Null if it is read-only. */
  private readonly update: string | null;

  constructor(connection: Connection, bytes: string, update: string | null) {
    super('PDOSQLite', update === null ? 'rb' : 'r+b', bytes);
    this.connection = connection;
    this.update = update;
  }

  protected override readRaw(length: number): string {
    const bytes = super.readRaw(length);
    this.eof = this.content.offset >= this.content.bytes.length;
    return bytes;
  }

  override write(bytes: string): number | null {
    const { connection, content, update } = this;
    const end = content.offset + bytes.length;
    if (update === null || end > content.bytes.length) {
      warnInFunction(
        update === null
          ? "Can't write to blob stream: is open as read only"
          : 'It is not possible to increase the size of a BLOB',
      );
      return null;
    }
    const changed = content.bytes.slice(0, content.offset) + bytes + content.bytes.slice(end);
    const store = (handle: Pointer): number => {
      bindValue(handle, 1, changed, true);
      return connection.run((c) => c.sqlite3_step(handle));
    };
    if (connection.handle === 0 || withStatement(connection, update, store) !== DONE) return null;
    this.eof = end === changed.length;
    return super.write(bytes);
  }

  protected override seekRaw(offset: number, whence: number): number | null {
    const { length } = this.content.bytes;
    return (whence === SEEK_END ? length + offset : offset) > length ? null : super.seekRaw(offset, whence);
  }

  override truncate(): boolean {
    return false;
  }
}

export function openBlob(connection: Connection, place: BlobPlace, isWritable: boolean): Value {
  const { c } = sqlite();
  const [table, column] = [`${quoted(place.database)}.${quoted(place.table)}`, quoted(place.column)];
  const row = `WHERE _rowid_ = ${place.rowId}`;
  const lastError = (): string => sqlite().readText(c.sqlite3_errmsg(connection.handle));
  const read = (handle: Pointer): { bytes: string } | string => {
    const code = connection.run(() => c.sqlite3_step(handle));
    if (code !== ROW) return code === DONE ? `no such rowid: ${place.rowId}` : lastError();
    const type = OTHER_TYPES[c.sqlite3_column_type(handle, 0)];
    return type === undefined ? { bytes: columnBytes(handle, 0) } : `cannot open value of type ${type}`;
  };
  const found = withStatement(connection, `SELECT ${column} FROM ${table} ${row}`, read) ?? lastError();
  if (typeof found === 'string') {
    warn(`Unable to open blob: ${found.replace(/(?<=^no such column: ).*/s, '"$&"')}`);
    return false;
  }
  const stream = new BlobStream(
    connection,
    found.bytes,
    isWritable ? `UPDATE ${table} SET ${column} = ? ${row}` : null,
  );
  return (stream.resource = openResource('stream', stream));
}
