// How long code keeps its constant arrays (destroy_op_array). A script lets go of them when it ends. A closure's code
// is held by the code around it, and by each closure that was made of it.
import { releaseTemporary } from '../../heap/release.ts';
import type { Counted } from '../../values/value.ts';
import { Immutable } from '../immutable.ts';
import { request, requestState } from '../request.ts';

export class Literals extends Immutable {
  readonly values: Counted[] = [];
  /** Those of the closures that the code declares, if they have any. */
  readonly ofClosures: Literals[] = [];
}

/** How many holders each has beyond its first. */
const extraHolders = requestState(() => new Map<Literals, number>());

export function hasLiterals(literals: Literals | undefined): literals is Literals {
  return literals !== undefined && literals.values.length + literals.ofClosures.length > 0;
}

export function retainLiterals(literals: Literals): void {
  extraHolders().set(literals, (extraHolders().get(literals) ?? 0) + 1);
}

export function releaseLiterals(literals: Literals): void {
  const extra = extraHolders().get(literals);
  if (extra === 1) extraHolders().delete(literals);
  else if (extra !== undefined) extraHolders().set(literals, extra - 1);
  else {
    for (const value of literals.values) if (request.literals.delete(value)) releaseTemporary(value);
    literals.ofClosures.forEach(releaseLiterals);
  }
}
