// A death that is under way, and how its cause is worked out.
import type { Step } from '../../php/runtime/frames/code.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { type EdgeKind, isArray, isObject, visitChildren } from '../../php/values/children.ts';
import { OBJECT_CONSTRUCTOR_FAILED } from '../../php/values/object.ts';
import { type Counted, isCounted, type Key, Ref } from '../../php/values/value.ts';
import { Death } from './death.ts';
import type { Hold } from '../heap-index.ts';
import { birthOf } from '../labels.ts';

/** A chain is remembered this far from its start, and then by its last link only. */
const MAX_LINKS = 8;

/** Once finished, it is started again for another value. */
export class OpenDeath extends Death {
  declare parent: OpenDeath | null;
  value: Counted | null = null;
  inDestructor = false;
  /** It is a generator or fiber whose frames are being closed. */
  isUnwinding = false;
  /** The collector and shutdown call destructors on objects that are still held. */
  destructorOnly = false;
  /** It is the parent of a death in the log, and so belongs there too. */
  isLink = false;
  private cursor = 0;
  private holds: Map<Counted, Hold> | null = null;

  start(value: Counted, step: Step | null, serial: number): void {
    const object = isObject(value) ? value : null;
    this.serial = serial;
    this.value = value;
    this.step = step;
    this.cls = object === null ? null : object.cls;
    this.handle = object === null ? 0 : object.handle;
    this.birth = object === null ? null : birthOf(object);
    this.sort =
      object !== null ? '' : isArray(value) ? 'the array' : value instanceof Ref ? 'the & reference' : 'the resource';
    this.wasNeverBuilt = object !== null && (object.flags & OBJECT_CONSTRUCTOR_FAILED) !== 0;
    this.trigger = 'statement';
    this.key = '';
    this.parentSerial = this.generation = this.depth = this.holderHandle = this.cursor = 0;
    this.parent = this.kind = this.holderClass = this.endedFunction = null;
    this.isLink = this.inDestructor = this.isUnwinding = this.destructorOnly = false;
  }

  follow(outer: OpenDeath, value: Counted): void {
    this.trigger = outer.inDestructor ? 'destructor' : 'holder';
    this.depth = outer.depth + 1;
    this.parent = outer.depth > MAX_LINKS ? outer.parent : outer;
    this.parentSerial = outer.depth > MAX_LINKS ? outer.parentSerial : outer.serial;
    this.holderClass = outer.cls;
    this.holderHandle = outer.handle;
    if (!outer.inDestructor) outer.nameHold(value, this);
    if (outer.isUnwinding && this.kind === null) this.trigger = 'unwinding';
  }

  /** Its frames can be listed only until they run again. */
  startUnwinding(): void {
    this.isUnwinding = true;
    this.holds = holdsOf(this.value!);
  }

  byRemovalOf(global: string): void {
    this.trigger = 'global';
    this.heldAs('global', global);
  }

  byEndOf(frame: UserFrame, value: Counted): void {
    const names = frame.code.variableNames;
    let index = names.length - 1;
    while (index >= 0 && frame.variable(index) !== value) index--;
    if (index < 0) return;
    this.endedFunction = frame.fn;
    this.heldAs('local', names[index]);
  }

  finish(): void {
    this.value = this.holds = null;
  }

  private heldAs(kind: EdgeKind, key: Key): void {
    this.kind = kind;
    this.key = key;
  }

  /** Children go in order, so naming all those of one container is linear. */
  private nameHold(child: Counted, death: OpenDeath): void {
    const holder = this.value!;
    if (isArray(holder)) {
      const position = holder.values.indexOf(child, this.cursor);
      if (position < 0) return;
      this.cursor = position;
      return death.heldAs('element', holder.keyAt(position));
    }
    if (isObject(holder)) {
      const slot = holder.slots.indexOf(child);
      if (slot >= 0) return death.heldAs('property', holder.cls.slotProperties[slot].name);
    }
    const hold = (this.holds ??= holdsOf(holder)).get(child);
    if (hold !== undefined) death.heldAs(hold.kind, hold.key);
  }
}

function holdsOf(holder: Counted): Map<Counted, Hold> {
  const holds = new Map<Counted, Hold>();
  visitChildren(holder, (slot, kind, key) => isCounted(slot) && holds.set(slot, { kind, key }));
  return holds;
}
