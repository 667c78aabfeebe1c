// An instruction's general case as a JavaScript function. Instructions that differ only in their operands share one,
// so V8 has only a few hundred short functions to compile for a whole library.
import type { Outcome } from '../../runtime/frame.ts';
import type { Request } from '../../runtime/request.ts';
import { type UserFrame, variableField } from '../../runtime/user-frame.ts';
import { interned } from '../../values/bytes.ts';
import type { Slot } from '../../values/value.ts';
import type { Experience } from './experience.ts';
import {
  DEFINITION_START, FRAME_UPDATE, IF_REFERENCE_END, IF_REFERENCE_START, JUMP_START, LEAVE, OPERAND, SCRATCH, SHORT_TEMPORARY, STOP, VALUE_START, VARIABLE_CELL,
} from './marks.ts';
import { temporaryNames } from './operands.ts';
import { evaluate } from './support.ts';

/** Returned for the next instruction, and for the one at `handover.label`. Anything else ends the function's turn. */
export const NEXT = Symbol('next');
export const JUMP = Symbol('jump');

/** What one instruction leaves for the next. No PHP code runs in between, so all functions share it. */
export const handover: { result: Slot; label: number } = { result: undefined, label: 0 };

type Operands = (string | number)[];
type Shared = (f: UserFrame, A: Operands, X: Experience, R: Request) => Outcome | typeof NEXT | typeof JUMP;

export interface Routine { run: Shared; operands: Operands }

/** A loop around `eval` must not fill the memory with these. */
const MOST_KEPT = 10_000;

const DECLARATIONS: [RegExp, string][] = [[/\br\b/, ',r=handover.result'], [/\bself\b/, ',self=f.self'], [/\bscope\b/, ',scope=X.scope']];

const routineByCode = new Map<string, Routine>();
const sharedByText = new Map<string, Shared>();

function compile(text: string): Shared {
  const statements = text.replace(FRAME_UPDATE, '').replaceAll(IF_REFERENCE_END, '').replaceAll(STOP, 'return SWITCH;').replaceAll(LEAVE, 'f.leave();return v;');
  const declarations = DECLARATIONS.map(([name, declaration]) => (name.test(statements) ? declaration : '')).join('');
  const end = `${/\br=/.test(statements) ? 'handover.result=r;' : ''}return NEXT`;
  // V8 compiles a function in parentheses at once, rather than parsing it twice.
  const make = evaluate(`(function(NEXT,JUMP,handover){return(function(f,A,X,R){var ${SCRATCH}${declarations};${statements};${end}})})`);
  return (make as (...names: unknown[]) => Shared)(NEXT, JUMP, handover);
}

/** The string that the frame was made with, which V8 need not look up. */
function fieldNamed(name: string): string {
  const index = Number(name.slice(1));
  return name[0] === 'v' ? variableField(index) : temporaryNames(index).field;
}

/** Adds what `OPERAND` has found to the list, and gives the code that reads it from there. */
function extract(found: string, operands: Operands): string {
  const add = (operand: string | number): string => `A[${operands.push(operand) - 1}]`;
  const index = Number.parseInt(found.slice(1), 10);
  switch (found[0]) {
    case SHORT_TEMPORARY: return `f[${add(fieldNamed(found.slice(1)))}]`;
    case 'f': return `f[${add(fieldNamed(found.slice('f.'.length)))}]`;
    case DEFINITION_START: return `X.definitions[${add(index)}]`;
    case JUMP_START: return `{handover.label=${add(index)};return JUMP}`;
    case VALUE_START: return `deref(f[${add(variableField(index))}]${VARIABLE_CELL})`;
    case IF_REFERENCE_START: return 'if(';
    case '"': return add(interned(JSON.parse(found) as string));
    case "'": return found;
    default: return add(Number(found));
  }
}

function makeRoutine(code: string, usesTable: boolean): Routine {
  const operands: Operands = [];
  const text = code.replace(OPERAND, (found) => extract(found, operands)).replaceAll(VARIABLE_CELL, usesTable ? '.value' : '');
  let run = sharedByText.get(text);
  if (run === undefined) sharedByText.set(text, (run = compile(text)));
  return { run, operands };
}

export function routineFor(code: string, usesTable: boolean): Routine {
  const key = usesTable ? VARIABLE_CELL + code : code;
  let routine = routineByCode.get(key);
  if (routine !== undefined) return routine;
  if (routineByCode.size === MOST_KEPT) for (const kept of [routineByCode, sharedByText]) kept.clear();
  routineByCode.set(key, (routine = makeRoutine(code, usesTable)));
  return routine;
}
