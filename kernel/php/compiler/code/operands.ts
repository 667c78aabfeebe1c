// An instruction's operands, as in Zend: variables (Local), temporaries (Temp), and constants (Borrowed).
import type { FetchMode } from '../../runtime/classes/class.ts';
import type { LiveTemporary } from '../../runtime/frames/code.ts';
import { temporaryField, variableField } from '../../runtime/frames/user-frame.ts';
import { PhpArray } from '../../values/array.ts';
import { CountedString, isInterned, unboxed, type Unboxed } from '../../values/strings.ts';
import { PhpFloat, type Value } from '../../values/value.ts';
import {
  type Definition,
  type Fragment,
  type Js,
  js,
  type Part,
  quote,
  type VariableSlot,
  type VariableValue,
  WORD,
  writing,
} from './fragment.ts';
import { rt } from './helpers.ts';
import { FRAME, SELF } from './registers.ts';

/**
 * What is known of a value. `interned` is sure to be a JavaScript string, while `string` may also be counted. `scalar`
 * is any value with no count. `internal` is not a PHP value and has no count, such as a function to call; `engine` is
 * an EngineTemporary.
 */
export type ValueType =
  | 'bool'
  | 'interned'
  | 'string'
  | 'number'
  | 'scalar'
  | 'internal'
  | 'array'
  | 'object'
  | 'any'
  | 'engine';

export function isStringType(type: ValueType | 'unset' | undefined): boolean {
  return type === 'string' || type === 'interned';
}

export function isCountedType(type: ValueType): boolean {
  return type === 'any' || type === 'string' || type === 'array' || type === 'object' || type === 'engine';
}

/**
 * A temporary: an intermediate result. It owns its value from the instruction that defines it to the one that uses it.
 */
export class Temp implements LiveTemporary, Fragment<'temp'> {
  readonly kind = 'temp';
  readonly effects = 0;
  readonly size = 2;
  readonly index: number;
  readonly type: ValueType;
  readonly purpose: LiveTemporary['purpose'];
  readonly callDepth: number;
  /** It outlives a statement, so it is always in the frame. Optimized code keeps the others in locals. */
  readonly inFrame: boolean;
  readonly field: string;
  readonly alone: readonly Temp[] = [this];

  constructor(index: number, type: ValueType, purpose: LiveTemporary['purpose'], callDepth: number, inFrame: boolean) {
    this.index = index;
    this.type = type;
    this.purpose = purpose;
    this.callDepth = callDepth;
    this.inFrame = inFrame;
    this.field = temporaryField(index);
  }

  /** The same temporary, with more known of its value. */
  withType(type: ValueType): Temp {
    return new Temp(this.index, type, this.purpose, this.callDepth, this.inFrame);
  }
}

/** A variable that the source names. It is read when the instruction runs, not where the source mentions it. */
export class Local {
  readonly index: number;
  readonly type = 'any';
  readonly field: string;
  readonly slot: VariableSlot = { kind: 'slot', effects: 0, size: WORD, local: this };
  readonly value: VariableValue = { kind: 'value', effects: 0, size: WORD, local: this };

  constructor(index: number) {
    this.index = index;
    this.field = variableField(index);
  }
}

/**
 * An operand that owns nothing: a constant, `$this`, or a view of a temporary that stays live. Its code must need no
 * parentheses around it.
 */
export class Borrowed implements Fragment<'borrowed'> {
  readonly kind = 'borrowed';
  readonly effects: number;
  readonly size: number;
  readonly code: Part;
  readonly type: ValueType;
  readonly constant: Value | undefined;

  constructor(code: Part, type: ValueType, constant?: Value) {
    this.effects = typeof code === 'object' ? code.effects : 0;
    this.size = typeof code === 'object' ? code.size : 2;
    this.code = code;
    this.type = type;
    this.constant = constant;
  }
}

export type Operand = Temp | Local | Borrowed;

export const NULL = new Borrowed(js`null`, 'scalar', null);
export const THIS = new Borrowed(SELF, 'object');
export const UNDEFINED = js`undefined`;

const LONGEST_INLINE_STRING = 80;

/** Gives generated code a value that cannot be spelt out. */
export interface Sharer {
  share<Held>(value: Held): Definition<Held>;
}

export function constantOperand(value: Value, sharer: Sharer): Borrowed {
  if (value === null) return new Borrowed(NULL.code, 'scalar', null);
  if (typeof value === 'number') return new Borrowed(value, 'number', value);
  if (typeof value === 'boolean') return new Borrowed(value, 'bool', value);
  if (value instanceof CountedString) return new Borrowed(sharer.share(value), 'string', value);
  if (isInterned(value)) {
    return new Borrowed(value.length > LONGEST_INLINE_STRING ? sharer.share(value) : quote(value), 'interned', value);
  }
  const isNumber = value instanceof PhpFloat || typeof value === 'bigint';
  return new Borrowed(sharer.share(value), value instanceof PhpArray ? 'array' : isNumber ? 'number' : 'any', value);
}

export function borrow(operand: Operand): Operand {
  return operand instanceof Temp ? new Borrowed(operand, operand.type) : operand;
}

export function constantOf(operand: Operand | null): Unboxed<Value> | undefined {
  return operand instanceof Borrowed ? unboxed(operand.constant) : undefined;
}

/** Its value, borrowed, with no side effect: undefined for a variable that is not set. */
export function peek(operand: Operand): Js {
  return operand instanceof Local ? operand.value : operand;
}

/** Its value, borrowed, with a warning for a variable that is not set. Only after SYNC. */
export function read(operand: Operand): Js {
  return operand instanceof Local ? rt.valueOf(operand.slot, FRAME, operand.index) : operand;
}

/** The same, but a variable that is not set is left for the runtime to read, and warn of, at the right moment. */
export function readLate(operand: Operand): Js {
  return operand instanceof Local ? js`(${operand.value} ?? ${rt.LateRead.create(FRAME, operand.index)})` : operand;
}

export function readQuietly(operand: Operand): Js {
  return operand instanceof Local ? js`(${operand.value} ?? null)` : operand;
}

/** The variable as a Place, through which the runtime may store in it. */
export function placeOfLocal(local: Local, mode: FetchMode): Js {
  return writing(local, rt.variablePlace(FRAME, local.index, mode));
}
