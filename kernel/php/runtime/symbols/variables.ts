// Variables that are found by name, global constants, and static variables.
import { newArray, put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import type { PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { deref, forCopy, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import type { ClosureState } from '../calls/closure.ts';
import { deprecationSuffix } from '../calls/deprecation.ts';
import type { AttributeInfo } from '../calls/function.ts';
import type { FetchMode } from '../classes/class.ts';
import { refreshDependents } from '../classes/linking/declare-class.ts';
import { E_DEPRECATED, E_USER_DEPRECATED, report, warn } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { type UserFrame, variableField } from '../frames/user-frame.ts';
import { describeLacking } from '../natives/lacking.ts';
import { identical } from '../operators/comparison.ts';
import { toStr } from '../operators/conversions.ts';
import { Place, temporaryPlace } from '../operators/place.ts';
import { type GlobalConstant, request } from '../request.ts';
import { constantKey, findConstant } from './lookup.ts';
import { declarations, isFromEarlierCell } from './redeclaration.ts';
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

/** A variable that is updated before it is set becomes null, even if the update then fails, or an error handler has set it. */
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
  const variable = tableFor(frame).findOrAdd(name);
  if (mode !== 'unset') variable.value ??= null;
  return new Place(variable, 'value');
}

export function unsetNamed(frame: UserFrame | null, nameValue: Value): void {
  release(tableFor(frame).take(toStr(nameValue)));
}

/** For `global $name`. Borrowed. */
export function globalRef(name: Value): Ref {
  const variable = request.globals.findOrAdd(toStr(name));
  return (variable.value = asRef(variable.value));
}

/** A pooled copy of some variables, such as `$GLOBALS`. */
export function variablesAsArray(variables: Iterable<[string, Slot]>): PhpArray {
  const array = newArray();
  for (const [name, slot] of variables) put(array, stringKey(name), forCopy(slot!));
  return array;
}

export function globalsArray(): PhpArray {
  return variablesAsArray(request.globals.entries().map(([name, { value }]) => [name, value]));
}

/** The captured and static variables of the running function. */
export function staticsOf({ fn, holder }: UserFrame): Slot[] {
  if (fn.signature.isClosure) return (holder!.native as ClosureState).variables;
  if (fn.statics === null) request.functionsWithStatics.push(fn);
  return (fn.statics ??= []);
}

/** Takes over the initial value's count. A recursive call may have got there first. Borrowed. */
export function staticRef(frame: UserFrame, index: number, initial: Value | undefined): Ref {
  const statics = staticsOf(frame);
  if (statics[index] === undefined) statics[index] = new Ref(initial ?? null);
  else release(initial);
  return (statics[index] = asRef(statics[index]));
}

/** Throws, unless the version takes a bare word for a string. */
function undefinedConstant(name: string, word: string): string {
  const lacking = describeLacking('constant', word);
  if (lacking !== null || request.profile.misuseThrows || word.includes('\\')) {
    throw phpError('Error', lacking ?? `Undefined constant "${name}"`);
  }
  warn(`Use of undefined constant ${word} - assumed '${word}' (this will throw an Error in a future version of PHP)`);
  return word;
}

export class ConstantSite {
  readonly name: string;
  readonly fallback: string | null;
  epoch = 0;
  /** Borrowed from the constant. */
  value: Value = null;

  constructor(name: string, fallback: string | null) {
    this.name = name;
    this.fallback = fallback;
  }

  resolve(): Value {
    const constant = findConstant(this.name) ?? (this.fallback === null ? null : findConstant(this.fallback));
    if (constant === null) return undefinedConstant(this.name, this.fallback ?? this.name);
    if (constant.attributes.length === 0) this.epoch = request.epoch;
    else reportDeprecatedConstant(constant);
    return (this.value = constant.value);
  }
}

/** The constants whose deprecation message is being worked out. It may mention the constant itself. */
const beingReported = new Set<GlobalConstant>();

export function reportDeprecatedConstant(constant: GlobalConstant): void {
  if (beingReported.has(constant)) return;
  beingReported.add(constant);
  try {
    const suffix = deprecationSuffix(constant.attributes, null);
    if (suffix !== null) {
      report(
        constant.file === null ? E_DEPRECATED : E_USER_DEPRECATED,
        `Constant ${constant.name} is deprecated${suffix}`,
      );
    }
  } finally {
    beingReported.delete(constant);
  }
}

/** The value is borrowed. In a notebook, a later cell may declare a constant again. */
export function declareConstant(name: string, value: Value, file: string, attributes: AttributeInfo[]): boolean {
  const existing = findConstant(name);
  const isRerun = existing !== null && isFromEarlierCell(existing.file, file);
  if ((existing !== null && !isRerun) || name === '__COMPILER_HALT_OFFSET__' || /^(?:true|false|null)$/i.test(name)) {
    warn(`Constant ${constantKey(name)} already defined, this will be an error in PHP 9`);
    return false;
  }
  request.constants.set(constantKey(name), { name, value: retain(value), file, attributes });
  if (existing !== null) {
    const isChanged = !identical(existing.value, value);
    request.invalidateCaches();
    release(existing.value);
    if (isChanged) {
      declarations().replacements.push({ kind: 'constant', name });
      refreshDependents({ type: 'const', key: constantKey(name) }, file);
    }
  }
  return true;
}

/** A variable that an instruction reads only when it gets to it, since what it does first may fail or change the variable. */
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
