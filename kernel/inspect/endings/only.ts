// What `--only CLASS` leaves of an answer.
import { PhpClass } from '../../php/runtime/classes/class.ts';
import { type Diagram, drawHeap, WHOLE_HEAP } from '../diagram.ts';
import type { HeapIndex, Node } from '../heap-index.ts';
import { oneLine, readable } from '../labels.ts';
import { type ClassTarget, findClassTarget, isCalled, liveInstances } from '../targets/classes.ts';

const MOST_DRAWN = 12;

/** For code that may itself declare or load the class. */
export function classToCome(text: string): ClassTarget {
  const isMeant = (key: string): boolean => isCalled(readable(key), text);
  return (
    findClassTarget(text) ?? {
      name: oneLine(text),
      includes: (cls) => cls instanceof PhpClass && [...cls.ancestors].some(isMeant),
    }
  );
}

export function instanceNodes(index: HeapIndex, only: ClassTarget): Node[] {
  return liveInstances(only).map((object) => index.find(object)!);
}

/** These objects alone, with the variables that hold them and the arrows among them. */
export function drawAlone(index: HeapIndex, nodes: Node[], { name }: ClassTarget): Diagram {
  if (nodes.length === 0) return { boxes: [], leftOut: [] };
  const diagram = drawHeap(index, { ...WHOLE_HEAP, targets: nodes.slice(0, MOST_DRAWN), depth: 0 });
  return {
    ...diagram,
    boxes: diagram.boxes.map((box) => ({ ...box, isTarget: false })),
    leftOut: nodes.length > MOST_DRAWN ? [[name, nodes.length - MOST_DRAWN]] : [],
  };
}

/** The picture of a preview, as the heap is before it. */
export function drawBefore(index: HeapIndex, only: ClassTarget | null): Diagram {
  return only === null ? drawHeap(index) : drawAlone(index, instanceNodes(index, only), only);
}
