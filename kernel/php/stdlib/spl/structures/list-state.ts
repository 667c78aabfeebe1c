// The links of an SplDoublyLinkedList, and a position among them.
import { type BlockVisitor, memory } from '../../../heap/allocator.ts';
import { release } from '../../../heap/release.ts';
import { argumentError } from '../../../runtime/natives/argument-errors.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Native } from '../../../values/object.ts';
import { retain, type Value } from '../../../values/value.ts';

export const DELETE = 1;
export const LIFO = 2;
/** The direction of a queue or a stack cannot change. */
export const FIXED_DIRECTION = 4;

const LIST_SIZE = 24;
const LINK_SIZE = 32;

export interface Link {
  /** Owned. Undefined once the link has left the list. */
  value: Value | undefined;
  previous: Link | null;
  next: Link | null;
}

export class LinkedList implements Native {
  readonly needsProperties = true;
  head: Link | null = null;
  tail: Link | null = null;
  size = 0;
  flags = 0;
  readonly cursor = new ListCursor();

  constructor() {
    memory.allocate(LIST_SIZE);
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(LIST_SIZE);
    visit(LINK_SIZE, this.size);
  }

  visit(visit: Visitor): void {
    const isReversed = (this.flags & LIFO) !== 0;
    for (let link = this.head, index = 0; link !== null; link = link.next, index++) {
      visit(link.value, 'element', isReversed ? this.size - 1 - index : index);
    }
  }

  visitInReleaseOrder(visit: Visitor): void {
    const isReversed = (this.flags & LIFO) !== 0;
    for (let link = this.tail, index = 0; link !== null; link = link.previous, index++) {
      visit(link.value, 'element', isReversed ? index : this.size - 1 - index);
    }
  }

  /** From the bottom up. */
  values(): Value[] {
    const values: Value[] = [];
    for (let link = this.head; link !== null; link = link.next) values.push(link.value!);
    return values;
  }

  /** Counts from the top in LIFO mode. */
  linkAt(index: number): Link {
    if (index < 0 || index >= this.size) throw argumentError('OutOfRangeException', 1, 'is out of range');
    const fromHead = this.flags & LIFO ? this.size - 1 - index : index;
    const forwards = fromHead < this.size / 2;
    let link = (forwards ? this.head : this.tail)!;
    for (let steps = forwards ? fromHead : this.size - 1 - fromHead; steps > 0; steps--) {
      link = (forwards ? link.next : link.previous)!;
    }
    return link;
  }

  /** Adds a borrowed value before a link, or at the end. */
  insert(value: Value, next: Link | null = null): void {
    memory.allocate(LINK_SIZE);
    const previous = next === null ? this.tail : next.previous;
    const link = { value: retain(value), previous, next };
    this.join(previous, link);
    this.join(link, next);
    this.size++;
  }

  /** Hands back the link's value, count included. */
  unlink(link: Link): Value {
    const value = link.value!;
    this.join(link.previous, link.next);
    link.value = undefined;
    link.previous = link.next = null;
    this.size--;
    memory.free(LINK_SIZE);
    return value;
  }

  private join(left: Link | null, right: Link | null): void {
    if (left === null) this.head = right;
    else left.next = right;
    if (right === null) this.tail = left;
    else right.previous = left;
  }
}

export class ListCursor {
  link: Link | null = null;
  index = 0;

  rewind(list: LinkedList, flags: number): void {
    this.link = flags & LIFO ? list.tail : list.head;
    this.index = flags & LIFO ? list.size - 1 : 0;
  }

  advance(list: LinkedList, flags: number): void {
    if (this.link === null) return;
    const backwards = (flags & LIFO) !== 0;
    this.link = backwards ? this.link.previous : this.link.next;
    if (backwards) this.index--;
    else if (!(flags & DELETE)) this.index++;
    const end = backwards ? list.tail : list.head;
    if (flags & DELETE && end !== null) release(list.unlink(end));
  }
}
