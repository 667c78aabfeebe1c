import type { PhpClass } from '../../php/runtime/classes/class.ts';
import { isInLibrary } from '../birthplaces.ts';

/** How much its objects matter where not all can be shown. The user's own classes with destructors weigh most. */
export function interestOf({ file, kind, magic }: PhpClass): number {
  const isOwn = file !== null && kind !== 'enum' && !isInLibrary(file);
  return (isOwn ? 2 : 0) + (magic.destruct === null ? 0 : 1);
}

/** For many objects of few classes. */
export function interestByClass(): (cls: PhpClass) => number {
  const known = new Map<PhpClass, number>();
  return (cls) => known.get(cls) ?? known.set(cls, interestOf(cls)).get(cls)!;
}
