// The `user` save handler: the callbacks that session_set_save_handler() was given.
import { resolveCallable } from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { deprecatedInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { isInt, type Value } from '../../values/value.ts';
import { randomId } from './file-storage.ts';
import { fail, session, type Storage } from './state.ts';

function invoke(name: keyof Storage, ...args: Value[]): Value {
  const state = session();
  if (state.isInHandler) return fail('Cannot call session save handler in a recursive manner');
  const callback = resolveCallable(state.callbacks.get(name) ?? null);
  if (typeof callback === 'string') throw phpError('Error', `Invalid callback, ${callback}`);
  state.isInHandler = true;
  try {
    return call(callback, ...args);
  } finally {
    state.isInHandler = false;
  }
}

function confirm(name: keyof Storage, ...args: Value[]): boolean {
  const result = invoke(name, ...args);
  if (typeof result === 'boolean') return result;
  const complaint = `Session callback must have a return value of type bool, ${valueName(result)} returned`;
  if (result !== 0 && result !== -1) throw phpError('TypeError', complaint);
  deprecatedInFunction(complaint);
  return result === 0;
}

function has(name: keyof Storage): boolean {
  return session().callbacks.has(name);
}

export const userStorage: Storage = {
  open: (path, name) => confirm('open', path, name),
  close: () => confirm('close'),
  read(id) {
    const data = unboxed(invoke('read', id));
    return typeof data === 'string' && data;
  },
  write: (id, data) => confirm('write', id, data),
  destroy: (id) => confirm('destroy', id),
  gc(maxLifetime) {
    const removed = invoke('gc', maxLifetime);
    return isInt(removed) || removed === true ? Number(removed) : false;
  },
  createId() {
    const id = has('createId') ? unboxed(invoke('createId')) : randomId();
    if (typeof id !== 'string') throw phpError('Error', 'Session id must be a string');
    return id;
  },
  validateId: (id) => (has('validateId') ? confirm('validateId', id) : Boolean(userStorage.read(id))),
  updateTimestamp: (id, data) => confirm(has('updateTimestamp') ? 'updateTimestamp' : 'write', id, data),
};
