// Variables as compiled code uses them: undefined ones, `$this`, `$$name` and `$GLOBALS`.
import { newArray, put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import type { PhpArray } from '../../values/array.ts';
import { normalizedKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { isString } from '../../values/strings.ts';
import { deref, forCopy, Ref, type Slot, type Value } from '../../values/value.ts';
import type { FetchMode } from '../classes/class.ts';
import { warn } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { type UserFrame, variableField } from '../frames/user-frame.ts';
import { lacks } from '../natives/lacking.ts';
import { toStr } from '../operators/conversions.ts';
import { Place, temporaryPlace } from '../operators/place.ts';
import { request } from '../request.ts';
import { asRef } from './references.ts';
import type { SymbolTable } from './symbol-table.ts';

export function undefinedVariable(frame: UserFrame, index: number): null {
  warn(`Undefined variable $${frame.code.variableNames[index]}`);
  return null;
}

export function thisOf({ self }: UserFrame): PhpObject {
  if (self instanceof PhpObject) return self;
  throw phpError('Error', 'Using $this when not in object context');
}

function warnsIfUnset(mode: FetchMode): boolean {
  return mode !== 'write' && mode !== 'quiet';
}

export function variablePlace(frame: UserFrame, index: number, mode: FetchMode): Place {
  const field = variableField(index);
  const place = frame.code.usesTable ? new Place(frame[field] as object, 'value') : new Place(frame, field);
  if (place.slot !== undefined || !warnsIfUnset(mode)) return place;
  undefinedVariable(frame, index);
  return mode === 'readWrite' ? startAsNull(place) : place;
}

/** An unset variable becomes null before `+=` or `++`, even if the update then fails or an error handler has set it. */
function startAsNull(place: Place): Place {
  pooled(place.slot);
  place.slot = null;
  return place;
}

/** With no frame, a global. */
function tableFor(frame: UserFrame | null): SymbolTable {
  return frame === null ? request.globals : frame.extras!.table!;
}

/** `$$name`, or `$GLOBALS[$name]` when there is no frame. Borrowed. */
export function readNamed(frame: UserFrame | null, nameValue: Value, quiet: boolean): Value {
  const name = toStr(nameValue);
  if (name === 'this' && frame?.self instanceof PhpObject) return frame.self;
  if (name === 'GLOBALS' && frame === null && !request.profile.globalsAreCopied) return globalsArray();
  const value = deref(tableFor(frame).find(name)?.value);
  if (value === undefined && !quiet) warn(`Undefined ${frame === null ? 'global ' : ''}variable $${name}`);
  return value ?? null;
}

export function namedPlace(frame: UserFrame | null, nameValue: Value, mode: FetchMode, whole: boolean): Place {
  const name = toStr(nameValue);
  if (name === 'this' && frame !== null) {
    if (whole || !(frame.self instanceof PhpObject)) throw phpError('Error', 'Cannot re-assign $this');
    return temporaryPlace(frame.self);
  }
  if (mode === 'readWrite' && tableFor(frame).find(name)?.value === undefined) {
    readNamed(frame, name, false);
    return startAsNull(new Place(tableFor(frame).findOrAdd(name), 'value'));
  }
  if (mode === 'unset' && tableFor(frame).find(name) === undefined) return temporaryPlace(null);
  const variable = tableFor(frame).findOrAdd(isString(nameValue) ? nameValue : name);
  if (mode !== 'unset') variable.value ??= null;
  return new Place(variable, 'value');
}

export function unsetNamed(frame: UserFrame | null, nameValue: Value): void {
  release(tableFor(frame).take(toStr(nameValue)));
}

/** For `global $name`. Borrowed. */
export function globalRef(name: Value): Ref {
  const variable = request.globals.findOrAdd(isString(name) ? name : toStr(name));
  return (variable.value = asRef(variable.value));
}

/** A pooled copy of some variables, such as `$GLOBALS`. */
export function variablesAsArray(variables: Iterable<[string, Slot]>, table?: SymbolTable | null): PhpArray {
  const array = newArray();
  for (const [name, slot] of variables) put(array, normalizedKey(table?.find(name)?.heldName ?? name), forCopy(slot!));
  return array;
}

/** Before PHP 8.1 it holds itself, after the superglobals. Here it holds a copy. */
export function globalsArray(): PhpArray {
  const variables = request.globals.entries().map(([name, { value }]): [string, Slot] => [name, value]);
  if (request.profile.globalsAreCopied) return variablesAsArray(variables, request.globals);
  const position = variables.findIndex(([name]) => name === '_SERVER') + 1;
  return variablesAsArray(variables.toSpliced(position, 0, ['GLOBALS', variablesAsArray(variables)]));
}

/** For `$GLOBALS` as a value that is kept, through which an older PHP goes on reaching the variables. */
export function refuseLiveGlobals(): never {
  throw lacks('$GLOBALS as an array that stays linked to the variables, which PHP 8.1 removed');
}

/** A variable that an instruction reads as late as it can, because its earlier work may fail or change the variable. */
export class LateRead {
  private readonly frame: UserFrame;
  private readonly index: number;

  constructor(frame: UserFrame, index: number) {
    this.frame = frame;
    this.index = index;
  }

  get value(): Value {
    return valueOf(this.frame.variable(this.index), this.frame, this.index);
  }
}

export function readNow<T>(operand: T | LateRead): T | Value {
  return operand instanceof LateRead ? operand.value : operand;
}

/** A variable's value, borrowed, given its slot. */
export function valueOf(slot: Slot, frame: UserFrame, index: number): Value {
  return slot === undefined ? undefinedVariable(frame, index) : deref(slot);
}
