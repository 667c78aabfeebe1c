// Objects with a datum each, in order: the state of an SplObjectStorage and of a MultipleIterator.
import { type BlockVisitor, memory, uncounted } from '../../../heap/allocator.ts';
import { listOf, recordOf, remove } from '../../../heap/elements.ts';
import { keep } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Native, PhpObject } from '../../../values/object.ts';
import { unboxed } from '../../../values/strings.ts';
import { tableSize } from '../../../values/table.ts';
import { isCounted, type Key, retain, type Value } from '../../../values/value.ts';
import { eachSlot } from '../../standard/arrays/copying.ts';
import { debugInfo } from '../support.ts';

/** An object and its datum. */
const ENTRY_SIZE = 24;

export class ObjectMap implements Native {
  readonly needsProperties = true;
  /** By handle, or by what getHash() says. Its pointer is the iteration's position. Its header is part of the owner. */
  readonly objects = uncounted(() => new PhpArray());
  /** Owned, under the same keys. */
  readonly data = new Map<Key, Value>();
  index = 0;

  constructor() {
    this.objects.unpack();
  }

  visit(visit: Visitor): void {
    eachSlot(this.objects, (object, key) => {
      visit(object, 'internal', 'stored object');
      const datum = this.data.get(unboxed(key));
      if (isCounted(datum)) visit(datum, 'internal', `data for #${(object as PhpObject).handle}`);
    });
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(tableSize(this.objects.layout, this.objects.capacity));
    visit(ENTRY_SIZE, this.data.size);
  }

  /** The key at the iteration's position. */
  get currentKey(): Key | undefined {
    const { objects } = this;
    const position = objects.skipHoles(objects.pointer);
    return position < objects.values.length ? objects.keyAt(position) : undefined;
  }

  /** Pooled, so that PHP code may change the map while they are in use. */
  entries(): [PhpObject, Value][] {
    return [...this.objects.entries()].map(([key, object]) => [keep(object as PhpObject), keep(this.data.get(key)!)]);
  }

  attach(key: Key, object: PhpObject, datum: Value): void {
    const old = this.data.get(key);
    if (old === undefined) {
      this.objects.insert(key, retain(object));
      memory.allocate(ENTRY_SIZE);
    }
    this.data.set(key, retain(datum));
    release(old);
  }

  detach(key: Key): void {
    const datum = this.data.get(key);
    if (datum === undefined) return;
    this.data.delete(key);
    memory.free(ENTRY_SIZE);
    remove(this.objects, key);
    release(datum);
  }

  rewind(): void {
    this.objects.pointer = 0;
    this.index = 0;
  }

  advance(): void {
    const { objects } = this;
    const position = objects.skipHoles(objects.pointer);
    if (position < objects.values.length) objects.pointer = objects.skipHoles(position + 1);
    this.index++;
  }

  describe(owner: PhpObject): PhpArray {
    const storage = listOf(this.entries().map(([obj, inf]) => recordOf({ obj, inf })));
    return debugInfo(owner, 'SplObjectStorage', { storage });
  }
}

export function mapOf(object: PhpObject): ObjectMap {
  return object.native as ObjectMap;
}
