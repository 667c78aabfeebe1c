// What unserialize() remembers while it reads: where each value went, and which objects are still to be woken.
import { scoped } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import type { PropertyInfo } from '../../../runtime/classes/class.ts';
import { guarded } from '../../../runtime/errors/exceptions.ts';
import { declareIni, iniInt } from '../../../runtime/ini.ts';
import { request } from '../../../runtime/request.ts';
import type { Visitor } from '../../../values/children.ts';
import { OBJECT_DESTRUCTED, type PhpObject } from '../../../values/object.ts';
import { retain, type Slot, type Value } from '../../../values/value.ts';

declareIni({ unserialize_max_depth: '4096', unserialize_callback_func: null });

/** A slot, which a later `R:` may turn into a reference. `typed` is set for a typed property. */
export interface Place {
  slots: Slot[];
  position: number;
  typed: PropertyInfo | null;
}

export function isSamePlace(one: Place, other: Place): boolean {
  return one.slots === other.slots && one.position === other.position;
}

export interface Limits {
  /** In lower case. Null allows all. */
  allowedClasses: Set<string> | null;
  maxDepth: number;
  depth: number;
}

export class UnserializeTable {
  /** By number, less one. Null for the values of a read that failed. */
  readonly places: (Place | null)[] = [];
  /** The typed properties whose values are being read. */
  readonly unchecked: Place[] = [];
  limits: Limits = { allowedClasses: null, maxDepth: iniInt('unserialize_max_depth'), depth: 0 };
  /** Owned until the end, in the order in which they are released. */
  private readonly held: Slot[] = [];
  /** By position in `held`. The data for `__unserialize` is held right after its object. */
  private readonly delayedCalls = new Map<number, '__wakeup' | '__unserialize'>();

  /** Takes over the slot's count. */
  hold(slot: Slot): Place {
    return { slots: this.held, position: this.held.push(slot) - 1, typed: null };
  }

  callLater(object: PhpObject, data?: Value): void {
    this.delayedCalls.set(this.hold(retain(object)).position, data === undefined ? '__wakeup' : '__unserialize');
    if (data !== undefined) this.hold(retain(data));
  }

  visit(visit: Visitor): void {
    for (const slot of this.held) visit(slot, 'internal', 'being unserialized');
  }

  /** An object that was not woken, because of an exception, is never destructed (var_destroy). */
  close(): void {
    const { held } = this;
    for (const [position, slot] of held.entries()) {
      const method = this.delayedCalls.get(position);
      if (method !== undefined) {
        const object = slot as PhpObject;
        const args = method === '__wakeup' ? [] : [held[position + 1] as Value];
        if (request.exception === null) guarded(() => scoped(() => callMethod(object, method, ...args)));
        if (request.exception !== null) object.flags |= OBJECT_DESTRUCTED;
      }
      held[position] = undefined;
      release(slot);
    }
  }
}
