// How the collector finds garbage (Bacon and Rajan's trial deletion, as in zend_gc.c). Starting from the possible
// roots, it subtracts from each count the holders that it reaches, and paints those values grey. A value whose count
// stays above zero is held from outside, so it is alive with all that it reaches (black). The rest is garbage (white).
import { buildProperties } from '../runtime/objects/dynamic-properties.ts';
import { request } from '../runtime/request.ts';
import { isArray, isObject, isPlainObject, visitCountedChildren, type Visitor } from '../values/children.ts';
import { type Native, OBJECT_SHARES_TABLE, PhpObject } from '../values/object.ts';
import {
  type Counted,
  GC_COLOUR,
  GC_FREED,
  GC_INDEX_SHIFT,
  GC_NOT_COLLECTABLE,
  Ref,
  type Slot,
} from '../values/value.ts';
import { memory } from './allocator.ts';
import { BLACK, GREY, paint, PURPLE, type RootBuffer, WHITE } from './root-buffer.ts';
import { entriesKeyedBy, findWeakEntry, type WeakEntry } from './weak-entries.ts';

function isCollectable(slot: Slot): slot is Counted {
  return typeof slot === 'object' && slot !== null && (slot.gc & GC_NOT_COLLECTABLE) === 0;
}

function colourOf(value: Counted): number {
  return value.gc & GC_COLOUR;
}

/** The iterators that an object keeps open are objects in Zend, and count as collected with it. */
function weightOf(value: Counted): number {
  return isObject(value) && value.native !== null ? 1 + iteratorCount(value.native) : 1;
}

function iteratorCount(native: Native): number {
  let count = 0;
  native.visitInReleaseOrder?.(
    () => {},
    (handle) => (count += Number(handle !== 0)),
  );
  return count;
}

/** Repaints a value of one colour, and says whether it was. */
function repaint(value: Counted, from: number, to: number): boolean {
  if (colourOf(value) !== from) return false;
  paint(value, to);
  return true;
}

/** What a walk does. One class with a switch, rather than a class for each, lets V8 inline all of it. */
type Phase = 'grey' | 'whiten' | 'blacken' | 'gather' | 'spare';

/** Walks the heap in Zend's order: a value's first accepted child next, then its others from the last to the first. */
class Walk {
  /** How many values it has gathered or spared. */
  count = 0;
  /** The WeakMap entries that it has subtracted from their values' counts. */
  readonly entries: WeakEntry[] = [];
  private readonly phase: Phase;
  private readonly roots: RootBuffer;
  private readonly stack: Counted[] = [];
  private readonly blackening: Walk | null;
  private readonly takesFirstChildFirst = request.profile.collectorTakesFirstChildFirst;
  private readonly seesThroughWeakMaps = request.profile.collectorSeesThroughWeakMaps;
  private current: Counted | undefined = undefined;
  private next: Counted | undefined = undefined;

  constructor(phase: Phase, roots: RootBuffer) {
    this.phase = phase;
    this.roots = roots;
    this.blackening = phase === 'whiten' ? new Walk('blacken', roots) : null;
  }

  from(start: Counted): void {
    const { stack } = this;
    for (let value: Counted | undefined = start; value !== undefined;) {
      let next: Counted | undefined;
      if (this.enter(value) && !(value.gc & GC_FREED)) {
        const slots = isArray(value) ? value.values : isObject(value) && isPlainObject(value) ? value.slots : null;
        if (slots === null) next = this.visitSpecial(value);
        else {
          for (let index = 0; index < slots.length; index++) {
            const slot = slots[index];
            if (!isCollectable(slot) || !this.accept(slot)) continue;
            if (next === undefined && this.takesFirstChildFirst) next = slot;
            else stack.push(slot);
          }
        }
      }
      value = next ?? stack.pop();
    }
  }

  private enter(value: Counted): boolean {
    if (this.phase === 'whiten') {
      if (colourOf(value) !== WHITE) return false;
      if (value.rc === 0) return true;
      paint(value, BLACK);
      this.blackening!.from(value);
      return false;
    }
    if (this.phase === 'gather' && (isObject(value) || isArray(value))) {
      this.count += weightOf(value);
      if (value.gc === 0) this.roots.add(value, BLACK);
    }
    return true;
  }

  /** Deals with one edge, and says whether to go on into the child. */
  private accept(child: Counted): boolean {
    const { gc } = child;
    const colour = gc & GC_COLOUR;
    let painted = colour;
    switch (this.phase) {
      case 'grey':
        child.rc--;
        painted = GREY;
        break;
      case 'whiten':
        if (colour === GREY) painted = WHITE;
        break;
      case 'blacken':
        child.rc++;
        painted = BLACK;
        break;
      case 'gather':
        child.rc++;
        if (colour === WHITE) painted = BLACK;
        break;
      case 'spare':
        return this.spare(child);
    }
    if (painted === colour) return false;
    child.gc = (gc & ~GC_COLOUR) | painted;
    return true;
  }

