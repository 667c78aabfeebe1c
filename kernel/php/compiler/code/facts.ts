// What is sure to hold of a frame's variables and temporaries at one instruction. Fast code leaves out the checks that this settles.
import type { PhpClass } from '../../runtime/class.ts';
import type { PhpFunction } from '../../runtime/function.ts';
import type { ValueType } from './operands.ts';

export interface Fact {
  /** For a variable, any type also says that it is set and is no reference. */
  readonly type: ValueType | 'unset';
  /** The function that a call's temporary holds, or the class of an object. */
  readonly identity?: PhpFunction | PhpClass;
}

const UNCOUNTED = new Set<Fact['type']>(['bool', 'string', 'number', 'scalar']);

export function isUncounted(fact: Fact | undefined): boolean {
  return fact !== undefined && UNCOUNTED.has(fact.type);
}

function common(left: Fact, right: Fact): Fact | undefined {
  if (left.type === right.type) return left.identity === right.identity ? left : { type: left.type };
  if (left.type === 'unset' || right.type === 'unset') return undefined;
  return { type: isUncounted(left) && isUncounted(right) ? 'scalar' : 'any' };
}

/** By field of the frame: `v0`, `t0`. */
export class Facts extends Map<string, Fact> {
  /** What holds on either way. */
  meet(other: Facts): Facts {
    const met = new Facts();
    for (const [field, fact] of this) {
      const both = other.has(field) ? common(fact, other.get(field)!) : undefined;
      if (both !== undefined) met.set(field, both);
    }
    return met;
  }

  /** Something may be stored there. A variable that was set stays set, unless this `unsets`. */
  overwrite(field: string, unsets: boolean): void {
    if (field.startsWith('t') || unsets || (this.get(field)?.type ?? 'unset') === 'unset') this.delete(field);
    else this.set(field, { type: 'any' });
  }
}
