// The cycle collector (zend_gc_collect_cycles).
import { destructInOwnFiber } from '../runtime/coroutines/collector-fiber.ts';
import { remarkOnFreedTemporary } from '../runtime/errors/php-bugs.ts';
import { visitLiveTemporaries } from '../runtime/frames/user-frame.ts';
import { request } from '../runtime/request.ts';
import { isObject } from '../values/children.ts';
import { OBJECT_DESTRUCTED, type PhpObject } from '../values/object.ts';
import { type Counted, GC_FREED, GC_INDEX_SHIFT, retain } from '../values/value.ts';
import { countScalarsIn } from './counted-scalars.ts';
import { destroy, freeGarbage } from './destroy.ts';
import { destructInPlace, hasDestructor } from './destructors.ts';
import { notePossibleRoot } from './release.ts';
import { paint, PURPLE } from './root-buffer.ts';
import { findGarbage, spareContents } from './trial-deletion.ts';

/** Notes that a value may be part of a garbage cycle. If the buffer is full, it collects first (gc_possible_root). */
export function bufferRoot(value: Counted): void {
  const { roots, parked } = request;
  if (roots.protected) return;
  // A destructor is suspending its fiber, and Zend would come to this release only afterwards.
  if (parked !== null) parked.bottom.remaining.unshift(retain(value));
  else if (roots.isFull && roots.enabled && !roots.running) collectAndBuffer(value);
  else roots.add(value, PURPLE);
}

function collectAndBuffer(value: Counted): void {
  const { roots } = request;
  value.rc++;
  roots.adjustThreshold(collectCycles(), request.profile);
  if (--value.rc === 0) destroy(value);
  else if (value.gc === 0) roots.add(value, PURPLE);
}

/** Returns how many arrays and objects it freed. */
export function collectCycles(): number {
  const { roots, profile } = request;
  if (roots.running) return 0;
  // A value that an expression is still using cannot be garbage. PHP takes such values out of the root buffer for the
  // collection, and puts them back after.
  if (roots.count > 0 && profile.collectorMindsTemporaries) visitLiveTemporaries((value) => roots.remove(value));
  request.observer?.collectionStarts?.();
  const first = collectOnce();
  const reruns = first.ranDestructors && profile.collectorReruns;
  const freed = first.freed + (reruns ? collectOnce().freed : 0);
  request.observer?.collectionEnded?.();
  if (roots.running) return 0;
  roots.running = true;
  if (profile.collectorMindsTemporaries) visitLiveTemporaries(notePossibleRoot);
  if (profile.collectorMindsTemporaries && request.hasFreedTemporary) remarkOnFreedTemporary();
  roots.running = false;
  return freed;
}

function collectOnce(): { freed: number; ranDestructors: boolean } {
  const { roots } = request;
  if (roots.count === 0) {
    roots.compact();
    return { freed: 0, ranDestructors: false };
  }
  roots.runs++;
  roots.running = true;
  const { host } = request;
  const started = host.now();
  let freed = findGarbage(roots);
  const found = roots.entries.slice(1) as Counted[];
  if (!request.profile.collectorCountsOnlyContainers) freed += countScalarsIn(found);
  const doomed = found.filter((value): value is PhpObject => isObject(value) && needsDestructor(value));
  request.observer?.garbageFound?.(found, doomed);
  for (const object of doomed) paint(object, PURPLE);
  freed -= spareContents(doomed, roots);
  const spared = new Set<Counted>(doomed);
  const garbage = doomed.length === 0 ? found : found.filter((value) => isBuffered(value) && !spared.has(value));

  const searched = host.now();
  const needsOwnFiber = request.fiber !== null && doomed.length > 0 && request.profile.destructorsSwitchFibers;
  if (needsOwnFiber) destructInOwnFiber(doomed);
  else for (const object of doomed) destructInPlace(object);
  // After a fatal error, Zend gives up here, and never collects again.
  if (doomed.length > 0 && roots.protected) return { freed: 0, ranDestructors: false };
  const destructed = host.now();
  freeAll(garbage);

  roots.collected += freed;
  roots.seconds.destructors += destructed - searched;
  roots.seconds.freeing += host.now() - destructed;
  roots.seconds.collector += host.now() - started;
  roots.running = false;
  roots.compact();
  return { freed, ranDestructors: doomed.length > 0 };
}

function freeAll(garbage: Counted[]): void {
  const { roots } = request;
  for (let index = 0; index < garbage.length; index++) {
    const value = garbage[index];
    if (isBuffered(value) && !(value.gc & GC_FREED)) freeGarbage(value);
  }
  for (let index = 0; index < garbage.length; index++) roots.remove(garbage[index]);
}

function isBuffered(value: Counted): boolean {
  return value.gc >>> GC_INDEX_SHIFT !== 0;
}

function needsDestructor(object: PhpObject): boolean {
  return !(object.flags & OBJECT_DESTRUCTED) && hasDestructor(object);
}
