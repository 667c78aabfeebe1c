// What is sure to hold of a frame's variables and temporaries at one instruction. Optimized code leaves out the checks
// that this settles.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { isStringType, type Local, Temp, type ValueType } from '../code/operands.ts';

export interface Fact {
  /** For a variable, any type also says that it is set and is no reference. */
  readonly type: ValueType | 'unset';
  /** The function that a call's temporary holds, or the class of an object. */
  readonly identity: PhpFunction | PhpClass | null;
}

export function factOf(type: Fact['type'], identity: Fact['identity'] = null): Fact {
  return { type, identity };
}

export function isUncounted(fact: Fact | undefined): boolean {
  const type = fact?.type;
  return type === 'bool' || type === 'interned' || type === 'number' || type === 'scalar';
}

function common(left: Fact | undefined, right: Fact | undefined): Fact | undefined {
  if (left === undefined || right === undefined) return undefined;
  if (left.type === right.type) return left.identity === right.identity ? left : factOf(left.type);
  if (left.type === 'unset' || right.type === 'unset') return undefined;
  if (isStringType(left.type) && isStringType(right.type)) return factOf('string');
  return factOf(isUncounted(left) && isUncounted(right) ? 'scalar' : 'any');
}

type FactList = (Fact | undefined)[];

function meetLists(left: FactList, right: FactList): FactList {
  return left === right ? left : left.map((fact, index) => common(fact, right[index]));
}

function withFact(list: FactList, index: number, fact: Fact | undefined): FactList {
  if (list[index] === fact) return list;
  const changed = list.slice();
  while (changed.length < index) changed.push(undefined);
  changed[index] = fact;
  return changed;
}

/** It never changes, so instructions share what they have in common. */
export class Facts {
  static readonly NONE = new Facts([], []);

  private readonly variables: FactList;
  private readonly temporaries: FactList;

  constructor(variables: FactList, temporaries: FactList = []) {
    this.variables = variables;
    this.temporaries = temporaries;
  }

  of(holder: Temp | Local): Fact | undefined {
    return (holder instanceof Temp ? this.temporaries : this.variables)[holder.index];
  }

  ofVariable(index: number): Fact | undefined {
    return this.variables[index];
  }

  with(holder: Temp | Local, fact: Fact | undefined): Facts {
    if (this.of(holder) === fact) return this;
    const { variables, temporaries } = this;
    return holder instanceof Temp
      ? new Facts(variables, withFact(temporaries, holder.index, fact))
      : new Facts(withFact(variables, holder.index, fact), temporaries);
  }

  /** Something may be stored there. A variable that was set stays set, unless this `unsets`. */
  overwritten(holder: Temp | Local, unsets: boolean): Facts {
    const staysSet = !(holder instanceof Temp) && !unsets && (this.of(holder)?.type ?? 'unset') !== 'unset';
    return this.with(holder, staysSet ? ANY : undefined);
  }

  /** What holds on either way. */
  meet(other: Facts): Facts {
    return new Facts(meetLists(this.variables, other.variables), meetLists(this.temporaries, other.temporaries));
  }
}

const ANY = factOf('any');
