// Collects a function's instructions, and keeps track of which temporaries are live at each.
import type { Handler, LiveTemporary } from '../../runtime/code.ts';
import type { Located } from '../../syntax/ast.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpFloat, type Value } from '../../values/value.ts';
import { AT, CHECK, DRAIN, jumpMark, quote, SAVE } from './marks.ts';
import { Borrowed, briefFreeCode, finalFreeCode, freeCode, isCountedType, type Operand, retainCode, takeCode, Temp, type ValueType } from './operands.ts';

export interface Instruction {
  opcode: string;
  code: string;
  line: number;
  statement: Located | null;
  live: readonly Temp[];
  operands: readonly Temp[];
  results: readonly Temp[];
  handler: Handler | null;
  /** No temporary is in a JavaScript local as it starts, so control can come here from outside. */
  isClean: boolean;
  /** It is where a generator or a handler usually goes on. */
  isEntry: boolean;
  startsStatement: boolean;
}

export interface Effects {
  /** The instruction frees or moves these. If it throws, the unwinder frees them. */
  operands?: readonly (Operand | null)[];
  /** These belong to the callee, whatever happens. */
  handsOver?: readonly (Operand | null)[];
  results?: readonly (Temp | null)[];
}

/** An instruction that borrows its operands, computes one result and then frees them. */
export interface Operation {
  opcode: string;
  /** In the order in which they are freed. */
  operands: readonly (Operand | null)[];
  type: ValueType;
  /** A condition with no side effects that, when true, has put the result in `r`. */
  fast?: string | null;
  /** When `fast` holds, neither the operands nor the result are counted. */
  fastIsScalar?: boolean;
  /** When `fast` holds, it has taken a count on the result. */
  fastIsOwned?: boolean;
  slow: string;
  /** The result is owned already. */
  owned?: boolean;
}

const LONGEST_INLINE_STRING = 80;

const NONE: readonly Temp[] = [];

/** Most instructions have none, and share one list, as all of them stay in memory. */
function temporaries(operands: readonly (Operand | null)[] = NONE): readonly Temp[] {
  let found = NONE;
  for (const operand of operands) if (operand instanceof Temp) found = found === NONE ? [operand] : found.concat(operand);
  return found;
}

function without(temps: readonly Temp[], gone: readonly Temp[]): readonly Temp[] {
  if (gone.length === 0) return temps;
  let kept = NONE;
  for (const temp of temps) if (!gone.includes(temp)) kept = kept.concat(temp);
  return kept;
}

export class Emitter {
  readonly instructions: Instruction[] = [];
  /** By label, the instruction that it stands before. */
  readonly labels: number[] = [];
  /** JavaScript expressions, evaluated once for each class that the function is linked into, as `k0`, `k1`… */
  readonly definitions: string[] = [];
  /** What those reach as `K`. */
  readonly table: unknown[] = [];
  temporaryCount = 0;
  line = 0;
  statement: Located | null = null;
  handler: Handler | null = null;
  /** Oldest first. It is replaced, never changed, so it can be saved and put back around a branch. */
  live: readonly Temp[] = [];
  callDepth = 0;
  nextIsEntry = false;
  nextStartsStatement = false;
  private readonly reserved = new Set<Temp>();

  /** A temporary that no live or reserved one overlaps. It is reserved until an instruction defines it. */
  temp(type: ValueType, purpose: LiveTemporary['purpose'] = 'value', inFrame = false): Temp {
    const taken: boolean[] = [];
    for (const other of this.live) taken[other.index] = true;
    for (const other of this.reserved) taken[other.index] = true;
    let index = 0;
    while (taken[index]) index++;
    this.temporaryCount = Math.max(this.temporaryCount, index + 1);
    const temp = new Temp(index, type, purpose, purpose === 'argument' || purpose === 'callee' ? this.callDepth : 0, inFrame);
    this.reserved.add(temp);
    return temp;
  }

  /** Keeps a temporary's field for a path on which it is not defined yet. */
  withdraw(temp: Temp): void {
    this.live = this.live.filter((other) => other !== temp);
    this.reserved.add(temp);
  }

  unreserve(temp: Temp): void {
    this.reserved.delete(temp);
  }

  /** The same field, for another purpose. */
  repurpose(temp: Temp, purpose: LiveTemporary['purpose']): Temp {
    const next = new Temp(temp.index, temp.type, purpose, purpose === 'argument' ? this.callDepth : 0, temp.inFrame);
    this.live = this.live.map((other) => (other === temp ? next : other));
    return next;
  }

