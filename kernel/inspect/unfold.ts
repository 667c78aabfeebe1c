// Draws a stored picture again from the live heap, with one more fold or box opened. The explorer asks for this.
import { fingerprintOf, numberedNodes } from './box-details.ts';
import { type Diagram, drawHeap } from './diagram.ts';
import type { PictureBox } from './facts/picture.ts';
import { HeapIndex, type Node } from './heap-index.ts';
import { type Choice, type Fold, Selection } from './selection.ts';

const OPENED_AT_ONCE = 10;

type Folded = NonNullable<PictureBox['folded']>;

/** Values go by their `node` numbers. */
export interface UnfoldRequest {
  heap: string;
  nodes: number[];
  targets: number[];
  folds: Folded[];
  /** A member of the fold to open, or a value whose contents are to be drawn. */
  open?: number;
}

function membersOf({ runs }: Folded, numbered: Node[], taken: Set<Node>): Node[] {
  const members: Node[] = [];
  for (const [first, step, length] of runs) {
    for (let at = 0; at < length; at++) {
      const node: Node | undefined = numbered[first + at * step];
      if (!node?.value || taken.has(node)) break;
      taken.add(node);
      members.push(node);
    }
  }
  return members;
}

function openFold({ nodes, folds }: Choice, fold: Fold): void {
  const opened = folds.get(fold)!.splice(0, OPENED_AT_ONCE);
  nodes.push(...opened);
  fold.count -= opened.length;
  if (fold.count <= 0) folds.delete(fold);
}

function openBox({ nodes, folds }: Choice, node: Node, index: HeapIndex, taken: Set<Node>): void {
  const contents = new Selection(index, { targets: [node], depth: 1, holders: false });
  nodes.push(...contents.drawn.filter((each) => !taken.has(each)));
  for (const fold of contents.folds) {
    const members = index.nodes.filter((each) => contents.boxes[each.id] === fold && !taken.has(each));
    if (members.length > 0) folds.set({ ...fold, count: members.length }, members);
  }
}

/** Null if the heap is not the one that the picture was drawn from. */
export function unfold(request: UnfoldRequest): Diagram | null {
  const index = new HeapIndex();
  if (fingerprintOf(index) !== request.heap) return null;
  const numbered = numberedNodes(index);
  const find = (numbers: number[]): Node[] => numbers.map((number) => numbered[number]).filter((node) => node?.value);
  const taken = new Set(find(request.nodes));
  const choice: Choice = { nodes: [...taken], folds: new Map() };
  for (const folded of request.folds) {
    const members = membersOf(folded, numbered, taken);
    choice.folds.set({ sort: folded.sort, count: folded.count, garbage: members[0]?.garbage ?? false }, members);
  }
  for (const node of find(request.open === undefined ? [] : [request.open])) {
    const fold = [...choice.folds].find(([, members]) => members.includes(node))?.[0];
    if (fold === undefined) openBox(choice, node, index, taken);
    else openFold(choice, fold);
  }
  return drawHeap(index, { targets: find(request.targets), depth: Infinity, holders: false, choice });
}