  private spare(child: Counted): boolean {
    if (child instanceof Ref) return true;
    if (child.gc >>> GC_INDEX_SHIFT === 0 || colourOf(child) !== BLACK) return false;
    this.roots.remove(child);
    this.count += weightOf(child);
    return true;
  }

  /** A WeakMap entry is reached both from the map and from its key, but must count only once. */
  private acceptEntry(entry: WeakEntry): boolean {
    const { phase } = this;
    if (phase === 'whiten' || phase === 'spare') return true;
    if (phase === 'blacken' && (colourOf(entry.map) !== BLACK || colourOf(entry.key) !== BLACK)) return false;
    if (entry.discounted === (phase === 'grey')) return false;
    entry.discounted = phase === 'grey';
    if (entry.discounted) this.entries.push(entry);
    return true;
  }

  private visitSpecial(value: Counted): Counted | undefined {
    this.current = value;
    this.next = undefined;
    if (value instanceof PhpObject && value.extras !== null && this.seesThroughWeakMaps) {
      for (const entry of entriesKeyedBy(value)) this.followEntry(entry);
    }
    if (value instanceof PhpObject && value.flags & OBJECT_SHARES_TABLE) this.meetSharedTable(value);
    // Counts are in flux, so this must not run into the limit.
    if (value instanceof PhpObject && value.native?.needsProperties) memory.withoutLimit(() => buildProperties(value));
    this.roots.isTracing = true;
    visitCountedChildren(value, this.follow, true);
    this.roots.isTracing = false;
    return this.next;
  }

  /** Zend does not count a table that it reaches through its object. */
  private meetSharedTable(object: PhpObject): void {
    const table = object.dynamic!;
    if (this.phase === 'grey' && table.rc === 1 && table.gc === 0) object.flags &= ~OBJECT_SHARES_TABLE;
    else if (this.phase === 'gather' && colourOf(table) === WHITE) this.count--;
  }

  private readonly follow: Visitor = (slot, kind, key) => {
    if (!isCollectable(slot)) return;
    const entry =
      kind === 'weakMapValue' && this.seesThroughWeakMaps ? findWeakEntry(this.current!, key as number) : undefined;
    if (entry !== undefined) this.followEntry(entry);
    else if (!this.accept(slot)) return;
    else if (this.next === undefined && this.takesFirstChildFirst) this.next = slot;
    else this.stack.push(slot);
  };

  private followEntry(entry: WeakEntry): void {
    if (isCollectable(entry.value) && this.acceptEntry(entry) && this.accept(entry.value)) this.stack.push(entry.value);
  }

  /**
   * Walks from each value that has this colour, after repainting it. Values added to the list meanwhile are skipped.
   */
  fromEach(starts: (Counted | null)[], colour: number, repainted: number): this {
    for (let index = 0, { length } = starts; index < length; index++) {
      const start = starts[index];
      if (start === null || !repaint(start, colour, repainted)) continue;
      this.from(start);
      if (this.phase === 'grey') request.observer?.subtractedFrom?.(start);
    }
    return this;
  }
}

function removeBlack(roots: RootBuffer): void {
  const { entries } = roots;
  for (let index = 1; index < entries.length; index++) {
    const root = entries[index];
    if (root !== null && colourOf(root) === BLACK) roots.remove(root);
  }
}

/** Leaves only the garbage in the buffer, restores all counts, and returns how many values are garbage. */
export function findGarbage(roots: RootBuffer): number {
  roots.compact();
  request.observer?.trialReaches?.('candidates');
  const { entries } = new Walk('grey', roots).fromEach(roots.entries, PURPLE, GREY);
  request.observer?.trialReaches?.('subtracted');
  const whitening = new Walk('whiten', roots).fromEach(roots.entries, GREY, WHITE);
  const undecided = entries
    .filter((entry) => entry.discounted)
    .flatMap((entry) => [entry.map, entry.key, entry.value as Counted]);
  whitening.fromEach(undecided, GREY, WHITE);
  request.observer?.trialReaches?.('scanned');
  removeBlack(roots);
  roots.compact();
  return new Walk('gather', roots).fromEach(roots.entries, WHITE, BLACK).fromEach(undecided, WHITE, BLACK).count;
}

/**
 * Takes what these objects hold out of the garbage, since their destructors may use it. Returns how many values were
 * taken out, the objects included.
 */
export function spareContents(objects: PhpObject[], roots: RootBuffer): number {
  const walk = new Walk('spare', roots);
  for (const object of objects) walk.from(object);
  return objects.reduce((count, object) => count + weightOf(object), walk.count);
}
