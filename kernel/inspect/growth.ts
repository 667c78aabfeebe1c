// What has accumulated since a mark.
import type { GrowthGroup } from './facts.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import type { HeapIndex } from './heap-index.ts';
import { birthOf, className, placeOf } from './labels.ts';
import { PathNamer } from './paths.ts';

export class Mark {
  readonly size: number;
  private readonly objects: WeakSet<PhpObject>;

  constructor() {
    const objects = request.objects.all();
    this.size = objects.length;
    this.objects = new WeakSet(objects);
  }

  /**
   * The objects made since the mark that are still alive, biggest group first, and how many of the marked ones are
   * gone.
   */
  growth(index: HeapIndex): { groups: GrowthGroup[]; freed: number } {
    const general = new PathNamer(index.nodes.length, 'general');
    const exact = new PathNamer(index.nodes.length);
    const groups = new Map<string, GrowthGroup>();
    const names = new Map<PhpClass, string>();
    let freed = this.size;
    for (const node of index.nodes) {
      const object = node.value;
      if (!(object instanceof PhpObject)) continue;
      if (this.objects.has(object)) {
        freed--;
        continue;
      }
      if (!names.has(object.cls)) names.set(object.cls, className(object));
      const birth = birthOf(object);
      const path = node.garbage ? 'garbage' : general.ofNode(node);
      const key = `${names.get(object.cls)}\n${birth?.file}\n${birth?.line}\n${path}`;
      if (!groups.has(key)) {
        const created = birth === null ? 'unknown' : placeOf(birth);
        groups.set(key, {
          class: className(object),
          count: 0,
          path,
          created,
          example: exact.ofNode(node),
          garbage: node.garbage,
        });
      }
      groups.get(key)!.count++;
    }
    return { groups: [...groups.values()].sort((a, b) => b.count - a.count), freed };
  }
}
