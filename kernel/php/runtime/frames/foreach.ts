// The state of a running `foreach` or `yield from`. A `foreach` over an array by value needs none of this: see
// compiler/statements/foreach.ts.
import { uncounted } from '../../heap/allocator.ts';
import { refAt, writableArray } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { ArrayCursor, PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import { unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, type HeldKey, IMMORTAL, type Key, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { callForSlot } from '../calls/calls.ts';
import type { ObjectIterator, PhpClass, PropertyInfo } from '../classes/class.ts';
import { GeneratorState } from '../coroutines/generator.ts';
import type { Journal } from '../coroutines/journal.ts';
import { asRestOf } from '../coroutines/resumable.ts';
import { warn } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { writableProperties } from '../objects/dynamic-properties.ts';
import { checkRewindable, closeIterator, GeneratorIterator, openIterator } from '../objects/iteration.ts';
import { initializeLazily } from '../objects/lazy-initialization.ts';
import { currentInstance } from '../objects/lazy-objects.ts';
import { labelOfProperty, maySet, setVisibilityError } from '../objects/property-lookup.ts';
import {
  declaredProperties,
  inSortedOrder,
  isPropertyVisible,
  isShadowed,
  readDeclared,
  unmangle,
} from '../objects/property-table.ts';
import { Place, refOfPlace } from '../operators/place.ts';
import { request } from '../request.ts';
import { asRef } from '../symbols/references.ts';
import { EngineTemporary } from './code.ts';
import type { Outcome } from './frame.ts';

const STARTS = ['FE_RESET'];
const FETCHES = ['FE_FETCH'];

function immortalArray(): PhpArray {
  const array = uncounted(() => new PhpArray());
  array.rc = IMMORTAL;
  return array;
}

export abstract class Loop extends EngineTemporary {
  /** Of the element that `fetch` returned last. Borrowed or pooled. */
  key: Value = null;

  /** Runs whatever PHP code has to come before `fetch` as a call, so that a fiber can suspend inside it. */
  advance(): Outcome {
    return null;
  }

  /** The next element, borrowed or pooled, or undefined at the end. */
  abstract fetch(wantsKey: boolean): Slot;

  /** The same, as a part of other work. */
  fetchWith(_journal: Journal, wantsKey: boolean): Slot {
    return this.fetch(wantsKey);
  }
}

/** Holds one value, and perhaps a position in an array. */
abstract class HoldingLoop<Held extends Value | Ref> extends Loop {
  override readonly held: Held;
  protected cursor: ArrayCursor | null = null;

  constructor(held: Held) {
    super();
    this.held = retain(held);
  }

  visit(visit: Visitor, owner: string): void {
    visit(this.held, 'temporary', 'foreach', owner);
  }

  discard(): void {
    this.cursor?.close();
    releaseTemporary(this.held);
  }

  /** The next element's position, or −1. */
  protected stepThrough(array: PhpArray): number {
    const cursor = (this.cursor ??= new ArrayCursor(array, 0));
    cursor.follow(array);
    const position = array.skipHoles(cursor.position);
    if (position >= array.values.length) return -1;
    cursor.position = position + 1;
    this.key = array.heldKeyAt(position);
    return position;
  }
}

class ArrayLoop extends HoldingLoop<PhpArray> {
  private position = -1;

  fetch(): Slot {
    const { held } = this;
    this.position = held.skipHoles(this.position + 1);
    if (this.position < held.values.length) this.key = held.heldKeyAt(this.position);
    return held.values[this.position];
  }
}

/** Goes through the properties of the object that the loop holds, or that its variable does. */
class PropertyLoop<Held extends PhpObject | Ref = PhpObject> extends HoldingLoop<Held> {
  /** Not owned. */
  protected object: PhpObject | null = null;
  /** Last first. It names the undeclared ones only if a sort has mixed them with the declared. */
  private remaining: (PropertyInfo | Key)[] = [];
  private readonly scope: PhpClass | null;
  private readonly byRef: boolean;

  constructor(held: Held, scope: PhpClass | null, byRef: boolean) {
    const subject = deref(held);
    if (subject instanceof PhpObject) initializeLazily(subject);
    super(held);
    this.scope = scope;
    this.byRef = byRef;
  }

  fetch(): Slot {
    const object = deref(this.held) as PhpObject;
    if (object !== this.object) this.startOver(object);
    for (let next = this.remaining.pop(); next !== undefined; next = this.remaining.pop()) {
      const slot = typeof next === 'object' ? this.declared(object, next) : this.undeclared(object, next);
      if (slot !== undefined) return slot;
    }
    const table = currentInstance(object).dynamic;
    while (table !== null && this.stepThrough(table) >= 0) {
      const slot = this.undeclared(object, this.key as HeldKey);
      if (slot !== undefined) return slot;
    }
    return undefined;
  }

  private startOver(object: PhpObject): void {
    const instance = initializeLazily(object);
    const { cls } = instance;
    const dynamic = writableProperties(instance);
    const visible = declaredProperties(cls).filter((info) => isPropertyVisible(cls, info, this.scope));
    this.object = object;
    this.cursor?.close();
    this.cursor = null;
    this.remaining = visible.toReversed();
    if (!instance.extras?.ranks) return;
    const entries = visible.map((info): [Key, PropertyInfo | Key] => [info.mangledName, info]);
    for (const [key] of dynamic.slots()) entries.push([key, key]);
    this.remaining = Array.from(inSortedOrder(instance, entries), ([, property]) => property).toReversed();
    this.cursor = new ArrayCursor(dynamic, dynamic.values.length);
  }

  private declared(object: PhpObject, info: PropertyInfo): Slot {
    const slot = this.byRef ? this.refTo(object, info) : readDeclared(currentInstance(object), info);
    this.key = info.name;
    return slot;
  }

  private undeclared(object: PhpObject, heldKey: HeldKey): Slot {
    const key = unboxed(heldKey);
    const table = currentInstance(object).dynamic;
    const position = table?.find(key) ?? -1;
    if (position < 0 || isShadowed(object.cls, `${key}`, this.scope)) return undefined;
    this.key = typeof key === 'string' && key.startsWith('\0') ? unmangle(key).name : heldKey;
    return this.byRef ? refAt(writableProperties(currentInstance(object)), position) : table!.values[position];
  }

  private refTo(object: PhpObject, info: PropertyInfo): Slot {
    const held = currentInstance(object);
    if (info.getHook?.signature.returnsRef) return callForSlot(info.getHook, held, []);
    if (info.getHook === null && (info.isVirtual || held.slots[info.slot] === undefined)) return undefined;
    if (info.hasHooks) {
      throw phpError('Error', `Cannot create reference to property ${held.cls.displayName}::$${info.name}`);
    }
    if (info.isReadonly) {
      throw phpError('Error', `Cannot acquire reference to readonly property ${labelOfProperty(info)}`);
    }
    if (!maySet(info, this.scope)) throw setVisibilityError(info, 'indirectly modify', this.scope);
    return refOfPlace(new Place(held.slots, info.slot, info));
  }
}

/** A loop by reference. It holds the variable itself, so it goes on over whatever the body assigns to that. */
class VariableLoop extends PropertyLoop<Ref> {
  override fetch(): Slot {
    const { held } = this;
    if (held.value instanceof PhpObject) return super.fetch();
    if (!(held.value instanceof PhpArray)) {
      warn(`foreach() argument must be of type array|object, ${valueName(held)} given`);
      return undefined;
    }
    this.object = null;
    // Zend separates the array only when it is new to the loop. So a copy made in the body sees later elements change.
    const array = this.cursor?.positionIn(held.value) === undefined ? writableArray(held) : held.value;
    const position = this.stepThrough(array);
    return position < 0 ? undefined : refAt(array, position);
  }
}

function fetchNext(journal: Journal, loop: Loop, wantsKey: boolean): Slot {
  return loop.fetchWith(journal, wantsKey);
}

class IteratorLoop extends Loop {
  protected readonly iterator: ObjectIterator;
  protected isFirst = true;
  private isValid = true;
  /** Zend's iterator is an object, which a collection leaves in the root buffer. This takes its place there. */
  override readonly held = immortalArray();

  constructor(iterator: ObjectIterator) {
    super();
    this.iterator = iterator;
  }

  start(journal: Journal): this {
    let hasStarted = false;
    const start = (): void => {
      this.rewind(journal);
      hasStarted = true;
    };
    journal.finally(
      () => journal.owning(this, start),
      () => hasStarted || this.discard(),
    );
    return this;
  }

  protected rewind(journal: Journal): void {
    this.iterator.rewind(journal);
    this.isValid = this.iterator.valid(journal);
  }

  fetch(wantsKey: boolean): Slot {
    return asRestOf(FETCHES, fetchNext, this, wantsKey);
  }

  override fetchWith(journal: Journal, wantsKey: boolean): Slot {
    const { iterator } = this;
    if (!journal.recall(this.isFirst)) {
      iterator.next(journal);
      this.isValid = iterator.valid(journal);
    }
    this.isFirst = false;
    if (!this.isValid) return undefined;
    const slot = iterator.current(journal);
    if (wantsKey) this.key = iterator.key(journal);
    return slot;
  }

  visit(visit: Visitor, owner: string): void {
    this.iterator.visit((slot) => visit(slot, 'temporary', 'foreach', owner));
  }

  discard(): void {
    closeIterator(this.iterator);
    request.roots.remove(this.held);
  }
}

/** For `yield from`, which lets go of its operand before it rewinds the iterator. */
class DelegatedLoop extends IteratorLoop {
  override fetchWith(journal: Journal, wantsKey: boolean): Slot {
    if (journal.recall(this.isFirst)) this.rewind(journal);
    return super.fetchWith(journal, wantsKey);
  }
}

/**
 * A loop over a generator. Zend runs the generator to its first `yield` as part of starting the loop, and only then
 * releases a subject that is a temporary.
 */
class GeneratorLoop extends IteratorLoop {
  override isBeingMade = true;
  private subject: PhpObject | null;

  constructor(iterator: GeneratorIterator, temporarySubject: PhpObject | null) {
    super(iterator);
    this.subject = retain(temporarySubject);
  }

  private get generator(): GeneratorState {
    return (this.iterator as GeneratorIterator).generator;
  }

  override advance(): Outcome {
    const { generator, isFirst } = this;
    this.isFirst = false;
    if (isFirst) checkRewindable(generator);
    return isFirst && !generator.needsRun ? null : generator.resume();
  }

  override fetchWith(): Slot {
    return this.fetch();
  }

  override fetch(): Slot {
    throwIfPending();
    if (this.isBeingMade) this.releaseSubject();
    const { generator } = this;
    if (generator.frame === null) return undefined;
    const { key, value } = generator.current();
    this.key = deref(key) ?? null;
    return value ?? null;
  }

  override visit(visit: Visitor, owner: string): void {
    super.visit(visit, owner);
    visit(this.subject, 'temporary', 'foreach', owner);
  }

  override discard(): void {
    super.discard();
    this.releaseSubject();
  }

  private releaseSubject(): void {
    const { subject } = this;
    this.subject = null;
    this.isBeingMade = false;
    releaseTemporary(subject);
  }
}

function traversableLoop(journal: Journal, object: PhpObject, byRef: boolean, isTemporary: boolean): Loop {
  const iterator = openIterator(object, byRef, journal);
  return iterator instanceof GeneratorIterator
    ? new GeneratorLoop(iterator, isTemporary ? object : null)
    : journal.once(() => new IteratorLoop(iterator)).start(journal);
}

/** Zend gives a class with hooks an iterator too, and an iterator holds its object. */
function hasOwnIterator(cls: PhpClass): boolean {
  return cls.isA('traversable') || declaredProperties(cls).some((info) => info.hasHooks);
}

/** For a loop by reference, `subject` is the reference. A value that cannot be iterated gives an empty loop. */
export function startLoop(subject: Value | Ref, scope: PhpClass | null, byRef: boolean, isTemporary: boolean): Loop {
  const value = deref(subject);
  if (value instanceof PhpArray) {
    return new VariableLoop(subject instanceof Ref ? subject : pooled(new Ref(retain(value))), scope, true);
  }
  if (byRef && subject instanceof Ref && value instanceof PhpObject && !hasOwnIterator(value.cls)) {
    return new VariableLoop(subject, scope, true);
  }
  if (value instanceof PhpObject) {
    return value.cls.isA('traversable')
      ? asRestOf(STARTS, traversableLoop, value, byRef, isTemporary && subject === value)
      : new PropertyLoop(value, scope, byRef);
  }
  warn(`foreach() argument must be of type array|object, ${valueName(value)} given`);
  return new ArrayLoop(pooled(new PhpArray()));
}

/**
 * The subject of a loop by reference. The variable becomes a reference only if it holds an array or an object that is
 * not Traversable, or if it is a typed property.
 */
export function subjectByRef(place: Place): Value | Ref {
  const value = place.value ?? null;
  const isWalkedInPlace = value instanceof PhpArray || (value instanceof PhpObject && !value.cls.isA('traversable'));
  return place.property !== null || isWalkedInPlace ? refOfPlace(place) : value;
}

/** An element for a loop by reference, owned. */
export function elementAsRef(slot: Value | Ref): Ref {
  return asRef(retain(slot));
}

export function loopToDelegateTo(journal: Journal, source: PhpArray | PhpObject): Loop {
  if (source instanceof PhpArray) return new ArrayLoop(source);
  const iterator = openIterator(source, false, journal);
  return iterator instanceof GeneratorIterator ? new GeneratorLoop(iterator, null) : new DelegatedLoop(iterator);
}
