// One value's end, and what led to it. Once finished it holds no PHP value, so the record keeps no memory alive.
import type { PhpClass } from '../php/runtime/class.ts';
import type { Step } from '../php/runtime/code.ts';
import type { PhpFunction } from '../php/runtime/function.ts';
import type { UserFrame } from '../php/runtime/user-frame.ts';
import { PhpArray } from '../php/values/array.ts';
import { visitChildren } from '../php/values/children.ts';
import type { EdgeKind } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import { isCounted, Ref } from '../php/values/value.ts';
import type { Counted, Key } from '../php/values/value.ts';
import type { Hold } from './heap-index.ts';
import { birthOf, className, formatCount, holdSegment, placeOf, readable, statementOf, variableName } from './labels.ts';

/** A chain is remembered this far from its start, and then by its last link only. */
const MAX_LINKS = 8;

/** `sweep` is shutdown's walk over the handles; `shutdown` is any other release by PHP itself as the request ends. */
export type Trigger = 'statement' | 'holder' | 'destructor' | 'unwinding' | 'collector' | 'global' | 'sweep' | 'shutdown';

export class Death {
  readonly cls: PhpClass | null = null;
  /** For what is not an object: what it is. */
  readonly sort: string = '';
  readonly handle: number = 0;
  readonly birth: Step | null = null;
  /** What was running. */
  readonly step: Step | null;
  /** Its number among the objects that have had its handle. */
  generation = 0;
  trigger: Trigger = 'statement';
  /** The death that caused this one or, deep in a chain, the last remembered one. */
  parent: Death | null = null;
  depth = 0;
  /** How its last holder held it, where that is known. */
  kind: EdgeKind | null = null;
  key: Key = '';
  holderClass: PhpClass | null = null;
  holderHandle = 0;
  /** The function whose end released it, as the local `key`. */
  endedFunction: Pick<PhpFunction, 'displayName'> | null = null;

  value: Counted | null;
  inDestructor = false;
  /** It is a generator or fiber whose frames are being closed. */
  isUnwinding = false;
  /** The collector and shutdown call destructors on objects that are still held. */
  destructorOnly = false;
  private cursor = 0;
  private holds: Map<Counted, Hold> | null = null;

  constructor(value: Counted, step: Step | null) {
    this.value = value;
    this.step = step;
    if (value instanceof PhpObject) {
      this.cls = value.cls;
      this.handle = value.handle;
      this.birth = birthOf(value);
    } else {
      this.sort = value instanceof PhpArray ? 'the array' : value instanceof Ref ? 'the & reference' : 'the resource';
    }
  }

  get label(): string {
    return this.cls === null ? this.sort : objectLabel(this.cls, this.handle);
  }

  get holderLabel(): string {
    if (this.holderClass !== null) return objectLabel(this.holderClass, this.holderHandle);
    return this.kind === 'referent' ? 'a & reference' : 'an array';
  }

  /** `->db` or `use ($db)`. */
  get holdText(): string {
    if (this.kind === null || this.kind === 'referent') return 'value';
    return this.kind === 'weakMapValue' ? `value for #${this.key}` : holdSegment({ kind: this.kind, key: this.key }).replace(/^ \u2192 /, '');
  }

  follow(outer: Death, value: Counted): void {
    this.trigger = outer.inDestructor ? 'destructor' : 'holder';
    this.depth = outer.depth + 1;
    this.parent = outer.depth > MAX_LINKS ? outer.parent : outer;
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

  heldAs(kind: EdgeKind, key: Key): void {
    this.kind = kind;
    this.key = key;
  }

  finish(): this {
    this.value = this.holds = null;
    return this;
  }

  /** Children go in order, so naming all those of one container is linear. */
  private nameHold(child: Counted, death: Death): void {
    const holder = this.value!;
    if (holder instanceof PhpArray) {
      const position = holder.values.indexOf(child, this.cursor);
      if (position < 0) return;
      this.cursor = position;
      return death.heldAs('element', holder.keyAt(position));
    }
    if (holder instanceof PhpObject) {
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

function objectLabel(cls: PhpClass, handle: number): string {
  return `${className({ cls })}#${handle}`;
}

/** `unset($app), cell 4 line 1` */
export function describeStep(step: Step | null): string {
  return step === null ? 'the handling of an uncaught error' : `${statementOf(step)}, ${placeOf(step)}`;
}

/** Looks through the arrays and references between it and the object or variable that they went with. */
function heldThrough(death: Death): string {
  let link = death;
  let path = '';
  for (; link.holderClass === null && link.parent?.depth === link.depth - 1 && link.trigger === 'holder'; link = link.parent) {
    if (link.kind !== 'referent') path = link.holdText + path;
  }
  if (link.trigger === 'holder') return `goes with ${link.holderLabel}, whose ${link.holdText}${path} was its last holder`;
  const how = path === '' ? ', through a & reference' : `: that freed the array whose ${path} held it`;
  return immediateCause(link) + (link.trigger === 'collector' ? '' : how);
}

/** The last cause only, as a phrase. */
export function immediateCause(death: Death): string {
  if (death.endedFunction !== null) return `${callName(death.endedFunction)} ended, and its ${death.holdText} was the last holder`;
  switch (death.trigger) {
    case 'holder': return heldThrough(death);
    case 'destructor': return `${death.holderLabel}'s destructor ran ${describeStep(death.step)}`;
    case 'unwinding': return `${death.holderLabel} was closed, which let go of it in ${describeStep(death.step)}`;
    case 'collector': return 'the cycle collector found that only garbage held it';
    case 'global': return `${variableName(death.key)} was its only holder`;
    case 'sweep': return 'it was still alive';
    case 'shutdown': return 'PHP let go of it as the request ended';
    case 'statement': return describeStep(death.step);
  }
}

/** The releases that ended it, from the first cause on. */
export function chainOf(death: Death): string[] {
  const links: Death[] = [];
  for (let link: Death | null = death; link !== null; link = link.parent) links.unshift(link);
  return links.flatMap((link, position) => {
    const before = links[position - 1] as Death | undefined;
    const gap = before === undefined ? 0 : link.depth - before.depth - 1;
    const skipped = gap > 0 ? [`… ${formatCount(gap)} more, the last being ${link.holderLabel}`] : [];
    const next = links[position + 1] as Death | undefined;
    const stage = next?.depth === link.depth + 1 ? next.trigger : null;
    return [...skipped, ...linkCause(link), link.label + (stage === 'destructor' ? "'s destructor" : stage === 'unwinding' ? ' closed' : ' freed')];
  });
}

function callName({ displayName }: Pick<PhpFunction, 'displayName'>): string {
  return displayName.includes('{closure') ? 'a closure' : `${readable(displayName)}()`;
}

function linkCause(link: Death): string[] {
  if (link.endedFunction !== null) {
    const call = link.step === null || link.step === link.parent?.step ? [] : [describeStep(link.step)];
    return [...call, `${callName(link.endedFunction)} ended`, `its ${link.holdText} went 1 → 0`];
  }
  switch (link.trigger) {
    case 'holder': return [`its ${link.holdText} went 1 → 0`];
    case 'statement': case 'destructor': case 'unwinding': return [describeStep(link.step)];
    case 'collector': return [describeStep(link.step), 'the cycle collector ran'];
    default: return [immediateCause(link)];
  }
}
