// What `dtor run --dump` prints of a function: its instructions as it is first called, and its optimized code each
// time that is made.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import { variableField } from '../../runtime/frames/user-frame.ts';
import { request } from '../../runtime/request.ts';
import { lowerCase } from '../../values/bytes.ts';
import { type Control, type Js, type Label, MAY_THROW, NOTHING, walk } from '../code/fragment.ts';
import type { Instruction } from '../code/instruction.ts';
import { type Local, Temp } from '../code/operands.ts';
import type { CompiledBody } from './compiled-body.ts';
import { Printer } from './printer.ts';

/** Shows the baseline tier's code with the operands in their places. */
class ListingPrinter extends Printer {
  private readonly variableNames: readonly string[];

  constructor(variableNames: readonly string[]) {
    super();
    this.variableNames = variableNames;
  }

  nameOf(holder: Temp | Local): string {
    return holder instanceof Temp ? holder.field : `$${this.variableNames[holder.index]}`;
  }

  protected definition(index: number): string {
    return `d${index}`;
  }

  protected override temp(temp: Temp): string {
    return this.nameOf(temp);
  }

  protected override slot(local: Local): string {
    return this.nameOf(local);
  }

  protected override jump({ pc }: Label): string {
    return `goto ${pc};`;
  }

  protected override control(action: Control['action']): string {
    return `${action};`;
  }
}

function readsOf(code: Js): (Temp | Local)[] {
  const reads: (Temp | Local)[] = [];
  walk(code, (fragment) => {
    if (fragment.kind === 'temp') reads.push(fragment);
    else if (fragment.kind === 'slot' || fragment.kind === 'value') reads.push(fragment.local);
  });
  return reads;
}

function describe(instruction: Instruction, pc: number, printer: ListingPrinter): string {
  const { opcode, line, before, live, operands, results, writes } = instruction;
  const code = instruction.baselineCode();
  const holders: [string, readonly (Temp | Local)[]][] = [
    ['reads', readsOf(code).filter((holder) => !results.some(({ field }) => field === holder.field))],
    ['writes', writes],
    ['frees', operands],
    ['hands over', before.filter((temp) => !live.includes(temp) && !operands.includes(temp))],
  ];
  const effects = holders
    .filter(([, list]) => list.length > 0)
    .map(([verb, list]) => `${verb} ${[...new Set(list.map((holder) => printer.nameOf(holder)))].join(' ')}`);
  if (code.effects & MAY_THROW) effects.push('may throw');
  const heading = `${`${pc}`.padStart(4)}  ${opcode}, line ${line}${effects.map((effect) => `; ${effect}`).join('')}\n`;
  return code === NOTHING ? heading : `${heading}        ${printer.print(code)}\n`;
}

/** A script has no name, and goes by the one that traces give it. */
function nameOf(fn: PhpFunction): string {
  return fn.name === '' ? '{main}' : fn.displayName;
}

function isWanted(fn: PhpFunction): boolean {
  const wanted = request.host.dumpedFunction;
  return wanted !== undefined && lowerCase(nameOf(fn)) === lowerCase(wanted);
}

export function dumpInstructions(fn: PhpFunction, { emitter, variableNames, file }: CompiledBody): void {
  if (!isWanted(fn)) return;
  const printer = new ListingPrinter(variableNames);
  const variables = variableNames.map((name, index) => `${variableField(index)} is $${name}\n`).join('');
  const listing = emitter.instructions.map((instruction, pc) => describe(instruction, pc, printer)).join('');
  request.host.writeError(`== Instructions of ${nameOf(fn)}, ${file}:${fn.signature.line}\n${variables}${listing}`);
}

export function dumpOptimizedCode(fn: PhpFunction, source: string): void {
  if (isWanted(fn)) request.host.writeError(`== Optimized code of ${nameOf(fn)}\n${source}\n`);
}
