import { newArray, put } from '../../../heap/elements.ts';
import { keep, scoped } from '../../../heap/pool.ts';
import { release, releaseTemporary } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { propertiesFor, withProperties } from '../../../runtime/objects/property-table.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import { PhpObject } from '../../../values/object.ts';
import { isString, textOf, unboxed } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { deref, forCopy, isInt, isNumber, type Key, numberOf, Ref, retain, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { isolated, withTable } from './back-references.ts';
import { enumCaseName, serializedFloat } from './dumping.ts';
import { INCOMPLETE_CLASS, ORIGINAL_NAME, originalName } from './incomplete-class.ts';

/** The number of an object whose Serializable::serialize() gave null. */
const SKIPPED = -1;

function counted(text: string): string {
  return `${text.length}:"${text}"`;
}

function writeScalar(value: Value): string {
  if (isString(value)) return `s:${counted(textOf(value))};`;
  if (value === null) return 'N;';
  if (typeof value === 'boolean') return `b:${Number(value)};`;
  if (!isNumber(value)) return 'i:0;';
  return isInt(value) ? `i:${value};` : `d:${serializedFloat(numberOf(value))};`;
}

class Serializer {
  private count = 0;
  /** The count of a value that only the container being written holds. A copy of an object's properties adds one. */
  private countOfSole = 0;
  /** Its keys are owned, so that a value which user code drops lives until the end, as in PHP. */
  private readonly numbers = new Map<PhpObject | Ref, number>();
  /** Objects that nothing but their container held, which PHP does not remember, and so never suspects. */
  private readonly soleHeld = new Set<PhpObject | Ref>();
  /** Arrays being written that were reached through an unshared reference, the one way into an unnumbered cycle. */
  private readonly openArrays = new Set<PhpArray>();

  visit(visit: Visitor): void {
    for (const value of this.numbers.keys()) visit(value, 'internal', 'being serialized');
  }

  close(): void {
    for (const value of this.numbers.keys()) {
      this.numbers.delete(value);
      if (this.soleHeld.delete(value)) releaseTemporary(value);
      else release(value);
    }
  }

  /** A Ref is written as a reference. */
  write(slot: Value | Ref): string {
    const value = deref(slot);
    const earlier = this.number(slot, value);
    if (earlier !== undefined) return earlier === SKIPPED ? 'N;' : `${slot instanceof Ref ? 'R' : 'r'}:${earlier};`;
    if (value instanceof PhpArray) return `a:${this.writeEntries(value)}`;
    return value instanceof PhpObject ? scoped(() => this.writeObject(value)) : writeScalar(value);
  }

  /** Gives the value the next number, or returns the one that it has (php_add_var_hash). */
  private number(slot: Value | Ref, value: Value): number | undefined {
    this.count++;
    const identity = value instanceof PhpObject ? value : slot instanceof Ref ? slot : null;
    if (identity === null) return undefined;
    const earlier = this.numbers.get(identity);
    if (earlier === undefined && identity.rc <= this.countOfSole) this.soleHeld.add(identity);
    if (earlier === undefined) this.numbers.set(retain(identity), this.count);
    else if (slot instanceof Ref && earlier !== SKIPPED) this.count--;
    return earlier;
  }

  private writeEntries(array: PhpArray, ownCounts = 0, omitted?: Key): string {
    checkInterrupt();
    return scoped(() => {
      const text = new TextBuilder();
      let size = 0;
      for (const [key, slot] of keep(array).slots()) {
        if (key === omitted) continue;
        this.countOfSole = 1 + ownCounts;
        text.add(writeScalar(key) + this.writeElement(slot, array));
        size++;
      }
      return `${size}:{${text.text()}}`;
    });
  }

  private writeElement(slot: Value | Ref, parent: PhpArray): string {
    const element = forCopy(slot);
    if (element === slot || !(element instanceof PhpArray)) return this.write(element);
    if (element === parent || this.openArrays.has(element)) return this.write(null);
    this.openArrays.add(element);
    const text = this.write(element);
    this.openArrays.delete(element);
    return text;
  }

  private writeObject(object: PhpObject): string {
    const { cls } = object;
    if (cls.kind === 'enum') return `E:${counted(`${cls.name}:${enumCaseName(object)}`)};`;
    if (!cls.serializable || cls.isAnonymous) {
      throw phpError('Exception', `Serialization of '${cls.displayName}' is not allowed`);
    }
    if (cls.name === INCOMPLETE_CLASS) {
      const name = counted(originalName(object) ?? cls.name);
      return `O:${name}:${this.writeEntries(propertiesFor(object, 'serialize'), 1, ORIGINAL_NAME)}`;
    }
    if (cls.isA('serializable') && !cls.methods.has('__serialize')) return this.writeSerializable(object);
    if (!cls.methods.has('__serialize') && !cls.methods.has('__sleep')) {
      const entries = withProperties(object, 'serialize', (properties) => this.writeEntries(properties, 1));
      return `O:${counted(cls.name)}:${entries}`;
    }
    const data = dataOf(object);
    return data === null ? 'N;' : `O:${counted(cls.name)}:${this.writeEntries(data)}`;
  }

  private writeSerializable(object: PhpObject): string {
    const data = unboxed(callMethod(object, 'serialize'));
    if (typeof data === 'string') return `C:${counted(object.cls.name)}:${data.length}:{${data}}`;
    if (data !== null) throw phpError('Exception', `${object.cls.name}::serialize() must return a string or NULL`);
    this.numbers.set(object, SKIPPED);
    return 'N;';
  }
}

function dataOf(object: PhpObject): PhpArray | null {
  const { methods, name } = object.cls;
  if (!methods.has('__serialize')) return sleepingProperties(object);
  const data = isolated(() => callMethod(object, '__serialize'));
  if (data instanceof PhpArray) return data;
  throw phpError('TypeError', `${name}::__serialize() must return an array`);
}

function sleepingProperties(object: PhpObject): PhpArray | null {
  const { cls } = object;
  const complain = (): void => {
    warnInFunction(
      `${cls.name}::__sleep() should return an array only containing the names of instance-variables to serialize`,
    );
  };
  const names = isolated(() => callMethod(object, '__sleep'));
  if (!(names instanceof PhpArray)) {
    complain();
    return null;
  }
  const properties = propertiesFor(object, 'serialize');
  const chosen = newArray();
  for (const given of names.toValues()) {
    if (!isString(given)) complain();
    const name = toStr(given);
    const keys = [name, `\0${cls.name}\0${name}`, `\0*\0${name}`];
    const key = keys.find(
      (each) =>
        properties.has(each) || cls.slotProperties.some((info) => info.type !== null && info.mangledName === each),
    );
    if (key === undefined) warnInFunction(`"${name}" returned as member variable from __sleep() but does not exist`);
    else if (chosen.has(key)) warnInFunction(`"${name}" is returned from __sleep() multiple times`);
    else if (properties.has(key)) put(chosen, key, properties.slot(key)!);
  }
  return chosen;
}

/** For native code that writes several values with one numbering, such as SPL's serialize() methods and sessions. */
export function withSerializer<T>(body: (serializer: Serializer) => T): T {
  return withTable(Serializer, body);
}

builtin('serialize(mixed $value): string', (value) => withSerializer((serializer) => serializer.write(value)));
