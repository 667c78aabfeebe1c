// An instruction's operands, as in Zend: compiled variables, temporaries, and constants.
import type { LiveTemporary } from '../../runtime/code.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpFloat, type Value } from '../../values/value.ts';
import { AT, CHECK, DRAIN, quote, SHORT_TEMPORARY, STOP, valueMark, VARIABLE_CELL } from './marks.ts';

/** What is known of a value. `internal` is something of the engine's that holds no count; `engine` is an EngineTemporary. */
export type ValueType = 'bool' | 'string' | 'number' | 'scalar' | 'internal' | 'array' | 'object' | 'any' | 'engine';

export function isCountedType(type: ValueType): boolean {
  return type === 'any' || type === 'array' || type === 'object' || type === 'engine';
}

interface TemporaryNames { field: `t${number}`; inFrame: string; short: string }

const namesByIndex: TemporaryNames[] = [];

/** A library has tens of thousands of temporaries, which share these. */
export function temporaryNames(index: number): TemporaryNames {
  return (namesByIndex[index] ??= { field: `t${index}`, inFrame: `f.t${index}`, short: `${SHORT_TEMPORARY}t${index}` });
}

/** Owns its value, from the instruction that defines it to the one that consumes it. */
export class Temp implements LiveTemporary {
  readonly index: number;
  readonly type: ValueType;
  readonly purpose: LiveTemporary['purpose'];
  readonly callDepth: number;
  /** It outlives a statement, so it is always in the frame. Others are JavaScript locals, copied there when needed. */
  readonly inFrame: boolean;
  readonly field: string;
  readonly js: string;
  readonly alone: readonly Temp[] = [this];

  constructor(index: number, type: ValueType, purpose: LiveTemporary['purpose'], callDepth: number, inFrame: boolean) {
    this.index = index;
    this.type = type;
    this.purpose = purpose;
    this.callDepth = callDepth;
    this.inFrame = inFrame;
    const names = temporaryNames(index);
    this.field = names.field;
    this.js = inFrame ? names.inFrame : names.short;
  }
}

/** A compiled variable. It is read when the instruction runs, not where the source mentions it. */
export class Local {
  readonly index: number;
  readonly type = 'any';
  readonly field: string;
  /** Assignable. It may hold a reference, or nothing. */
  readonly slot: string;

  constructor(index: number) {
    this.index = index;
    this.field = `v${index}`;
    this.slot = `f.v${index}${VARIABLE_CELL}`;
  }
}

/** A constant, `$this`, or a look at a temporary that stays live. */
export class Borrowed {
  readonly js: string;
  readonly type: ValueType;
  readonly constant: Value | undefined;

  constructor(js: string, type: ValueType, constant?: Value) {
    this.js = js;
    this.type = type;
    this.constant = constant;
  }
}

export type Operand = Temp | Local | Borrowed;

export const NULL = new Borrowed('null', 'scalar', null);

const LONGEST_INLINE_STRING = 80;

/** `names` gives a name to a value that cannot be spelt out. */
export function constantOperand(value: Value, names: { share(value: unknown): string }): Borrowed {
  if (typeof value === 'string') return new Borrowed(value.length > LONGEST_INLINE_STRING ? names.share(value) : quote(value), 'string', value);
  if (typeof value === 'number') return new Borrowed(value < 0 ? `(${value})` : `${value}`, 'number', value);
  if (value === null || typeof value === 'boolean') return new Borrowed(`${value}`, value === null ? 'scalar' : 'bool', value);
  const type = value instanceof PhpArray ? 'array' : value instanceof PhpFloat || typeof value === 'bigint' ? 'number' : 'any';
  return new Borrowed(names.share(value), type, value);
}

export function borrow(operand: Operand): Operand {
  return operand instanceof Temp ? new Borrowed(operand.js, operand.type) : operand;
}

export function constantOf(operand: Operand | null): Value | undefined {
  return operand instanceof Borrowed ? operand.constant : undefined;
}

/** Its value, borrowed, with no side effect: undefined for a variable that is not set. */
export function peek(operand: Operand): string {
  return operand instanceof Local ? valueMark(operand.index) : operand.js;
}

/** V8 keeps one note of shapes for all uses of a variable's field. Through this a use has its own, and its path is dropped if it never runs. */
export function apart(name: string): string {
  return `(0,${name})`;
}

/** Only a reference has this field. V8 settles that by the check of shape that it makes anyway, whereas `instanceof` is a loop. */
export function isReference(name: string): string {
  return `(typeof ${name}==='object'&&${name}!==null&&${apart(name)}.typedBy!==undefined)`;
}

