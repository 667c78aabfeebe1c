// The first slots of a value or of a group of roots. Listing them takes no longer if the heap is large.
import { visitClass, visitStaticVariables } from '../../php/heap/roots.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpArray } from '../../php/values/array.ts';
import { visitChildren, type Visitor } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Counted, Slot } from '../../php/values/value.ts';
import type { Hold } from '../heap-index.ts';
import { callName, isVacant } from '../labels.ts';
import { isDestructorCall } from '../roots.ts';
import { isClutter } from '../selection.ts';
import type { OwnCode } from './own-code.ts';

const MOST_SLOTS = 100;
const MOST_VARIABLES = 14;
const MOST_FRAMES = 6;
/** Thrown to end a visit. It is no Error, which would take the time to note a stack. */
const ENOUGH = Symbol('enough');

export interface Held extends Hold {
  slot: Slot;
  isWeak?: boolean;
}

export interface Holds {
  list: Held[];
  /** How many slots there are, as far as that is known. */
  total: number;
}

export interface RootGroup extends Holds {
  /** What its box is known by from step to step. */
  identity: string | UserFrame;
  label: string;
  /** Without variables, it shows only what leads to an object. */
  hasVariables: boolean;
}

/** A call that has been popped, and is releasing its variables. `dying` is the one whose turn it is. */
export interface Ending {
  frame: UserFrame;
  dying: Counted;
}

function firstHolds(walk: (visit: Visitor) => void): Holds {
  const list: Held[] = [];
  try {
    walk((slot, kind, key) => {
      if (slot === undefined || isVacant(slot, kind) || isClutter({ kind, key })) return;
      if (list.push({ slot, kind, key }) === MOST_SLOTS) throw ENOUGH;
    });
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  return { list, total: list.length };
}

export function holdsOf(value: Counted): Holds {
  const { list, total } = firstHolds((visit) => visitChildren(value, visit));
  if (value instanceof PhpArray) return { list, total: value.size };
  const native = value instanceof PhpObject ? value.native : null;
  const weak = native?.visitWeak ? firstHolds((visit) => native.visitWeak!(visit)).list : [];
  return { list: [...list, ...weak.map((held) => ({ ...held, isWeak: true }))], total: total + weak.length };
}

export class RootGroups {
  /** For each call that is returning, what it returns. */
  readonly results = new WeakMap<UserFrame, Slot>();
  /** The innermost last. */
  endings: Ending[] = [];
  /** How many slots, frames and classes it has looked at. */
  work = 0;
  private readonly own: OwnCode;
  /** The globals that the recorded code names. */
  private readonly named = new Set<string>();

  constructor(own: OwnCode) {
    this.own = own;
  }

  noteNames({ code }: UserFrame): void {
    for (const name of code.variableNames) this.named.add(name);
  }

  list(): RootGroup[] {
    const others = (label: string, walk: (visit: Visitor) => void): RootGroup => ({
      identity: label,
      label,
      hasVariables: false,
      ...firstHolds(walk),
    });
    return [
      this.globals(),
      ...this.frames(),
      ...this.endings.slice(-MOST_FRAMES).map((ending) => this.remainsOf(ending)),
      others('Statics', (visit) => this.visitStatics(visit)),
      others('Held by PHP', (visit) => this.visitOthers(visit)),
    ];
  }

  /** Of too many, those that the code names come first, and then the latest. */
  private globals(): RootGroup {
    const all = request.globals
      .entries()
      .map(([key, { value }]): Held => ({ slot: value, kind: 'global', key }))
      .filter((held) => !isClutter(held));
    this.work += all.length;
    const named = all.filter(({ key }) => this.named.has(key as string));
    const chosen = new Set([...new Set([...named, ...all.slice(-MOST_VARIABLES).reverse()])].slice(0, MOST_VARIABLES));
    const list = all.filter((held) => chosen.has(held));
    return { identity: 'Variables', label: 'Variables', hasVariables: true, list, total: all.length };
  }

  private frames(): RootGroup[] {
    const groups: RootGroup[] = [];
    for (let frame = callerFrame(); frame && groups.length < MOST_FRAMES; frame = callerFrame(frame.previous)) {
      if (this.own.hasCode(frame.code)) groups.unshift(this.frameGroup(frame));
    }
    return groups;
  }

  private frameGroup(frame: UserFrame): RootGroup {
    const holds = firstHolds((visit) => {
      if (isDestructorCall(frame)) {
        visit(frame.self as PhpObject, 'this', '');
        visit(frame.self as PhpObject, 'temporary', 'being destructed');
      }
      frame.visit(visit, false);
    });
    const result = holds.list.findLast(({ kind, slot }) => kind === 'temporary' && slot === this.results.get(frame));
    if (result !== undefined) Object.assign(result, { kind: 'internal', key: 'result' });
    return { identity: frame, label: callName(frame), hasVariables: true, ...holds };
  }

  private remainsOf({ frame, dying }: Ending): RootGroup {
    const variables = frame.variables();
    const holds = firstHolds((visit) => {
      const next = variables.findLastIndex(([, slot]) => slot === dying) + 1;
      for (const [name, slot] of variables.slice(next)) visit(slot, 'local', name);
      if (frame.holder === frame.self) visit(frame.holder, 'this', '');
      visit(this.results.get(frame), 'internal', 'result');
    });
    return { identity: frame, label: `${callName(frame)}, ending`, hasVariables: true, ...holds };
  }

  private visitStatics(visit: Visitor): void {
    const { linkedClasses, functionsWithStatics } = request;
    const visitHolder: Visitor = (slot, kind, key) => typeof slot === 'object' && visit(slot, kind, key);
    this.work += (linkedClasses.length + functionsWithStatics.length) >> 3;
    for (const cls of linkedClasses) if (this.own.hasFile(cls.file)) visitClass(cls, visitHolder);
    for (const fn of functionsWithStatics) if (this.own.hasFile(fn.signature.file)) visitStaticVariables(fn, visit);
  }

  private visitOthers(visit: Visitor): void {
    const visitObject: Visitor = (slot, kind, key) => {
      this.work++;
      if (slot instanceof PhpObject) visit(slot, kind, key);
    };
    if (request.exception instanceof PhpObject) visit(request.exception, 'internal', 'exception in flight');
    for (const { name, value } of request.constants.values()) visitObject(value, 'constant', name);
    for (const state of request.extensions) state.visit?.(visitObject);
  }
}
