// An instruction's general case as a JavaScript function. Instructions of one shape differ only in their operands and
// share a function, so V8 has only a few hundred short ones to compile for a whole library.
import type { Outcome } from '../../runtime/frames/frame.ts';
import type { UserFrame } from '../../runtime/frames/user-frame.ts';
import type { Request } from '../../runtime/request.ts';
import { interned } from '../../values/bytes.ts';
import type { Slot } from '../../values/value.ts';
import type { ByTier, Control, Js, Part } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { SCRATCH_REGISTERS } from '../code/registers.ts';
import { Printer } from './printer.ts';
import type { TypeFeedback } from './type-feedback.ts';

/** Returned for the next instruction, and for the one at `handover.target`. Anything else ends the function's turn. */
export const NEXT = Symbol('next');
export const JUMP = Symbol('jump');

/** What one instruction leaves for the next. No PHP code runs in between, so all functions share it. */
export const handover: { result: Slot; target: number } = { result: undefined, target: 0 };

type Operands = (string | number)[];
type Run = (
  frame: UserFrame,
  operands: Operands,
  feedback: TypeFeedback,
  request: Request,
) => Outcome | typeof NEXT | typeof JUMP;

export interface Routine {
  run: Run;
  operands: Operands;
}

/** Prints each operand as a look-up in the routine's list, in the order in which `Shape.follow` meets them. */
class BaselinePrinter extends Printer {
  private readonly usesTable: boolean;
  private operandCount = 0;

  constructor(usesTable: boolean) {
    super();
    this.usesTable = usesTable;
  }

  protected operand(): string {
    return `operands[${this.operandCount++}]`;
  }

  protected override constant(): string {
    return this.operand();
  }

  protected definition(): string {
    return `feedback.definitions[${this.operand()}]`;
  }

  protected override temp(): string {
    return `frame[${this.operand()}]`;
  }

  protected override slot(): string {
    return `frame[${this.operand()}]${this.usesTable ? '.value' : ''}`;
  }

  protected override jump(): string {
    return `{ handover.target = ${this.operand()}; return JUMP; }`;
  }

  /** The frame is always up to date here. */
  protected override control(action: Control['action']): string {
    if (action === 'sync' || action === 'save') return '';
    if (action === 'stop') return `return ${this.print(rt.SWITCH)};`;
    if (action === 'leave') return 'frame.leave(); return value;';
    throw new Error('The baseline tier assumes nothing, and so cannot deoptimize');
  }

  protected override byTier({ baseline }: ByTier): string {
    return baseline;
  }
}

/** A loop around `eval` must not fill the memory with shapes. */
const MOST_SHAPES = 100_000;

let shapeCount = 0;

/** A tree of all the code that has run: each step down is the next fragment, less its operand. */
class Shape {
  run: Run | null = null;
  private next: Map<unknown, Shape> | null = null;

  /** The shape of what has led here and then `part`. It adds the operands of `part` to the list. */
  follow(part: Part, operands: Operands): Shape {
    if (typeof part !== 'object') {
      return typeof part === 'number' ? this.withOperand('quoted', part, operands) : this.step(part);
    }
    switch (part.kind) {
      case 'template': {
        let shape = this.step(part.text);
        for (let at = 0; at < part.parts.length; at++) shape = shape.follow(part.parts[at], operands);
        return shape;
      }
      case 'borrowed':
      case 'write':
      case 'synced':
      case 'alreadySynced':
      case 'located':
      case 'ifCounted':
        return this.follow(part.code, operands);
      case 'quoted':
        return this.withOperand(part.kind, interned(part.value), operands);
      case 'definition':
        return this.withOperand(part.kind, part.index, operands);
      case 'temp':
        return this.withOperand(part.kind, part.field, operands);
      case 'slot':
      case 'value':
        return this.withOperand(part.kind, part.local.field, operands);
      case 'jump':
        return this.withOperand(part.kind, part.label.pc, operands);
      case 'helper':
      case 'control':
      case 'byTier':
        return this.step(part);
    }
  }

  step(key: unknown): Shape {
    let shape = this.next?.get(key);
    if (shape === undefined) {
      (this.next ??= new Map()).set(key, (shape = new Shape()));
      shapeCount++;
    }
    return shape;
  }

  private withOperand(kind: Js['kind'], operand: string | number, operands: Operands): Shape {
    operands.push(operand);
    return this.step(kind);
  }
}

let shapes = new Shape();

function compile(code: Js, usesTable: boolean): Run {
  const printer = new BaselinePrinter(usesTable);
  const body = `var result, ${SCRATCH_REGISTERS.join(', ')}; ${printer.print(code)} return NEXT;`;
  // V8 compiles a function in parentheses at once, rather than parsing it twice.
  return printer.compile<Run>(`return (function (frame, operands, feedback, request) { ${body} });`, {
    NEXT,
    JUMP,
    handover,
  });
}

export function routineFor(code: Js, usesTable: boolean): Routine {
  if (shapeCount > MOST_SHAPES) [shapes, shapeCount] = [new Shape(), 0];
  const operands: Operands = [];
  const shape = shapes.step(usesTable).follow(code, operands);
  // A copy has no spare room.
  return { run: (shape.run ??= compile(code, usesTable)), operands: operands.slice() };
}