  emit(opcode: string, code: string, effects: Effects = {}): void {
    const operands = temporaries(effects.operands);
    const results = temporaries(effects.results);
    const live = without(without(this.live, operands), temporaries(effects.handsOver));
    const { line, statement, handler, nextIsEntry: isEntry, nextStartsStatement: startsStatement } = this;
    const isClean = this.live.every(({ inFrame }) => inFrame);
    this.instructions.push({ opcode, code, line, statement, live, operands, results, handler, isClean, isEntry, startsStatement });
    this.nextIsEntry = this.nextStartsStatement = false;
    this.live = results.length === 0 ? live : live.length === 0 ? results : live.concat(results);
    for (const temp of results) this.reserved.delete(temp);
  }

  operation({ opcode, operands, type, fast, fastIsScalar, fastIsOwned, slow, owned }: Operation): Temp {
    const result = this.temp(type);
    const keep = `${owned ? '' : retainCode('r', type)}${result.js}=r;`;
    const rare = `${AT};${result.js}=${owned || !isCountedType(type) ? slow : `retain(${slow})`};${DRAIN}`;
    const code = fast
      ? `if(${fast}){${fastIsScalar || fastIsOwned ? `${result.js}=r;` : keep}${fastIsScalar ? '' : finalFreeCode(operands)}}else{${rare}${briefFreeCode(operands)}${CHECK}}`
      : `${AT};r=${slow};${keep}${DRAIN}${freeCode(...operands)}${CHECK}`;
    this.emit(opcode, code, { operands, results: [result] });
    return result;
  }

  /** An operation with an uncounted result that can neither warn nor run PHP code. */
  compute(opcode: string, type: ValueType, expression: string, ...operands: Operand[]): Temp {
    const result = this.temp(type);
    this.emit(opcode, `${result.js}=${expression};${finalFreeCode(operands)}`, { operands, results: [result] });
    return result;
  }

  /** Runs a statement that borrows its operands, and then frees them. */
  perform(opcode: string, statement: string, ...operands: (Operand | null)[]): void {
    this.emit(opcode, `${AT};${statement};${DRAIN}${freeCode(...operands)}${CHECK}`, { operands });
  }

  /**
   * Runs PHP code, which may go back to the driver. Its result is in `r` for the next instruction, however it arrives.
   * All is saved beforehand: an error that the callee goes on to catch gets to the driver by a JavaScript throw, past this code.
   */
  call(opcode: string, expression: string, handsOver: readonly (Operand | null)[] = [], shortcut?: string): void {
    const code = `${SAVE};if((r=${expression})===SWITCH)return r;`;
    this.emit(opcode, shortcut === undefined ? code : `if(!(${shortcut})){${code}}`, { handsOver });
  }

  moveInto(result: Temp, operand: Operand): Temp {
    this.emit('QM_ASSIGN', takeCode(operand, result.js, CHECK), { operands: [operand], results: [result] });
    return result;
  }

  toTemp(operand: Operand): Temp {
    return operand instanceof Temp ? operand : this.moveInto(this.temp(operand.type), operand);
  }

  free(...operands: (Operand | null)[]): void {
    const temps = temporaries(operands);
    if (temps.some(({ type }) => isCountedType(type))) this.emit('FREE', finalFreeCode(temps), { operands: temps });
    else this.live = this.live.filter((temp) => !temps.includes(temp));
  }

  label(): number {
    return this.labels.push(-1) - 1;
  }

  place(label: number): void {
    this.labels[label] = this.instructions.length;
  }

  jump(label: number): void {
    this.emit('JMP', jumpMark(label));
  }

  /** The condition has no side effects. */
  jumpIf(condition: string, label: number, effects?: Effects): void {
    this.emit('JMPNZ', `if(${condition})${jumpMark(label)}`, effects);
  }

  /** Every way round a loop passes one of these. Its jump to itself is where generate.ts calls the function anew. */
  placeLoopStart(label: number): void {
    this.place(label);
    this.emit('POLL', `if(--R.ticks<0){${AT};poll();${CHECK}${jumpMark(label)}}`);
  }

  define(expression: string): string {
    return `k${this.definitions.push(expression) - 1}`;
  }

  /** As `define`, for something with no state of its own. */
  defineOnce(expression: string): string {
    const index = this.definitions.indexOf(expression);
    return index < 0 ? this.define(expression) : `k${index}`;
  }

  /** A name for any JavaScript value. */
  share(value: unknown): string {
    return this.define(`K[${this.table.push(value) - 1}]`);
  }

  constant(value: Value): Borrowed {
    if (typeof value === 'string') return new Borrowed(value.length > LONGEST_INLINE_STRING ? this.share(value) : quote(value), 'string', value);
    if (typeof value === 'number') return new Borrowed(value < 0 ? `(${value})` : `${value}`, 'number', value);
    if (value === null || typeof value === 'boolean') return new Borrowed(`${value}`, value === null ? 'scalar' : 'bool', value);
    const type = value instanceof PhpArray ? 'array' : value instanceof PhpFloat || typeof value === 'bigint' ? 'number' : 'any';
    return new Borrowed(this.share(value), type, value);
  }
}
