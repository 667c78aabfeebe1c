// Conditions on what kind of value a register holds, written so that V8 makes the least code of them.
import { type Definition, type Js, js, type Target } from './fragment.ts';
import { rt } from './helpers.ts';
import { assign } from './syntax.ts';

/**
 * V8 keeps one note of shapes for all uses of a variable's field. Through this a use has its own, and its path is
 * dropped if it never runs.
 */
export function apart(name: Js): Js {
  return js`(0, ${name})`;
}

export function isHeapValue(name: Js): Js {
  return js`typeof ${name} === 'object' && ${name} !== null`;
}

/** Only a reference has this field. V8 settles that by the check of shape that it makes anyway; `instanceof` is a loop. */
export function isReference(name: Js): Js {
  return js`(${isHeapValue(name)} && ${apart(name)}.typedBy !== undefined)`;
}

/** Whether a field can be read of the register, which gets `value` first. V8 makes slower code of `?.`. */
export function hasFields(register: Target, value?: Js): Js {
  return js`${value === undefined ? register : assign(register, value)} !== undefined && ${register} !== null`;
}

/** This and the next are exact, and faster than `instanceof` except where strings come by, which have many shapes. */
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

export function isString(value: Js): Js {
  return js`typeof ${value} === 'string'`;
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
