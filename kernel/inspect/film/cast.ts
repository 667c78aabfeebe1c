// Chooses the values that one step shows. A film cannot index the heap at each step, so this looks only at what is near
// the variables, at what the step is about, and at what the step before showed.
import { PhpObject } from '../../php/values/object.ts';
import { CountedString } from '../../php/values/strings.ts';
import type { Counted, Slot } from '../../php/values/value.ts';
import { isLarge, isTracked } from '../heap-index.ts';
import { type Held, type Holds, holdsOf, type RootGroup } from './holds.ts';
import type { OwnCode } from './own-code.ts';

const MOST_REACHED = 28;
const MOST_MEMBERS = 36;
const MOST_CHILDREN = 8;

export interface Member extends Holds {
  value: Counted;
  /** What led to it. Null if nothing did, and it is there for its own sake. */
  via: Member | RootGroup | null;
  isGarbage: boolean;
}

export interface Casting {
  roots: RootGroup[];
  /** What the step is about. */
  subjects: Counted[];
  /** What may be shown although no variable leads to it, the most wanted first. */
  others: Counted[];
  /** Whether one of those stays even if it is no garbage. */
  stays(value: Counted): boolean;
}

export class Cast {
  readonly members = new Map<Counted, Member>();
  private readonly own: OwnCode;
  private readonly queue: Member[] = [];

  constructor(own: OwnCode, casting: Casting) {
    const { roots, subjects, others } = casting;
    this.own = own;
    for (const subject of subjects) this.admit(subject, null);
    for (const group of roots) {
      for (const held of group.list) if (this.members.size < MOST_REACHED) this.follow(held, group);
    }
    this.spread(MOST_REACHED);
    const reached = new Set(this.members.values());
    for (const value of others) {
      if (this.members.size < MOST_MEMBERS && isTracked(value)) this.admit(value, null);
      this.spread(MOST_MEMBERS);
    }
    this.findGarbage();
    this.keepOnly((member) => reached.has(member) || member.isGarbage || casting.stays(member.value));
    this.dropPlainStrings(roots);
  }

  memberIn(slot: Slot): Member | undefined {
    return this.members.get(slot as Counted);
  }

  /** For each member, how many of these slots have a count on it. */
  countHolds(holders: Iterable<Holds>): Map<Member, number> {
    const counts = new Map<Member, number>();
    for (const holder of holders) {
      for (const member of this.heldBy(holder)) counts.set(member, (counts.get(member) ?? 0) + 1);
    }
    return counts;
  }

  private heldBy({ list }: Holds): Member[] {
    return list.flatMap(({ slot, isWeak }) => (isWeak ? [] : (this.memberIn(slot) ?? [])));
  }

  private admit(value: Counted, via: Member['via']): boolean {
    if (this.members.has(value)) return false;
    const member = { value, via, isGarbage: false, ...holdsOf(value) };
    this.members.set(value, member);
    // What a library's object holds is its own affair.
    if (!(value instanceof PhpObject) || this.own.hasObject(value)) this.queue.push(member);
    return true;
  }

  private follow({ slot, kind, isWeak }: Held, via: Member | RootGroup): boolean {
    if (isWeak || !isTracked(slot)) return false;
    if (slot instanceof CountedString && slot.rc === 1 && !isLarge(slot)) return false;
    // A class's constants and defaults are tables that its code has, as a literal is.
    const isTable = 'identity' in via && !via.hasVariables && (kind === 'constant' || kind === 'internal');
    return (!isTable || slot instanceof PhpObject) && this.admit(slot, via);
  }

  private spread(limit: number): void {
    for (const member of this.queue) {
      let children = 0;
      for (const held of member.list) {
        if (children < MOST_CHILDREN && this.members.size < limit && this.follow(held, member)) children++;
      }
    }
    this.queue.length = 0;
  }

  private closureOf(starts: Member[]): Set<Member> {
    const found = new Set(starts);
    for (const member of found) for (const held of this.heldBy(member)) found.add(held);
    return found;
  }

  /** As the collector does: what has a holder besides the members is alive, with all that it leads to. */
  private findGarbage(): void {
    const members = [...this.members.values()];
    const inner = this.countHolds(members);
    const alive = this.closureOf(members.filter((member) => member.value.rc !== inner.get(member)));
    for (const member of members) member.isGarbage = !alive.has(member);
  }

  private keepOnly(isWanted: (member: Member) => boolean): void {
    const kept = this.closureOf([...this.members.values()].filter(isWanted));
    for (const [value, member] of this.members) if (!kept.has(member)) this.members.delete(value);
  }

  /** A string is a row of its holder, unless it is large or the picture shows that it is shared. */
  private dropPlainStrings(roots: RootGroup[]): void {
    const counts = this.countHolds([...roots, ...this.members.values()]);
    for (const [value, member] of this.members) {
      if (value instanceof CountedString && !isLarge(value) && (counts.get(member) ?? 0) < 2) {
        this.members.delete(value);
      }
    }
  }
}
