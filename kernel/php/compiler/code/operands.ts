// An instruction's operands, as in Zend: compiled variables, temporaries, and constants.
import type { LiveTemporary } from '../../runtime/code.ts';
import type { Value } from '../../values/value.ts';
import { AT, CHECK, SHORT_TEMPORARY, valueMark, VARIABLE_CELL } from './marks.ts';

/** What is known of a value. `internal` is something of the engine's that holds no count; `engine` is an EngineTemporary. */
export type ValueType = 'bool' | 'string' | 'number' | 'scalar' | 'internal' | 'array' | 'object' | 'any' | 'engine';

export function isCountedType(type: ValueType): boolean {
  return type === 'any' || type === 'array' || type === 'object' || type === 'engine';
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

  constructor(index: number, type: ValueType, purpose: LiveTemporary['purpose'], callDepth: number, inFrame: boolean) {
    this.index = index;
    this.type = type;
    this.purpose = purpose;
    this.callDepth = callDepth;
    this.inFrame = inFrame;
    this.field = `t${index}`;
    this.js = (inFrame ? 'f.' : SHORT_TEMPORARY) + this.field;
  }
}

/** A compiled variable. It is read when the instruction runs, not where the source mentions it. */
export class Local {
  readonly index: number;
  readonly type = 'any';
  /** Assignable. It may hold a reference, or nothing. */
  readonly slot: string;

  constructor(index: number) {
    this.index = index;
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

/** Only a reference has this field. V8 settles that by the check of shape that it makes anyway, whereas `instanceof` is a loop. */
export function isReference(name: string): string {
  return `(typeof ${name}==='object'&&${name}?.typedBy!==undefined)`;
}

/** This and the next are exact tests, and faster than `instanceof` except where strings come by, which have many shapes. */
export function isLikelyArray(expression: string): string {
  return `${expression}?.size!==undefined`;
}

export function isLikelyObject(expression: string): string {
  return `${expression}?.handle!==undefined`;
}

/** A condition that takes a count on `r`, unless that is a reference. */
export const KEEPS_PLAIN = "(typeof r!=='object'||r===null||r.typedBy===undefined&&++r.rc>0)";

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
  return isCountedType(type) ? `${ifHeapValue(name, type)}${name}.rc++;` : '';
}

/** As `release`. */
export function releaseCode(name: string, at = AT, after = ''): string {
  return `if(${ifHeapValue(name, 'any')}(--${name}.rc===0||${name}.gc===0)){${at};dropped(${name});${after}}`;
}

/** As `releaseTemporary`, for those operands that own something. */
export function freeCode(...operands: (Operand | null)[]): string {
  return operands.map((operand) => {
    if (!(operand instanceof Temp) || !isCountedType(operand.type)) return '';
    const { js, type } = operand;
    return type === 'engine' ? `${AT};${js}.discard();` : `if(${ifHeapValue(js, type)}--${js}.rc===0){${AT};destroy(${js})}`;
  }).join('');
}

/** Ends an instruction that has run no PHP code so far. With one operand to free, the usual path needs no CHECK. */
export function finalFreeCode(operands: readonly (Operand | null)[]): string {
  const owners = operands.filter((operand): operand is Temp => operand instanceof Temp && isCountedType(operand.type));
  if (owners.length === 0) return '';
  const [{ js, type }] = owners;
  return owners.length > 1 || type === 'engine' ? freeCode(...owners) + CHECK : `if(${ifHeapValue(js, type)}--${js}.rc===0){${AT};destroy(${js});${CHECK}}`;
}

/** As `freeCode` for a rare path, where short text matters more than speed. Only after AT. */
export function briefFreeCode(operands: readonly (Operand | null)[]): string {
  const isPlain = (operand: Operand | null): operand is Temp => operand instanceof Temp && operand.type !== 'engine' && isCountedType(operand.type);
  return operands.map((operand) => (isPlain(operand) ? `releaseTemporary(${operand.js});` : freeCode(operand))).join('');
}

/** Statements that leave an owned value in `name`. A temporary hands over its own count. */
export function takeCode(operand: Operand, name: string, afterWarning = ''): string {
  if (operand instanceof Temp) return `${name}=${operand.js};`;
  if (operand instanceof Borrowed) return `${name}=${operand.js};${retainCode(name, operand.type)}`;
  const unset = `${AT};${name}=undefinedVariable(f,${operand.index});${afterWarning}`;
  return `${name}=${peek(operand)};if(typeof ${name}==='object'){if(${name}!==null)${name}.rc++}else if(${name}===undefined){${unset}}`;
}
