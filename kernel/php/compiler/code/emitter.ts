// Collects a function's instructions, and keeps track of which temporaries are live at each.
import type { PhpClass } from '../../runtime/class.ts';
import type { Handler, LiveTemporary } from '../../runtime/code.ts';
import type { Located } from '../../syntax/ast.ts';
import type { Value } from '../../values/value.ts';
import { Instruction, type Text } from './instruction.ts';
import { AT, CHECK, definitionMark, DRAIN, jumpMark, probeCode, SAVE } from './marks.ts';
import { type Borrowed, constantOperand, finalFreeCode, freeCode, isCountedType, type Operand, retainCode, settleCode, takeCode, Temp, type ValueType } from './operands.ts';
import type { Optimizer } from './optimizer.ts';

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
  /** The result, if it can be had with no check and no side effect. */
  exact?: (optimizer: Optimizer) => Borrowed | null;
  /** A condition with no side effects that, when true, has put the result in `r`. */
  fast?: (optimizer: Optimizer) => string | null;
  /** When `fast` holds, neither the operands nor the result are counted. */
  fastIsScalar?: boolean;
  /** When `fast` holds, it has taken a count on the result. */
  fastIsOwned?: boolean;
  /** It fetches a value of any type, so fast code may expect the kind that it has always had. `fast` must test for that: see `keepsCode`. */
  isProbed?: boolean;
  slow: string;
  /** The result is owned already. */
  owned?: boolean;
}

type Definition = (scope: PhpClass | null) => unknown;

const NONE: readonly Temp[] = [];
const NO_EFFECTS: Effects = {};

// These lists all stay in memory, so each has just the room that it needs, and those of none or one are shared.
// They are made before V8 has optimized anything, when `for…of` is slow.

function withTemp(temps: readonly Temp[], temp: Temp): readonly Temp[] {
  return temps.length === 0 ? temp.alone : temps.length === 1 ? [temps[0], temp] : temps.concat(temp.alone);
}

function temporaries(operands: readonly (Operand | null)[] = NONE): readonly Temp[] {
  let found = NONE;
  for (let at = 0; at < operands.length; at++) {
    const operand = operands[at];
    if (operand instanceof Temp) found = withTemp(found, operand);
  }
  return found;
}

function without(temps: readonly Temp[], gone: readonly (Operand | null)[] = NONE): readonly Temp[] {
  if (gone.length === 0) return temps;
  let kept = NONE;
  for (let at = 0; at < temps.length; at++) if (!gone.includes(temps[at])) kept = withTemp(kept, temps[at]);
  return kept;
}

function firstFreeIndex(taken: readonly Temp[]): number {
  if (taken.length === 0) return 0;
  const isTaken = new Array<boolean>(taken.length + 1);
  for (let at = 0; at < taken.length; at++) if (taken[at].index < taken.length) isTaken[taken[at].index] = true;
  let index = 0;
  while (isTaken[index]) index++;
  return index;
}

function operationCode(operation: Operation, result: Temp, optimizer: Optimizer | null): string {
  const { operands, type, exact, fast, fastIsScalar, fastIsOwned, isProbed, slow, owned } = operation;
  const general = `${AT};${result.js}=${owned || !isCountedType(type) ? slow : `retain(${slow})`};${settleCode(operands)}`;
  if (optimizer === null) return isProbed ? general + probeCode(result.js) : general;
  const known = operands.map((operand) => optimizer.view(operand));
  const value = exact?.(optimizer) ?? null;
  if (value !== null) {
    optimizer.learn(result, value.type);
    return takeCode(value, result.js) + finalFreeCode(known, true);
  }
  const keep = `${owned ? '' : retainCode('r', type)}${result.js}=r;`;
  const condition = fast?.(optimizer) ?? null;
  const guard = isProbed ? optimizer.guardCode(result) : '';
  if (condition === null) return `${AT};r=${slow};${keep}${DRAIN}${freeCode(...known)}${CHECK}${guard}`;
  return `if(${condition}){${fastIsScalar || fastIsOwned ? `${result.js}=r;` : keep}${fastIsScalar ? '' : finalFreeCode(known, true)}}else{${general}${guard}}`;
}

function knownFreeCode(operands: readonly Operand[], fast: Optimizer | null): string {
  return finalFreeCode(fast === null ? operands : operands.map((operand) => fast.view(operand)), fast !== null);
}

/** See `Emitter.call`. */
export function callCode(expression: string): string {
  return `${SAVE};if((r=${expression})===SWITCH)return r;`;
}

/** Leaves the operand's value, owned, in the result. */
export function moveCode(result: Temp, operand: Operand, fast: Optimizer | null): string {
  const known = fast?.view(operand) ?? operand;
  fast?.learn(result, known.type);
  return takeCode(known, result.js, CHECK, fast !== null);
}

