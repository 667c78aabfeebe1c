// Inside a fiber, the collector calls destructors in a fiber of its own, so one that suspends does not stop the
// collection.
import { park } from '../../heap/destroy.ts';
import { callDestructor } from '../../heap/destructors.ts';
import { notePossibleRoot, release } from '../../heap/release.ts';
import type { Visitor } from '../../values/children.ts';
import { OBJECT_DESTRUCTED, type PhpObject } from '../../values/object.ts';
import { GC_FREED } from '../../values/value.ts';
import { PhpFunction, Signature } from '../calls/function.ts';
import { restoreException, stashException } from '../errors/exceptions.ts';
import { runNested } from '../frames/driver.ts';
import { type Outcome, SWITCH } from '../frames/frame.ts';
import { NativeFunctionBody } from '../natives/native-frame.ts';
import { allocateObject } from '../objects/objects.ts';
import { request, requestState } from '../request.ts';
import { loadedClass } from '../symbols/lookup.ts';
import { FiberState } from './fiber.ts';

class CollectorFiber {
  /** Owned. It is used again until a destructor suspends it. */
  object: PhpObject | null = null;
  /** Last first. */
  queue: PhpObject[] = [];

  visit(visit: Visitor): void {
    visit(this.object, 'internal', "the collector's fiber");
  }
}

const collectorFiber = requestState(() => new CollectorFiber());

class CollectorFiberState extends FiberState {
  /** Zend's waits between collections, so shutdown unwinds it, which takes a handle and leaves a possible root. */
  override destruct(): void {
    if (this.status !== 'terminated') return super.destruct();
    request.objects.recycle(request.objects.reserve());
    notePossibleRoot(this.object);
  }
}

function destructQueued(): Outcome {
  const { queue } = collectorFiber();
  for (let object = queue.pop(); object !== undefined; object = queue.pop()) {
    if (object.flags & OBJECT_DESTRUCTED || object.gc & GC_FREED) continue;
    object.flags |= OBJECT_DESTRUCTED;
    object.rc++;
    const suspended = callDestructor(object, true);
    if (suspended !== null) {
      park(object, suspended, []);
      return SWITCH;
    }
    object.rc--;
  }
  return null;
}

export function destructInOwnFiber(objects: PhpObject[]): void {
  const state = collectorFiber();
  const signature = Object.assign(new Signature('gc_destructor_fiber'), {
    body: new NativeFunctionBody(destructQueued),
  });
  state.queue = objects.toReversed();
  while (state.queue.length > 0) {
    const object = (state.object ??= allocateObject(loadedClass('fiber')!));
    const fiber = (object.native = new CollectorFiberState(object));
    fiber.callable = { fn: new PhpFunction(signature, null), self: null, closure: null, value: null };
    const stashed = stashException();
    release(runNested(() => fiber.start([], null)));
    restoreException(stashed);
    if (fiber.status !== 'suspended') continue;
    state.object = null;
    release(object);
  }
}
