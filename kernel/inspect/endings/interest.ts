import type { PhpClass } from '../../php/runtime/classes/class.ts';
import { isInLibrary } from '../birthplaces.ts';

/** How much an object matters to one who asks about lifetimes: 0 unless it has a destructor or is the user's own. */
export function interestOf({ file, magic }: PhpClass): number {
  return (magic.destruct === null ? 0 : 2) + (file === null || isInLibrary(file) ? 0 : 1);
}

/** For many objects of few classes. */
export function interestByClass(): (cls: PhpClass) => number {
  const known = new Map<PhpClass, number>();
  return (cls) => known.get(cls) ?? known.set(cls, interestOf(cls)).get(cls)!;
}
