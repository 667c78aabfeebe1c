// Starting, saving and ending a session (ext/session/session.c).
import { newArray, newRef, replaced } from '../../heap/elements.ts';
import { keep } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { noticeInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { declareIni, INI_PERDIR, iniBool, iniInt, iniString, parseIniBool, setIni } from '../../runtime/ini.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { secureUint32 } from '../../runtime/randomness.ts';
import { request } from '../../runtime/request.ts';
import { onShutdown } from '../../runtime/shutdown.ts';
import { PhpArray } from '../../values/array.ts';
import { isString, textOf } from '../../values/strings.ts';
import { deref, retain } from '../../values/value.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { decode, encode } from './encoding.ts';
import { fileStorage, isValidId, randomId } from './file-storage.ts';
import { activate, beforeHeaders, fail, isActive, mayChange, session, type Storage } from './state.ts';
import { userStorage } from './user-storage.ts';

const PHP_SESSION_NONE = 1;
const PHP_SESSION_ACTIVE = 2;

builtinConstants({ PHP_SESSION_DISABLED: 0, PHP_SESSION_NONE, PHP_SESSION_ACTIVE });

function storage(): Storage {
  return iniString('session.save_handler') === 'user' ? userStorage : fileStorage;
}

function describeStorage(): string {
  return `${iniString('session.save_handler')} (path: ${iniString('session.save_path')})`;
}

function openStorage(): boolean {
  const opened = storage().open(iniString('session.save_path'), iniString('session.name'));
  session().isOpen = true;
  return opened;
}

function closeStorage(): void {
  if (!session().isOpen) return;
  session().isOpen = false;
  storage().close();
}

function abort(): void {
  try {
    closeStorage();
  } finally {
    session().startedAt = null;
  }
}

function abortWith(message: string): false {
  abort();
  return fail(`${message}: ${describeStorage()}`);
}

/** Binds `$_SESSION` to a new, empty array. */
function resetVariables(): void {
  const state = session();
  release(request.globals.take('_SESSION'));
  state.variables = replaced(state.variables, newRef(newArray()));
  request.globals.findOrAdd('_SESSION').value = retain(state.variables);
}

function encodeVariables(): string | false {
  const variables = session().variables?.value;
  return variables instanceof PhpArray ? encode(keep(variables)) : fail('Cannot encode non-existent session');
}

function destroy(): boolean {
  if (!isActive()) return fail('Trying to destroy uninitialized session');
  const state = session();
  const destroyed = storage().destroy(state.id) || fail('Session object destruction failed');
  state.variables = replaced(state.variables, null);
  abort();
  state.id = '';
  return destroyed;
}

function decodeOrDestroy(data: string): boolean {
  if (decode(data, session().variables!)) return true;
  destroy();
  resetVariables();
  return fail('Failed to decode session object. Session has been destroyed');
}

function collectGarbage(): number | false {
  return storage().gc(iniInt('session.gc_maxlifetime'));
}

function load(): boolean {
  const state = session();
  if (!openStorage()) return abortWith('Failed to initialize storage module');
  if (state.id === '' || (iniBool('session.use_strict_mode') && !storage().validateId(state.id))) {
    state.id = storage().createId();
  }
  resetVariables();
  const data = storage().read(state.id);
  if (data === false) return abortWith('Failed to read session data');
  if ((secureUint32() / 2 ** 32) * iniInt('session.gc_divisor') < iniInt('session.gc_probability')) collectGarbage();
  state.dataRead = iniBool('session.lazy_write') ? data : null;
  return decodeOrDestroy(data);
}

/** php_session_initialize */
function initialize(): boolean {
  activate();
  let isLoaded = false;
  try {
    return (isLoaded = load());
  } finally {
    if (!isLoaded) session().startedAt = null;
  }
}

function save(): void {
  const { id, dataRead, variables, handlerClass, callbacks } = session();
  if (!(variables?.value instanceof PhpArray)) return;
  const data = encodeVariables() || '';
  const operation = data !== '' && data === dataRead ? 'updateTimestamp' : 'write';
  if (storage()[operation](id, data)) return;
  const path = iniString('session.save_path');
  const method = callbacks.has(operation) ? operation : 'write';
  const handler = handlerClass === null ? method.replace('Timestamp', '_timestamp') : `${handlerClass}::${method}`;
  fail(
    storage() === userStorage
      ? 'Failed to write session data using user defined save handler. (session.save_path: ' +
          `${path}, handler: ${handler})`
      : 'Failed to write session data (files). ' +
          `Please verify that the current setting of session.save_path is correct (${path})`,
  );
}

function writeAndClose(): boolean {
  if (!isActive()) return false;
  try {
    save();
    closeStorage();
  } finally {
    session().startedAt = null;
  }
  return true;
}

onShutdown('session', () => void writeAndClose());

function idFromCookie(): string {
  const cookies = deref(request.globals.find('_COOKIE')?.value);
  const id =
    cookies instanceof PhpArray && iniBool('session.use_cookies') ? cookies.get(iniString('session.name')) : '';
  return isString(id) ? textOf(id) : '';
}

declareIni({
  'session.auto_start': { default: '0', access: INI_PERDIR, onStart: (value) => parseIniBool(value) && initialize() },
});

builtin('session_start(array $options = []): bool', (options) => {
  const state = session();
  if (state.startedAt !== null) {
    const { file, line } = state.startedAt;
    noticeInFunction(
      `Ignoring session_start() because a session is already active (started from ${file} on line ${line})`,
    );
    return true;
  }
  if (iniBool('session.use_cookies') && !beforeHeaders('Session cannot be started')) return false;
  for (const [name, value] of options.entries()) {
    if (typeof name !== 'string') throw argumentValueError(1, 'must be of type array with keys as string');
    if (name !== 'read_and_close' && !setIni(`session.${name}`, toStr(value))) fail(`Setting option "${name}" failed`);
  }
  state.id ||= idFromCookie();
  if (!initialize()) return false;
  if (options.get('read_and_close')) abort();
  return true;
});

builtin('session_write_close(): bool', writeAndClose, { aliases: ['session_commit'] });
builtin('session_destroy(): bool', destroy);
builtin('session_status(): int', () => (isActive() ? PHP_SESSION_ACTIVE : PHP_SESSION_NONE));
builtin('session_encode(): string|false', () => encodeVariables() || false);
builtin('session_reset(): bool', () => isActive() && initialize());

builtin('session_decode(string $data): bool', (data) =>
  isActive() ? decodeOrDestroy(data) : fail('Session data cannot be decoded when there is no active session'),
);

builtin('session_gc(): int|false', () =>
  isActive() ? collectGarbage() : fail('Session cannot be garbage collected when there is no active session'),
);

builtin('session_abort(): bool', () => {
  if (!isActive()) return false;
  abort();
  return true;
});

builtin('session_unset(): bool', () => {
  const { variables } = session();
  if (isActive() && variables?.value instanceof PhpArray) variables.value = replaced(variables.value, newArray());
  return isActive();
});

builtin('session_id(?string $id = null): string|false', (id) => {
  const state = session();
  const previous = state.id;
  if (id === null) return previous;
  if ((isActive() || iniBool('session.use_cookies')) && !mayChange('Session ID')) return false;
  state.id = id;
  return previous;
});

builtin('session_create_id(string $prefix = ""): string|false', (prefix) => {
  if (prefix !== '' && !isValidId(prefix)) {
    return fail(
      'Prefix cannot contain special characters. Only the A-Z, a-z, 0-9, "-", and "," characters are allowed',
    );
  }
  return prefix + (isActive() && !session().isInHandler ? storage().createId() : randomId());
});

builtin('session_regenerate_id(bool $delete_old_session = false): bool', (deletesOld) => {
  if (!isActive()) return fail('Session ID cannot be regenerated when there is no active session');
  if (!beforeHeaders('Session ID cannot be regenerated')) return false;
  const state = session();
  if (deletesOld && !storage().destroy(state.id)) return abortWith('Session object destruction failed. ID');
  if (!deletesOld && !storage().write(state.id, encodeVariables() || '')) return abortWith('Session write failed. ID');
  closeStorage();
  state.dataRead = null;
  const isOpen = openStorage();
  if (isOpen) state.id = storage().createId();
  if (isOpen && storage().read(state.id) !== false) return true;
  abort();
  throw phpError('Error', `Failed to ${isOpen ? 'create(read) session ID' : 'open session'}: ${describeStorage()}`);
});
