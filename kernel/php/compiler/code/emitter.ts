// Collects a function's instructions, and keeps track of which temporaries are live at each.
import type { PhpClass } from '../../runtime/classes/class.ts';
import type { Handler, LiveTemporary } from '../../runtime/frames/code.ts';
import type { Located } from '../../syntax/ast.ts';
import type { Value } from '../../values/value.ts';
import { callCode, CHECK, jumpTo, SYNC } from './control.ts';
import { type Definition, definition, type Js, js, JUMPS, jumpsOf, type Label, NOTHING } from './fragment.ts';
import { rt } from './helpers.ts';
import { Instruction, type InstructionCode } from './instruction.ts';
import type { Opcode } from './opcodes.ts';
import {
  type Borrowed,
  constantOperand,
  isCountedType,
  Local,
  type Operand,
  Temp,
  type ValueType,
} from './operands.ts';
import { knownFreeCode, moveCode, type Operation, operationCode } from './operation.ts';
import { settleCode } from './ownership.ts';
import { CALL_RESULT } from './registers.ts';
import { run, statements, store, when } from './syntax.ts';

export interface Effects {
  /** The instruction frees or moves these. If it throws, the unwinder frees them. */
  operands?: readonly (Operand | null)[];
  /** The instruction hands these over, to a callee for instance, so they are not freed even if it throws. */
  handsOver?: readonly (Operand | null)[];
  results?: readonly (Temp | null)[];
}

const NONE: readonly Temp[] = [];
const NO_EFFECTS: Effects = {};

// These lists all stay in memory, so each is made at its exact size, and those of no or one item are shared. The loops
// use an index because this code runs before V8 has optimized it, when `for…of` is slow.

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

export class Emitter {
  readonly instructions: Instruction[] = [];
  /** By the target of a backward jump, the last instruction that makes one. */
  loopEnds: Map<number, number> | null = null;
  /** Where each loop goes on after its body. */
  loopTurns: number[] | null = null;
  /** For each `define`, the function that makes its value, given the class that the function belongs to. */
  readonly definitions: ((scope: PhpClass | null) => unknown)[] = [];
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
    const temp = new Temp(
      index,
      type,
      purpose,
      purpose === 'argument' || purpose === 'callee' ? this.callDepth : 0,
      inFrame,
    );
    this.reserved = withTemp(this.reserved, temp);
    return temp;
  }

  /**
   * Call this between two branches that both define the temporary: it is no longer live, but its field stays reserved.
   */
  withdraw(temp: Temp): void {
    this.live = without(this.live, temp.alone);
    if (!this.reserved.includes(temp)) this.reserved = withTemp(this.reserved, temp);
  }

  /** The same field, for another purpose. */
  repurpose(temp: Temp, purpose: LiveTemporary['purpose']): Temp {
    const next = new Temp(temp.index, temp.type, purpose, purpose === 'argument' ? this.callDepth : 0, temp.inFrame);
    this.live = this.live === temp.alone ? next.alone : this.live.map((other) => (other === temp ? next : other));
    return next;
  }

  /**
   * Code that jumps backwards must be given as a fragment, not as a function, since this finds loops by their jumps.
   */
  emit(opcode: Opcode, code: InstructionCode, effects: Effects = NO_EFFECTS): void {
    if (typeof code !== 'function' && code.effects & JUMPS) this.noteLoops(code);
    const operands = temporaries(effects.operands);
    const results = temporaries(effects.results);
    const live = without(without(this.live, operands), effects.handsOver);
    this.instructions.push(new Instruction(this, opcode, code, live, operands, results));
    this.nextIsEntry = this.nextStartsStatement = false;
    this.live = results.reduce(withTemp, live);
    this.reserved = without(this.reserved, results);
  }

  /** Says that the last instruction reads or writes the element at this offset. */
  noteOffset(offset: Operand | null | undefined): void {
    if (offset instanceof Local) this.instructions.at(-1)!.offsetVariable = offset.index;
  }

  private noteLoops(code: Js): void {
    for (const { pc } of jumpsOf(code)) if (pc >= 0) (this.loopEnds ??= new Map()).set(pc, this.instructions.length);
  }

  operation(operation: Operation): Temp {
    const result = this.temp(operation.type);
    const code: InstructionCode = (optimizer, isFinishing) =>
      operationCode(isFinishing ? { ...operation, general: () => CALL_RESULT } : operation, result, optimizer);
    this.emit(operation.opcode, code, { operands: operation.operands, results: result.alone });
    return result;
  }

  /** An operation with an uncounted result that can neither warn nor run PHP code. */
  compute(opcode: Opcode, type: ValueType, expression: Js, ...operands: Operand[]): Temp {
    const result = this.temp(type);
    const code: InstructionCode = (optimizer) =>
      statements(store(result, expression), knownFreeCode(operands, optimizer));
    this.emit(opcode, code, { operands, results: result.alone });
    return result;
  }

  /** Evaluates an expression that borrows its operands, and then frees them. */
  perform(opcode: Opcode, expression: Js, ...operands: (Operand | null)[]): void {
    const code: InstructionCode = (optimizer, isFinishing) => {
      const known = operands.map((operand) => optimizer?.view(operand) ?? operand);
      return statements(SYNC, isFinishing ? NOTHING : run(expression), settleCode(known));
    };
    this.emit(opcode, code, { operands });
  }

  /** See `callCode`. */
  call(opcode: Opcode, expression: Js, handsOver: readonly (Operand | null)[] = []): void {
    this.emit(opcode, callCode(expression), { handsOver });
  }

  moveInto(result: Temp, operand: Operand): Temp {
    this.emit('QM_ASSIGN', (optimizer) => moveCode(result, operand, optimizer), {
      operands: [operand],
      results: result.alone,
    });
    return result;
  }

  toTemp(operand: Operand): Temp {
    return operand instanceof Temp ? operand : this.moveInto(this.temp(operand.type), operand);
  }

  free(...operands: (Operand | null)[]): void {
    const temps = temporaries(operands);
    if (temps.some(({ type }) => isCountedType(type))) {
      this.emit('FREE', (optimizer) => knownFreeCode(temps, optimizer), { operands: temps });
    } else this.live = without(this.live, temps);
  }

  place(label: Label): void {
    label.pc = this.instructions.length;
  }

  jump(label: Label): void {
    this.emit('JMP', jumpTo(label));
  }

  /** The condition has no side effects. */
  jumpIf(condition: Js, label: Label, effects?: Effects): void {
    this.emit('JMPNZ', when(condition, jumpTo(label)), effects);
  }

  /**
   * Starts a loop, with a poll for interrupts. Its jump to itself lets the loop switch to optimized code as it runs.
   */
  placeLoopStart(label: Label): void {
    this.place(label);
    this.emit('POLL', when(js`--request.ticks < 0`, statements(SYNC, run(rt.pollInCode()), CHECK, jumpTo(label))));
  }

  /** Something that is made anew for each class that the function is linked into, such as an inline cache. */
  define<Held>(make: (scope: PhpClass | null) => Held): Definition<Held> {
    return definition(this.definitions.push(make) - 1);
  }

  share<Held>(value: Held): Definition<Held> {
    return this.define(() => value);
  }

  constant(value: Value): Borrowed {
    return constantOperand(value, this);
  }
}