/** A condition that a field can be read of `name`, which gets `value` first. V8 makes slower code of `?.`. */
export function hasFields(name: string, value?: string): string {
  return `${value === undefined ? name : `(${name}=${value})`}!==undefined&&${name}!==null`;
}

/** This and the next are exact tests, and faster than `instanceof` except where strings come by, which have many shapes. */
export function isLikelyArray(name: string, value?: string): string {
  return `${hasFields(name, value)}&&${apart(name)}.size!==undefined`;
}

export function isLikelyObject(name: string, value?: string): string {
  return `${hasFields(name, value)}&&${apart(name)}.handle!==undefined`;
}

/** Its value, borrowed, with a warning for a variable that is not set. Only after AT. */
export function read(operand: Operand): string {
  return operand instanceof Local ? `valueOf(${operand.slot},f,${operand.index})` : operand.js;
}

/** The same, but a variable that is not set is left for the runtime to read, and warn of, at the right moment. */
export function readLate(operand: Operand): string {
  return operand instanceof Local ? `(${peek(operand)}??new LateRead(f,${operand.index}))` : operand.js;
}

export function readQuietly(operand: Operand): string {
  return operand instanceof Local ? `(${peek(operand)}??null)` : operand.js;
}

function ifHeapValue(name: string, type: ValueType): string {
  return type === 'any' ? `typeof ${name}==='object'&&${name}!==null&&` : '';
}

export function retainCode(name: string, type: ValueType = 'any'): string {
  return isCountedType(type) ? `${ifHeapValue(name, type)}${apart(name)}.rc++;` : '';
}

/** As `release`. */
export function releaseCode(name: string, at = AT, after = '', type: ValueType | 'unset' = 'any'): string {
  if (type === 'unset' || !isCountedType(type)) return '';
  return `if(${ifHeapValue(name, type)}(--${apart(name)}.rc===0||${apart(name)}.gc===0)){${at};dropped(${name});${after}}`;
}

function ownersOf(operands: readonly (Operand | null)[]): Temp[] {
  return operands.filter((operand): operand is Temp => operand instanceof Temp && isCountedType(operand.type));
}

/** As `releaseTemporary`, for those operands that own something. */
export function freeCode(...operands: (Operand | null)[]): string {
  let code = '';
  for (const { js, type } of ownersOf(operands)) {
    code += type === 'engine' ? `${AT};${js}.discard();` : `if(${ifHeapValue(js, type)}--${apart(js)}.rc===0){${AT};destroy(${js})}`;
  }
  return code;
}

/** Ends an instruction that has run no PHP code so far. With one operand to free, the usual path needs no CHECK. */
export function finalFreeCode(operands: readonly (Operand | null)[], isFast: boolean): string {
  const owners = ownersOf(operands);
  if (owners.length === 0) return '';
  if (!isFast) return briefFreeCode(owners) + CHECK;
  const [{ js, type }] = owners;
  return owners.length > 1 || type === 'engine' ? freeCode(...owners) + CHECK : `if(${ifHeapValue(js, type)}--${apart(js)}.rc===0){${AT};destroy(${js});${CHECK}}`;
}

/** As `freeCode` for a rare path, where short text matters more than speed. Only after AT. */
export function briefFreeCode(operands: readonly (Operand | null)[]): string {
  let code = '';
  for (const owner of ownersOf(operands)) code += owner.type === 'engine' ? freeCode(owner) : `releaseTemporary(${owner.js});`;
  return code;
}

/** Ends a general case: drains the pool, frees the operands and checks for a signal. Only after AT. */
export function settleCode(operands: readonly (Operand | null)[]): string {
  const owners = ownersOf(operands);
  if (owners.length > 2 || owners.some(({ type }) => type === 'engine')) return DRAIN + briefFreeCode(owners) + CHECK;
  return `if(settle(f${owners.length > 0 ? `,${owners[0].js}` : ''}${owners.length > 1 ? `,${owners[1].js}` : ''})===true)${STOP}`;
}

/** Statements that leave an owned value in `name`. A temporary hands over its own count. */
export function takeCode(operand: Operand, name: string, afterWarning = '', isFast = true): string {
  if (operand instanceof Temp || !isCountedType(operand.type)) return `${name}=${peek(operand)};`;
  if (!isFast) return `${name}=retain(${read(operand)});${operand instanceof Local ? afterWarning : ''}`;
  if (operand instanceof Borrowed) return `${name}=${operand.js};${retainCode(name, operand.type)}`;
  const unset = `${AT};${name}=undefinedVariable(f,${operand.index});${afterWarning}`;
  return `${name}=${peek(operand)};if(typeof ${name}==='object'){if(${name}!==null)${apart(name)}.rc++}else if(${name}===undefined){${unset}}`;
}
