// Calling a destructor (zend_objects_destroy_object).
import type { PhpFunction } from '../runtime/calls/function.ts';
import { describeScope, isVisible } from '../runtime/classes/class.ts';
import { fatalError, warn } from '../runtime/errors/diagnostics.ts';
import { guarded, type Pending, phpError, restoreException, stashException } from '../runtime/errors/exceptions.ts';
import { noteDestructorDuring } from '../runtime/errors/php-bugs.ts';
import { bailOutIfUncaught } from '../runtime/errors/uncaught.ts';
import { runDestructor } from '../runtime/frames/driver.ts';
import type { Frame } from '../runtime/frames/frame.ts';
import { currentScope } from '../runtime/frames/stack.ts';
import { request } from '../runtime/request.ts';
import { OBJECT_CONSTRUCTOR_FAILED, OBJECT_DESTRUCTED, OBJECT_LAZY, type PhpObject } from '../values/object.ts';
import { GC_FREED } from '../values/value.ts';
import { scoped } from './pool.ts';
import { release } from './release.ts';

/** A destructor whose fiber is suspending: its frames, and the exception that it had put aside. */
export interface SuspendedDestructor {
  top: Frame;
  stashed: Pending | null;
}

export function hasDestructor({ cls }: PhpObject): boolean {
  return cls.magic.destruct !== null || cls.handlers.destruct !== undefined;
}

/** Whether it has a `__destruct` that is still to be called. */
export function awaitsDestructor({ cls, flags }: PhpObject): boolean {
  return cls.magic.destruct !== null && (flags & (OBJECT_DESTRUCTED | OBJECT_CONSTRUCTOR_FAILED)) === 0;
}

/** The caller holds a count on the object. If the destructor suspends, `endDestructor` is still to be called. */
export function callDestructor(object: PhpObject, maySuspend: boolean): SuspendedDestructor | null {
  if (request.stopping?.skipsDestructors) return null;
  const { handlers, magic } = object.cls;
  if (handlers.destruct !== undefined) {
    const earlier = request.exception;
    const observer = object.native?.isSuspended ? request.observer : null;
    observer?.unwindingStarts?.(object);
    guarded(() => scoped(() => handlers.destruct!(object)));
    observer?.unwindingEnded?.(object);
    if (request.exception !== earlier) bailOutIfUncaught();
    return null;
  }
  const destructor = magic.destruct!;
  if (object.flags & (OBJECT_CONSTRUCTOR_FAILED | OBJECT_LAZY)) return null;
  if (destructor.visibility !== 'public' && !mayCall(destructor, object)) return null;
  if (request.exception === object) throw fatalError('Attempt to destruct pending exception');
  request.observer?.destructorStarts?.(object);
  object.rc++;
  const stashed = stashException();
  const top = runDestructor(destructor, object, maySuspend);
  if (top !== null) return { top, stashed };
  endDestructor(object, stashed);
  return null;
}

export function endDestructor(object: PhpObject, stashed: Pending | null): void {
  request.observer?.destructorEnded?.(object);
  if (request.signal) bailOutIfUncaught();
  if (stashed !== null) restoreException(stashed);
  if (request.exception !== null) noteDestructorDuring(request.exception);
  release(object);
}

/** Runs the destructor without freeing the object, as the collector and the last step of shutdown do. */
export function destructInPlace(object: PhpObject): void {
  if (object.flags & OBJECT_DESTRUCTED || object.gc & GC_FREED) return;
  object.flags |= OBJECT_DESTRUCTED;
  if (!hasDestructor(object)) return;
  object.rc++;
  callDestructor(object, false);
  object.rc--;
}

export function cancelAllDestructors(): void {
  for (const object of request.objects.all()) object.flags |= OBJECT_DESTRUCTED;
}

function mayCall(destructor: PhpFunction, object: PhpObject): boolean {
  const call = `Call to ${destructor.visibility} ${object.cls.displayName}::__destruct() from`;
  if (request.frame === request.rootFrame) {
    warn(`${call} global scope during shutdown ignored`);
    return false;
  }
  const scope = currentScope();
  const owner = destructor.visibility === 'private' ? object.cls : (destructor.prototype ?? destructor).scope!;
  if (isVisible(destructor.visibility, owner, scope)) return true;
  phpError('Error', `${call} ${describeScope(scope)}`);
  return false;
}