export class Emitter {
  readonly instructions: Instruction[] = [];
  /** By label, the instruction that it stands before. */
  readonly labels: number[] = [];
  readonly definitions: Definition[] = [];
  temporaryCount = 0;
  line = 0;
  statement: Located | null = null;
  handler: Handler | null = null;
  /** Oldest first. It is replaced, never changed, so it can be saved and put back around a branch. */
  live: readonly Temp[] = [];
  callDepth = 0;
  hasGotoLabels = false;
  nextIsEntry = false;
  nextStartsStatement = false;
  private reserved = NONE;

  /** A temporary that no live or reserved one overlaps. It is reserved until an instruction defines it. */
  temp(type: ValueType, purpose: LiveTemporary['purpose'] = 'value', inFrame = false): Temp {
    const index = firstFreeIndex(this.reserved.length === 0 ? this.live : this.live.concat(this.reserved));
    if (index >= this.temporaryCount) this.temporaryCount = index + 1;
    const temp = new Temp(index, type, purpose, purpose === 'argument' || purpose === 'callee' ? this.callDepth : 0, inFrame);
    this.reserved = withTemp(this.reserved, temp);
    return temp;
  }

  /** Keeps a temporary's field for a path on which it is not defined yet. */
  withdraw(temp: Temp): void {
    this.live = without(this.live, temp.alone);
    if (!this.reserved.includes(temp)) this.reserved = withTemp(this.reserved, temp);
  }

  unreserve(temp: Temp): void {
    this.reserved = without(this.reserved, temp.alone);
  }

  /** The same field, for another purpose. */
  repurpose(temp: Temp, purpose: LiveTemporary['purpose']): Temp {
    const next = new Temp(temp.index, temp.type, purpose, purpose === 'argument' ? this.callDepth : 0, temp.inFrame);
    this.live = this.live === temp.alone ? next.alone : this.live.map((other) => (other === temp ? next : other));
    return next;
  }

  emit(opcode: string, text: Text, effects: Effects = NO_EFFECTS): void {
    const operands = temporaries(effects.operands);
    const results = temporaries(effects.results);
    const live = without(without(this.live, operands), effects.handsOver);
    this.instructions.push(new Instruction(this, opcode, text, live, operands, results));
    this.nextIsEntry = this.nextStartsStatement = false;
    this.live = results.reduce(withTemp, live);
    this.reserved = without(this.reserved, results);
  }

  operation(operation: Operation): Temp {
    const result = this.temp(operation.type);
    this.emit(operation.opcode, (fast) => operationCode(operation, result, fast), { operands: operation.operands, results: [result] });
    return result;
  }

  /** An operation with an uncounted result that can neither warn nor run PHP code. */
  compute(opcode: string, type: ValueType, expression: string, ...operands: Operand[]): Temp {
    const result = this.temp(type);
    this.emit(opcode, (fast) => `${result.js}=${expression};${knownFreeCode(operands, fast)}`, { operands, results: [result] });
    return result;
  }

  /** Runs a statement that borrows its operands, and then frees them. */
  perform(opcode: string, statement: string, ...operands: (Operand | null)[]): void {
    this.emit(opcode, (fast) => `${AT};${statement};${settleCode(operands.map((operand) => fast?.view(operand) ?? operand))}`, { operands });
  }

  /**
   * Runs PHP code, which may go back to the driver. Its result is in `r` for the next instruction, however it arrives.
   * All is saved beforehand: an error that the callee goes on to catch gets to the driver by a JavaScript throw, past this code.
   */
  call(opcode: string, expression: string, handsOver: readonly (Operand | null)[] = []): void {
    this.emit(opcode, callCode(expression), { handsOver });
  }

  moveInto(result: Temp, operand: Operand): Temp {
    this.emit('QM_ASSIGN', (fast) => moveCode(result, operand, fast), { operands: [operand], results: [result] });
    return result;
  }

  toTemp(operand: Operand): Temp {
    return operand instanceof Temp ? operand : this.moveInto(this.temp(operand.type), operand);
  }

  free(...operands: (Operand | null)[]): void {
    const temps = temporaries(operands);
    if (temps.some(({ type }) => isCountedType(type))) this.emit('FREE', (fast) => knownFreeCode(temps, fast), { operands: temps });
    else this.live = without(this.live, temps);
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

  /** Every way round a loop passes one of these. Its jump to itself is where a fast form may be entered anew. */
  placeLoopStart(label: number): void {
    this.place(label);
    this.emit('POLL', `if(--R.ticks<0){${AT};poll();${CHECK}${jumpMark(label)}}`);
  }

  /** A name for something that is made anew for each class that the function is linked into, such as a cache. */
  define(make: Definition): string {
    return definitionMark(this.definitions.push(make) - 1);
  }

  /** A name for any JavaScript value. */
  share(value: unknown): string {
    return this.define(() => value);
  }

  constant(value: Value): Borrowed {
    return constantOperand(value, this);
  }
}
