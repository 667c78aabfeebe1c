// Conditions on what kind of value a register holds, written so that V8 makes the least code of them.
import { type Definition, type Js, js, type Lvalue, type Target } from './fragment.ts';
import { rt } from './helpers.ts';
import type { ValueType } from './operands.ts';
import { assign, setting } from './syntax.ts';

/**
 * Wraps a name as `(0, name)`. V8 shares its record of shapes between all uses of `name.field` in a function. Wrapped,
 * a use gets its own record, and V8 drops its code if it never runs.
 */
export function apart(name: Js): Js {
  return js`(0, ${name})`;
}

export function isHeapValue(name: Js): Js {
  return js`typeof ${name} === 'object' && ${name} !== null`;
}

/** Only a Ref has the field `typedBy`. Testing for that is faster than `instanceof`, which loops over prototypes. */
export function isReference(name: Js): Js {
  return js`(${isHeapValue(name)} && ${apart(name)}.typedBy !== undefined)`;
}

/** Whether a field can be read of the register, which gets `value` first. V8 makes slower code of `?.`. */
export function hasFields(register: Target, value?: Js): Js {
  return js`${value === undefined ? register : assign(register, value)} !== undefined && ${register} !== null`;
}

/** This and the next are exact tests. They are faster than `instanceof`, except where the value is often a string. */
export function isLikelyArray(register: Target, value?: Js): Js {
  return js`${hasFields(register, value)} && ${apart(register)}.size !== undefined`;
}

export function isLikelyObject(register: Target, value?: Js): Js {
  return js`${hasFields(register, value)} && ${apart(register)}.handle !== undefined`;
}

export function isArray(value: Js): Js {
  return js`${value} instanceof ${rt.PhpArray}`;
}

export function isObject(value: Js): Js {
  return js`${value} instanceof ${rt.PhpObject}`;
}

export function isRef(value: Js): Js {
  return js`${value} instanceof ${rt.Ref}`;
}

export function isBoxedFloat(value: Js): Js {
  return js`${value} instanceof ${rt.PhpFloat}`;
}

export function isInternedString(value: Js): Js {
  return js`typeof ${value} === 'string'`;
}

export function isCountedString(value: Js): Js {
  return js`${value} instanceof ${rt.CountedString}`;
}

export function isString(name: Js): Js {
  return js`(${isInternedString(name)} || ${isCountedString(name)})`;
}

/** Whether the register holds a string, which this then replaces with its text. */
export function holdsText(register: Lvalue): Js {
  const takeText = setting(register, js`${register}.text`);
  return js`(${isInternedString(register)} || ${isCountedString(register)} && ${takeText})`;
}

/** As `unboxed`, for a value of which this much is known. */
export function unboxedCode(name: Js, type: ValueType | 'unset' | undefined): Js {
  if (type === 'string') return js`(${isInternedString(name)} ? ${name} : ${name}.text)`;
  return type === 'any' || type === undefined ? rt.unboxed(name) : name;
}

export function isNumber(value: Js): Js {
  return js`typeof ${value} === 'number'`;
}

export function isFloat(name: Js): Js {
  return js`(${isNumber(name)} && !${rt.isSafe(name)} || ${isBoxedFloat(name)})`;
}

export function isSet(value: Js): Js {
  return js`${value} !== undefined`;
}

export function isUnset(value: Js): Js {
  return js`${value} === undefined`;
}

/** Whether an inline cache of what a name means still holds. */
export function isCurrent(site: Definition<{ epoch: number }>): Js {
  return js`${site}.epoch === request.epoch`;
}
