// session_set_save_handler(), and the classes for handlers that are objects.
import { listOf } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { type Callable, resolveCallable } from '../../runtime/calls/callable.ts';
import { callFunction } from '../../runtime/calls/calls.ts';
import { deprecatedInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { argumentCount } from '../../runtime/natives/native-frame.ts';
import { toBool } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { findFunction } from '../../runtime/symbols/lookup.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { retain, type Value } from '../../values/value.ts';
import { builtin, builtinClass } from '../declare.ts';
import { fileStorage } from './file-storage.ts';
import { fail, isActive, mayChange, session, type Storage } from './state.ts';

/** In the order of session_set_save_handler()'s parameters. */
const OPERATIONS: (keyof Storage)[] = [
  'open',
  'close',
  'read',
  'write',
  'destroy',
  'gc',
  'createId',
  'validateId',
  'updateTimestamp',
];
const REQUIRED_CALLBACKS = 6;

function callAtShutdown(name: string): void {
  callFunction(findFunction('register_shutdown_function')!, null, [name]);
}

/** A null callback is one that the handler does without. */
function install(callbacks: Value[], handlerClass: string | null): boolean {
  if (!mayChange('Session save handler')) return false;
  const state = session();
  for (const previous of state.callbacks.values()) pooled(previous);
  state.callbacks.clear();
  for (const [index, callback] of callbacks.entries()) {
    if (callback !== null) state.callbacks.set(OPERATIONS[index], retain(callback));
  }
  state.handlerClass = handlerClass;
  request.ini.set('session.save_handler', 'user');
  return true;
}

function installObject(handler: Value, closesAtShutdown: boolean): boolean {
  if (!(handler instanceof PhpObject && handler.cls.isA('sessionhandlerinterface'))) {
    throw argumentTypeError(1, `must be of type SessionHandlerInterface, ${valueName(handler)} given`);
  }
  const methods = OPERATIONS.map((name) => (name === 'createId' ? 'create_sid' : name.toLowerCase()));
  if (
    !install(
      methods.map((name) => (handler.cls.methods.has(name) ? listOf([handler, name]) : null)),
      handler.cls.name,
    )
  ) {
    return false;
  }
  if (closesAtShutdown && !session().closesAtShutdown) callAtShutdown('session_register_shutdown');
  session().closesAtShutdown ||= closesAtShutdown;
  return true;
}

function installCallbacks(open: Value, close: Value, others: (Callable | null | undefined)[]): boolean {
  if (request.profile.deprecatesSessionCallbacks) {
    deprecatedInFunction(
      'Providing individual callbacks instead of an object implementing SessionHandlerInterface is deprecated',
    );
  }
  if (argumentCount() < REQUIRED_CALLBACKS) {
    throw phpError('ArgumentCountError', 'Wrong parameter count for session_set_save_handler()');
  }
  [open, close].forEach((callback, index) => {
    const problem = resolveCallable(callback);
    if (typeof problem === 'string') throw argumentTypeError(index + 1, `must be a valid callback, ${problem}`);
  });
  return install([open, close, ...others.map((callback) => callback?.value ?? null)], null);
}

builtin(
  'session_set_save_handler($open, $close = UNKNOWN, callable $read = UNKNOWN, callable $write = UNKNOWN, callable $destroy = UNKNOWN, callable $gc = UNKNOWN, ?callable $create_sid = null, ?callable $validate_sid = null, ?callable $update_timestamp = null): bool',
  (open, close, ...others) =>
    argumentCount() <= 2 ? installObject(open, toBool(close ?? true)) : installCallbacks(open, close!, others),
);

// Called as a shutdown function itself, this puts the write after all the others that are registered by then.
builtin('session_register_shutdown(): void', () => callAtShutdown('session_write_close'));

builtinClass('interface SessionHandlerInterface').members(`
  public function open(string $path, string $name): ~bool;
  public function close(): ~bool;
  public function read(string $id): ~string|false;
  public function write(string $id, string $data): ~bool;
  public function destroy(string $id): ~bool;
  public function gc(int $max_lifetime): ~int|false;`);

builtinClass('interface SessionIdInterface').members('public function create_sid(): ~string;');

builtinClass('interface SessionUpdateTimestampHandlerInterface').members(`
  public function validateId(string $id): ~bool;
  public function updateTimestamp(string $id, string $data): ~bool;`);

function parentStorage(): Storage {
  if (!isActive()) throw phpError('Error', 'Session is not active');
  return fileStorage;
}

function openParent(): Storage | null {
  const storage = parentStorage();
  return session().folder !== null || fail('Parent session handler is not open') ? storage : null;
}

builtinClass('class SessionHandler implements SessionHandlerInterface, SessionIdInterface')
  .method('public function open(string $path, string $name): ~bool', (_, path, name) =>
    parentStorage().open(path, name),
  )
  .method('public function close(): ~bool', () => openParent()?.close() ?? false)
  .method('public function read(string $id): ~string|false', (_, id) => openParent()?.read(id) ?? false)
  .method(
    'public function write(string $id, string $data): ~bool',
    (_, id, data) => openParent()?.write(id, data) ?? false,
  )
  .method('public function destroy(string $id): ~bool', (_, id) => openParent()?.destroy(id) ?? false)
  .method(
    'public function gc(int $max_lifetime): ~int|false',
    (_, maxLifetime) => openParent()?.gc(maxLifetime) ?? false,
  )
  .method('public function create_sid(): ~string', () => parentStorage().createId());
