// The search for garbage (Bacon and Rajan's, as in zend_gc.c). Take every edge between suspects out of the
// counts (grey); whatever still has a count is held from outside, with all it reaches (black); the rest is garbage (white).
import { visitChildren } from '../values/children.ts';
import type { Visitor } from '../values/children.ts';
import { PhpObject } from '../values/object.ts';
import { GC_COLOUR, GC_FREED, GC_INDEX_SHIFT, GC_NOT_COLLECTABLE, Ref } from '../values/value.ts';
import type { Counted, Slot } from '../values/value.ts';
import { BLACK, GREY, paint, PURPLE, WHITE } from './root-buffer.ts';
import type { RootBuffer } from './root-buffer.ts';
import { entriesKeyedBy, findWeakEntry } from './weak-entries.ts';
import type { WeakEntry } from './weak-entries.ts';

function isCollectable(slot: Slot): slot is Counted {
  return typeof slot === 'object' && slot !== null && (slot.gc & GC_NOT_COLLECTABLE) === 0;
}

function colourOf(value: Counted): number {
  return value.gc & GC_COLOUR;
}

/** Repaints a value of one colour, and says whether it was. */
function repaint(value: Counted, from: number, to: number): boolean {
  if (colourOf(value) !== from) return false;
  paint(value, to);
  return true;
}

/** Walks the heap in Zend's order: a value's first accepted child next, then its others from the last to the first. */
class Walk {
  private readonly stack: Counted[] = [];
  private readonly enter: (value: Counted) => boolean;
  private readonly accept: (child: Counted) => boolean;
  private readonly acceptEntry: (entry: WeakEntry) => boolean;
  private current!: Counted;
  private next: Counted | undefined;

  constructor(enter: Walk['enter'], accept: Walk['accept'], acceptEntry: Walk['acceptEntry']) {
    this.enter = enter;
    this.accept = accept;
    this.acceptEntry = acceptEntry;
  }

  from(start: Counted): void {
    for (let value: Counted | undefined = start; value !== undefined; value = this.next ?? this.stack.pop()) {
      this.next = undefined;
      if (!this.enter(value) || value.gc & GC_FREED) continue;
      this.current = value;
      if (value instanceof PhpObject && value.extras !== null) for (const entry of entriesKeyedBy(value)) this.followEntry(entry);
      visitChildren(value, this.follow);
    }
  }

  private readonly follow: Visitor = (slot, kind, key) => {
    if (!isCollectable(slot)) return;
    const entry = kind === 'weakMapValue' ? findWeakEntry(this.current, key as number) : undefined;
    if (entry !== undefined) this.followEntry(entry);
    else if (!this.accept(slot)) return;
    else if (this.next === undefined) this.next = slot;
    else this.stack.push(slot);
  };

  private followEntry(entry: WeakEntry): void {
    if (isCollectable(entry.value) && this.acceptEntry(entry) && this.accept(entry.value)) this.stack.push(entry.value);
  }
}

const always = (): boolean => true;

function restoreEntry(entry: WeakEntry): boolean {
  const was = entry.discounted;
  entry.discounted = false;
  return was;
}

/** Returns the WeakMap entries that it met. */
function markGrey(roots: RootBuffer): WeakEntry[] {
  const entries: WeakEntry[] = [];
  const walk = new Walk(always, (child) => {
    child.rc--;
    if (colourOf(child) === GREY) return false;
    paint(child, GREY);
    return true;
  }, (entry) => {
    if (entry.discounted) return false;
    entry.discounted = true;
    entries.push(entry);
    return true;
  });
  for (const root of roots.entries) if (root !== null && repaint(root, PURPLE, GREY)) walk.from(root);
  return entries;
}

function scan(starts: (Counted | null)[]): void {
  const blacken = new Walk(always, (child) => {
    child.rc++;
    if (colourOf(child) === BLACK) return false;
    paint(child, BLACK);
    return true;
  }, (entry) => colourOf(entry.map) === BLACK && colourOf(entry.key) === BLACK && restoreEntry(entry));
  const whiten = new Walk((value) => {
    if (colourOf(value) !== WHITE) return false;
    if (value.rc === 0) return true;
    paint(value, BLACK);
    blacken.from(value);
    return false;
  }, (child) => repaint(child, GREY, WHITE), always);
  for (const start of starts) if (start !== null && repaint(start, GREY, WHITE)) whiten.from(start);
}

/** Leaves just the garbage in the buffer, with its counts whole again, and returns how many values that is. */
export function findGarbage(roots: RootBuffer): number {
  roots.compact();
  const entries = markGrey(roots);
  scan(roots.entries);
  const undecided = entries.filter((entry) => entry.discounted).flatMap((entry) => [entry.map, entry.key, entry.value as Counted]);
  scan(undecided);
  for (const root of roots.entries) if (root !== null && colourOf(root) === BLACK) roots.remove(root);
  roots.compact();

  let count = 0;
  const gather = new Walk((value) => {
    if (value instanceof Ref) return true;
    count++;
    if (value.gc === 0) roots.add(value, BLACK);
    return true;
  }, (child) => {
    child.rc++;
    return repaint(child, WHITE, BLACK);
  }, restoreEntry);
  for (const root of [...roots.entries, ...undecided]) if (root !== null && repaint(root, WHITE, BLACK)) gather.from(root);
  return count;
}

/** Takes what these objects hold out of the garbage, since their destructors may use it. Returns how much that was, with them. */
export function spareContents(objects: PhpObject[], roots: RootBuffer): number {
  let count = objects.length;
  const walk = new Walk(always, (child) => {
    if (child instanceof Ref) return true;
    if (child.gc >>> GC_INDEX_SHIFT === 0 || colourOf(child) !== BLACK) return false;
    roots.remove(child);
    count++;
    return true;
  }, always);
  for (const object of objects) walk.from(object);
  return count;
}
