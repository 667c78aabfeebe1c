// A call whose arguments are gathered one by one, because it has named, unpacked or very many arguments.
import { refAt, separate } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { release, releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { visitElements, type Visitor } from '../../values/children.ts';
import { normalizedKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, isInt, type Key, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { type Journal, NO_JOURNAL } from '../coroutines/journal.ts';
import { asRestOf } from '../coroutines/resumable.ts';
import { notice, warn } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { EngineTemporary } from '../frames/code.ts';
import type { Outcome } from '../frames/frame.ts';
import { describeArgument } from '../natives/argument-errors.ts';
import { traverse } from '../objects/iteration.ts';
import type { Place } from '../operators/place.ts';
import { request } from '../request.ts';
import { cannotUnpackStringKey, reportMisuse } from '../versions/leniency.ts';
import type { PhpFunction, Self } from './function.ts';

const UNPACKS = ['SEND_UNPACK'];

/** For an argument that is neither a variable nor a call's result. */
export function checkPassesByValue(fn: PhpFunction, position: number): void {
  if (fn.byRefAt(position) === true) {
    throw phpError('Error', `${describeArgument(fn, position + 1)} could not be passed by reference`);
  }
}

/** A call's owned result, as an argument that wants a reference. */
export function resultAsRef(fn: PhpFunction, position: number, result: Value | Ref): Value | Ref {
  if (result instanceof Ref || fn.byRefAt(position) === 'prefer') return result;
  notice('Only variables should be passed by reference');
  return new Ref(result);
}

export class PendingCall extends EngineTemporary {
  readonly fn: PhpFunction;
  readonly self: Self;
  /** Owned, like the arguments. */
  readonly holder: PhpObject | null;
  readonly flags: number;
  readonly args: Slot[] = [];
  private named: PhpArray | null = null;
  private hasNames = false;

  constructor(fn: PhpFunction, self: Self, holder: PhpObject | null, flags: number) {
    super();
    this.fn = fn;
    this.self = self;
    this.holder = holder;
    this.flags = flags;
  }

  /** Where the next argument, or the one with this name, would go. */
  positionOf(name: string | null): number {
    if (name === null) return this.args.length;
    const { params, variadic, fixedCount } = this.fn.signature;
    const position = params.findIndex((param) => param.name === name && !param.variadic);
    if (position < 0 && variadic === null) throw phpError('Error', `Unknown named parameter $${name}`);
    if (position < 0 ? this.named?.has(name) : this.args[position] !== undefined) {
      throw phpError('Error', `Named parameter $${name} overwrites previous argument`);
    }
    return position < 0 ? fixedCount : position;
  }

  /** Takes over the slot's count. `position` comes from `positionOf`. */
  store(slot: Value | Ref, name: string | null, position: number): void {
    this.hasNames ||= name !== null;
    if (name !== null && position === this.fn.signature.fixedCount) {
      (this.named ??= new PhpArray()).insert(name, slot);
      return;
    }
    while (this.args.length < position) this.args.push(undefined);
    this.args[position] = slot;
  }

  /** Borrows the argument, and only warns if a reference was wanted, as call_user_func() does. */
  sendLoosely(slot: Value | Ref, name: string | null): void {
    if (name === null && this.hasNames) throw phpError('Error', 'Cannot use positional argument after named argument');
    const position = this.positionOf(name);
    const byRef = this.fn.byRefAt(position);
    if (byRef === true && !(slot instanceof Ref)) {
      this.store(new Ref(retain(slot)), name, position);
      warn(`${describeArgument(this.fn, position + 1, this.fn.displayName)} must be passed by reference, value given`);
    } else {
      this.store(retain(byRef === false && this.fn.forwardsTo === null ? deref(slot) : slot), name, position);
    }
  }

  /** The second argument of call_user_func_array(). */
  sendArray(array: Value): void {
    if (!(array instanceof PhpArray)) {
      throw phpError(
        'TypeError',
        `call_user_func_array(): Argument #2 ($args) must be of type array, ${valueName(array)} given`,
      );
    }
    for (const [key, slot] of array.slots()) {
      this.sendLoosely(slot, typeof key === 'string' && request.profile.unpacksNamedArguments ? key : null);
    }
  }

  /** `...$value`. With the variable's place, an array's elements can be passed by reference. */
  unpack(value: Value, place: Place | null): void {
    if (value instanceof PhpArray) this.withOwnNames(NO_JOURNAL, () => this.unpackArray(value, place));
    else if (value instanceof PhpObject && value.cls.isA('traversable')) {
      asRestOf(UNPACKS, PendingCall.unpackTraversable, this, value);
    } else reportMisuse('TypeError', `Only arrays and Traversables can be unpacked, ${valueName(value)} given`);
  }

  invoke(flags: number): Outcome {
    return this.fn.apply(this.self, this.holder, this.args, this.named, this.flags | flags);
  }

  visit(visit: Visitor, owner: string): void {
    for (const slot of this.args) visit(slot, 'temporary', 'argument', owner);
    if (this.named !== null) {
      visitElements(this.named, 'temporary', (slot) => visit(slot, 'temporary', 'argument', owner));
    }
    visit(this.holder, 'temporary', 'callee', owner);
  }

  discard(): void {
    for (const slot of this.args) releaseTemporary(slot);
    release(this.holder);
    release(this.named);
  }

  /** Only a name from the same source forbids a positional argument after it. */
  private withOwnNames(journal: Journal, unpack: () => void): void {
    const namesBefore = journal.recall(this.hasNames);
    journal.once(() => (this.hasNames = false));
    unpack();
    this.hasNames ||= namesBefore;
  }

  private static unpackTraversable(this: void, journal: Journal, call: PendingCall, source: PhpObject): void {
    call.withOwnNames(journal, () =>
      traverse(journal, source, (iterator) => call.unpackItem(deref(iterator.current(journal)), iterator.key(journal))),
    );
  }

  private unpackedPosition(key: Key, source: 'array' | 'Traversable'): number {
    if (typeof key === 'string' && !request.profile.unpacksNamedArguments) throw cannotUnpackStringKey(source);
    if (typeof key !== 'string' && this.hasNames) {
      throw phpError('Error', 'Cannot use positional argument after named argument during unpacking');
    }
    return this.positionOf(typeof key === 'string' ? key : null);
  }

  private unpackArray(given: PhpArray, place: Place | null): void {
    const isShared = place !== null && this.fn.takesRefs;
    const array = isShared ? separate(given) : given;
    if (isShared) place.overwrite(array);
    for (const [key, slot] of array.slots()) {
      const position = this.unpackedPosition(key, 'array');
      let argument: Value | Ref = deref(slot);
      if (this.fn.byRefAt(position)) {
        argument = isShared || slot instanceof Ref ? refAt(array, array.find(key)) : pooled(new Ref(retain(slot)));
      }
      this.store(retain(argument), typeof key === 'string' ? key : null, position);
    }
  }

  private unpackItem(value: Value, givenKey: Value): void {
    if (!isString(givenKey) && !isInt(givenKey)) {
      throw phpError('Error', 'Keys must be of type int|string during argument unpacking');
    }
    const key = normalizedKey(unboxed(givenKey));
    const position = this.unpackedPosition(key, 'Traversable');
    const byRef = this.fn.byRefAt(position) === true;
    if (byRef) {
      warn(
        `Cannot pass by-reference argument ${position + 1} of ${this.fn.displayName}() by unpacking a ` +
          'Traversable, passing by-value instead',
      );
    }
    this.store(byRef ? new Ref(retain(value)) : retain(value), typeof key === 'string' ? key : null, position);
  }
}
