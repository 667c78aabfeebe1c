// The part of SQLite's C interface that dtor uses. See sqlite.org/c3ref.

/** An address in SQLite's memory, or the number of a callback. 0 is NULL. */
export type Pointer = number;

export const OK = 0;
export const ERROR = 1;
export const BUSY = 5;
export const NO_MEMORY = 7;
export const READ_ONLY = 8;
export const IO_ERROR = 10;
export const NOT_FOUND = 12;
export const FULL = 13;
export const CANNOT_OPEN = 14;
export const ROW = 100;
export const DONE = 101;
/** A kind of BUSY that no waiting would cure. */
export const BUSY_SNAPSHOT = 517;
export const SHORT_READ = 522;

export const INTEGER = 1;
export const FLOAT = 2;
export const BLOB = 4;
export const NULL = 5;

export const OPEN_READ_ONLY = 0x1;
export const OPEN_READ_WRITE = 0x2;
export const OPEN_CREATE = 0x4;
export const OPEN_URI = 0x40;

export const UTF8 = 1;
/** In place of a destructor: SQLite makes its own copy of the bytes. */
export const TRANSIENT = -1;

type BindBytes = (statement: Pointer, position: number, bytes: Pointer, length: number, free: Pointer) => number;
type OfColumn<Result = number> = (statement: Pointer, column: number) => Result;
type Of<Result = number> = (subject: Pointer) => Result;

export interface Api {
  readonly __indirect_function_table: WebAssembly.Table;
  __wasm_call_ctors(): void;
  emscripten_stack_get_current(): Pointer;
  _emscripten_stack_restore(top: Pointer): void;
  malloc(bytes: number): Pointer;
  free: Of<void>;

  sqlite3_libversion(): Pointer;
  sqlite3_vfs_find: Of<Pointer>;
  sqlite3_vfs_register(vfs: Pointer, isDefault: number): number;
  sqlite3_vfs_unregister: Of;

  sqlite3_open_v2(name: Pointer, db: Pointer, flags: number, vfs: Pointer): number;
  sqlite3_close_v2: Of;
  sqlite3__wasm_db_config_ip(db: Pointer, option: number, value: number, result: Pointer): number;
  sqlite3_busy_timeout(db: Pointer, milliseconds: number): number;
  sqlite3_extended_result_codes(db: Pointer, isOn: number): number;
  sqlite3_progress_handler(db: Pointer, instructions: number, callback: Pointer, data: number): void;
  sqlite3_exec(db: Pointer, sql: Pointer, callback: Pointer, data: number, error: Pointer): number;
  sqlite3_errcode: Of;
  sqlite3_errmsg: Of<Pointer>;
  sqlite3_changes: Of;
  sqlite3_last_insert_rowid: Of<bigint>;
  sqlite3_get_autocommit: Of;

  sqlite3_prepare_v2(db: Pointer, sql: Pointer, length: number, statement: Pointer, tail: Pointer): number;
  sqlite3_step: Of;
  sqlite3_reset: Of;
  sqlite3_finalize: Of;
  sqlite3_stmt_readonly: Of;
  sqlite3_stmt_busy: Of;
  sqlite3_stmt_isexplain: Of;
  sqlite3_stmt_explain(statement: Pointer, mode: number): number;
  sqlite3_bind_parameter_index(statement: Pointer, name: Pointer): number;
  sqlite3_bind_null(statement: Pointer, position: number): number;
  sqlite3_bind_int64(statement: Pointer, position: number, value: bigint): number;
  sqlite3_bind_text: BindBytes;
  sqlite3_bind_blob: BindBytes;

  sqlite3_column_count: Of;
  sqlite3_data_count: Of;
  sqlite3_column_name: OfColumn<Pointer>;
  sqlite3_column_decltype: OfColumn<Pointer>;
  sqlite3_column_table_name: OfColumn<Pointer>;
  sqlite3_column_type: OfColumn;
  sqlite3_column_int64: OfColumn<bigint>;
  sqlite3_column_double: OfColumn;
  sqlite3_column_text: OfColumn<Pointer>;
  sqlite3_column_blob: OfColumn<Pointer>;
  sqlite3_column_bytes: OfColumn;

  sqlite3_create_function(
    db: Pointer,
    name: Pointer,
    argumentCount: number,
    flags: number,
    data: number,
    call: Pointer,
    step: Pointer,
    finish: Pointer,
  ): number;
  sqlite3_create_collation(db: Pointer, name: Pointer, encoding: number, data: number, compare: Pointer): number;
  sqlite3_set_authorizer(db: Pointer, callback: Pointer, data: number): number;
  sqlite3_user_data: Of;
  sqlite3_aggregate_context(context: Pointer, bytes: number): Pointer;
  sqlite3_value_type: Of;
  sqlite3_value_int: Of;
  sqlite3_value_double: Of;
  sqlite3_value_text: Of<Pointer>;
  sqlite3_value_bytes: Of;
  sqlite3_result_null: Of<void>;
  sqlite3_result_int(context: Pointer, value: number): void;
  sqlite3_result_double(context: Pointer, value: number): void;
  sqlite3_result_text(context: Pointer, bytes: Pointer, length: number, free: Pointer): void;
  sqlite3_result_error(context: Pointer, message: Pointer, length: number): void;
}
