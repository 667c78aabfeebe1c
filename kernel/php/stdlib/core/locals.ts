// Functions that work on their caller's variables.
import { newArray, put, refAt, writableArray } from '../../heap/elements.ts';
import { keep, pooled, scoped } from '../../heap/pool.ts';
import { notePossibleRoot } from '../../heap/release.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending } from '../../runtime/errors/exceptions.ts';
import { callerFrame } from '../../runtime/frames/stack.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { argumentCount, forbidDynamicCall } from '../../runtime/natives/native-frame.ts';
import { assignToPlace, bindPlace, Place } from '../../runtime/operators/place.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { variablesAsArray } from '../../runtime/symbols/variables.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { paceOver } from '../../values/pacing.ts';
import { type PhpString, unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, isCounted, type Key, Ref, type Value } from '../../values/value.ts';
import { builtin, builtinConstants } from '../declare.ts';

const [
  EXTR_OVERWRITE,
  EXTR_SKIP,
  EXTR_PREFIX_SAME,
  EXTR_PREFIX_ALL,
  EXTR_PREFIX_INVALID,
  EXTR_PREFIX_IF_EXISTS,
  EXTR_IF_EXISTS,
] = [0, 1, 2, 3, 4, 5, 6];
const EXTR_REFS = 256;
const VARIABLE_NAME = /^[A-Za-z_\x80-\xff][\w\x80-\xff]*$/;

builtinConstants({
  EXTR_OVERWRITE,
  EXTR_SKIP,
  EXTR_PREFIX_SAME,
  EXTR_PREFIX_ALL,
  EXTR_PREFIX_INVALID,
  EXTR_PREFIX_IF_EXISTS,
  EXTR_IF_EXISTS,
  EXTR_REFS,
});

builtin('get_defined_vars(): array', () => {
  forbidDynamicCall();
  return variablesAsArray(callerFrame()!.variables(), callerFrame()!.extras?.table);
});

builtin('compact($var_name, ...$var_names): array', (...names) => {
  forbidDynamicCall();
  const frame = callerFrame()!;
  const variables = new Map(frame.variables());
  const result = newArray();
  const add = (given: Value, position: number, enclosing: PhpArray[]): void => {
    const name = unboxed(given);
    paceOver(name);
    if (name instanceof PhpArray) {
      if (enclosing.includes(name)) throw phpError('Error', 'Recursion detected');
      for (const inner of name.toValues()) add(inner, position, [...enclosing, name]);
    } else if (typeof name !== 'string') {
      warnInFunction(`Argument #${position} must be string or array of strings, ${valueName(name)} given`);
    } else if (variables.has(name)) {
      put(result, given as PhpString, deref(variables.get(name))!);
    } else if (name !== 'this') {
      warnInFunction(`Undefined variable $${name}`);
    } else if (frame.self instanceof PhpObject) {
      put(result, name, frame.self);
    }
  };
  names.forEach((name, index) => add(name, index + 1, []));
  return result;
});

/** The variable that a key goes to, or null to pass over it. */
function extractedName(key: Key, mode: number, prefix: string, exists: boolean): string | null {
  const prefixed = `${prefix}_${key}`;
  if (mode === EXTR_PREFIX_ALL) return key === '' ? null : prefixed;
  if (mode === EXTR_PREFIX_INVALID) {
    return typeof key === 'string' && VARIABLE_NAME.test(key) && key !== 'this' ? key : prefixed;
  }
  if (typeof key !== 'string') return null;
  switch (mode) {
    case EXTR_SKIP:
      return exists || key === 'this' ? null : key;
    case EXTR_PREFIX_SAME:
      return key === '' ? null : exists || key === 'this' ? prefixed : key;
    case EXTR_PREFIX_IF_EXISTS:
      return exists ? prefixed : null;
    case EXTR_IF_EXISTS:
      return exists && key !== 'GLOBALS' ? key : null;
    default:
      return key;
  }
}

/** As any built-in that writes a variable, it lets go of the old value first. */
function replaceVariable(place: Place, value: Value): void {
  const old = place.slot;
  if (old instanceof Ref) return assignToRef(keep(old), value);
  if (isCounted(old)) scoped(() => assignToPlace(place, null));
  assignToPlace(place, value);
}

builtin('extract(array &?$array, int $flags = EXTR_OVERWRITE, string $prefix = ""): int', (given, flags, prefix) => {
  const mode = flags < 0 ? flags : flags & 0xff;
  if (!(deref(given) instanceof PhpArray)) {
    throw argumentTypeError(1, `must be of type array, ${valueName(given)} given`);
  }
  if (mode < EXTR_OVERWRITE || mode > EXTR_IF_EXISTS) throw argumentValueError(2, 'must be a valid extract type');
  if (mode > EXTR_SKIP && mode <= EXTR_PREFIX_IF_EXISTS && argumentCount() < 3) {
    throw argumentValueError(3, 'is required when using this extract type');
  }
  if (prefix !== '' && !VARIABLE_NAME.test(prefix)) throw argumentValueError(3, 'must be a valid identifier');
  forbidDynamicCall();
  const table = callerFrame()!.extras!.table!;
  const source = deref(given) as PhpArray;
  const array = keep(
    flags & EXTR_REFS ? (given instanceof Ref ? writableArray(given) : pooled(source.copy())) : source,
  );
  if (!(flags & EXTR_REFS)) notePossibleRoot(array);
  let count = 0;
  for (const [key, slot] of array.slots()) {
    const name = extractedName(key, mode, prefix, typeof key === 'string' && table.find(key)?.value !== undefined);
    if (name === null || !VARIABLE_NAME.test(name)) continue;
    if (name === 'this') throw phpError('Error', 'Cannot re-assign $this');
    const place = new Place(
      table.findOrAdd(name === key ? (array.heldKeyAt(array.find(key)) as PhpString) : name),
      'value',
    );
    scoped(() =>
      flags & EXTR_REFS ? bindPlace(place, refAt(array, array.find(key))) : replaceVariable(place, keep(deref(slot))),
    );
    throwIfPending();
    count++;
  }
  return count;
});
