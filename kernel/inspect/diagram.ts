// A picture of the heap as plain data: boxes with rows, and arrows from rows to boxes.
import { PhpArray } from '../php/values/array.ts';
import type { Visitor } from '../php/values/children.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../php/values/object.ts';
import { CountedString, isString } from '../php/values/strings.ts';
import { type Counted, Ref, type Slot } from '../php/values/value.ts';
import { request } from '../php/runtime/request.ts';
import { Resource } from '../php/values/resource.ts';
import { History } from './history.ts';
import { addDetails, type BoxDetails } from './box-details.ts';
import { findCycles } from './cycles.ts';
import { withoutTables } from './focus.ts';
import { edgesTo, type HeapIndex, type Hold, isLarge, isTracked, type Node, visitWithKeys } from './heap-index.ts';
import {
  birthOf,
  formatCount,
  frameName,
  holdLabel,
  isVacant,
  labelOf,
  placeOf,
  plural,
  rootName,
  sortOf,
} from './labels.ts';
import { visitAllRoots } from './roots.ts';
import { type Fold, isClutter, type Scope, Selection } from './selection.ts';

const MAX_PLAIN_ROWS = 4;
const MAX_PLAIN_VARIABLES = 8;
const MAX_ARROWS = 40;
/** Arrows besides the first into each box. More cannot be followed, and Graphviz would take minutes over them. */
const MAX_CROSS_ARROWS = 60;
const VALUE_WIDTH = 22;
const ROOT_TITLES: Partial<Record<Hold['kind'], string>> = {
  global: 'Variables',
  staticProperty: 'Statics',
  staticVariable: 'Statics',
  constant: 'Constants',
};

export interface Arrow {
  to: string;
  weak: boolean;
  inCycle: boolean;
  isCut?: boolean;
}
/** `id` is a root's own name as a node. A row has either a value or an arrow. */
export interface Row {
  label: string;
  id?: string;
  value?: string;
  arrow?: Arrow;
  changed?: boolean;
}

export interface Box {
  id: string;
  /** For an object or a resource: a name that no other has in this request. */
  uid?: string;
  kind: 'roots' | 'object' | 'array' | 'string' | 'reference' | 'resource' | 'fold';
  label: string;
  refcount: number | null;
  rows: Row[];
  /** How many slots have no row. */
  hiddenRows: number;
  garbage: boolean;
  destructed: boolean;
  inCycle: boolean;
  isTarget: boolean;
  notes: string[];
  /** What it is counted as when it is left out. Roots and folds are not counted. */
  sort?: string;
  /** It is the box of the globals, or of a frame's locals. */
  hasVariables?: boolean;
  /** Its place in an order of destruction. */
  order?: number;
  /** What a step did to it: `new`, `freed`, or its former count. */
  change?: 'new' | 'freed' | number;
  details?: BoxDetails;
  /** Above 0 for what is the last to be left out: an object with a destructor, or of the user's own class. */
  weight?: number;
}

export interface Diagram {
  boxes: Box[];
  leftOut: [sort: string, count: number][];
  /** A fingerprint of the heap that it shows a part of. */
  heap?: string;
}

export const WHOLE_HEAP: Scope = { targets: [], depth: Infinity, holders: false };

/** Gives arrays and references ids that hold from one diagram to the next. */
export class BoxIds {
  private readonly numbers = new WeakMap<Counted, number>();
  private count = 0;

  /** Undefined for an array or reference that no diagram has shown. */
  known(value: Counted): string | undefined {
    return value instanceof PhpObject || this.numbers.has(value) ? this.of(value) : undefined;
  }

  of(value: Counted): string {
    if (value instanceof PhpObject) return `#${value.handle}`;
    if (!this.numbers.has(value)) this.numbers.set(value, ++this.count);
    return `${kindOf(value)} ${this.numbers.get(value)}`;
  }
}

export function kindOf(value: Counted): Box['kind'] {
  if (value instanceof PhpObject) return 'object';
  if (value instanceof CountedString) return 'string';
  return value instanceof PhpArray ? 'array' : value instanceof Ref ? 'reference' : 'resource';
}

/** It follows from what the program did, and not from what has looked at it, so a replay gives the same. */
export function uidOf(value: Counted): string | undefined {
  if (value instanceof Resource) return `resource(${value.id})`;
  if (!(value instanceof PhpObject && request.observer instanceof History)) return undefined;
  return `#${value.handle}.${request.observer.generationOf(value)}`;
}

function newBox(id: string, kind: Box['kind'], label: string): Box {
  const flags = { garbage: false, destructed: false, inCycle: false, isTarget: false };
  return { id, kind, label, refcount: null, rows: [], hiddenRows: 0, notes: [], ...flags };
}

export function drawHeap(index: HeapIndex, scope: Scope = WHOLE_HEAP, ids = new BoxIds()): Diagram {
  const diagram = new DiagramBuilder(index, scope, ids).build();
  return scope.targets.length === 0 && !scope.choice ? withoutTables(diagram) : diagram;
}

class DiagramBuilder {
  private readonly index: HeapIndex;
  private readonly scope: Scope;
  private readonly selection: Selection;
  private readonly cycles: Int32Array;
  private readonly boxes = new Map<Node | Fold, Box>();
  /** The folds that each box already has an arrow to. */
  private readonly foldArrows = new Map<Box, Set<Box>>();
  private readonly reached = new Set<Box>();
  /** For each box, how many of its holders have a box but no arrow. */
  private readonly arrowless = new Map<Box, number>();
  private crossArrows = 0;

  constructor(index: HeapIndex, scope: Scope, ids: BoxIds) {
    this.index = index;
    this.scope = scope;
    this.selection = new Selection(index, scope);
    // In a framework nearly everything is in a cycle, which says nothing about one path through it.
    this.cycles = scope.chains === undefined ? findCycles(index) : new Int32Array(index.nodes.length);
    for (const node of this.selection.drawn) {
      if (this.receiverOf(node) === undefined) this.boxes.set(node, this.valueBox(node, ids.of(node.value!)));
    }
    this.selection.folds.forEach((fold, position) => {
      const box = newBox(`fold ${position + 1}`, 'fold', `${formatCount(fold.count)} more ${fold.sort}`);
      this.boxes.set(fold, { ...box, garbage: fold.garbage });
    });
  }

  build(): Diagram {
    const roots = this.rootBoxes();
    for (const node of this.selection.drawn) {
      const box = this.boxes.get(node);
      if (box === undefined) continue;
      const value = node.value!;
      const isOnTheWay = this.scope.chains !== undefined && !box.isTarget;
      visitWithKeys(value, this.rowAdder(box, node, isOnTheWay ? 0 : MAX_PLAIN_ROWS));
      if (value instanceof PhpObject) {
        value.native?.visitWeak?.((slot, _kind, key) => this.addWeakRow(box, slot, String(key)));
      }
    }
    this.addArrowsFromFolds();
    for (const node of this.selection.drawn) this.noteUnseenHolders(node);
    const heap = addDetails(this.index, this.selection.boxes, this.boxes);
    return { boxes: [...roots, ...this.boxes.values()], leftOut: this.selection.leftOut(), heap };
  }

  private valueBox(node: Node, id: string): Box {
    const value = node.value!;
    const box = newBox(id, kindOf(value), labelOf(value, VALUE_WIDTH));
    box.uid = uidOf(value);
    box.sort = sortOf(value);
    box.weight = this.selection.notables.weightOf(value);
    box.refcount = value.rc;
    box.garbage = node.garbage;
    box.inCycle = this.cycles[node.id] !== 0;
    box.isTarget = this.scope.targets.includes(node);
    if (value instanceof CountedString && isLarge(value)) box.notes.push(plural(value.text.length, 'byte'));
    if (value instanceof PhpObject) {
      box.destructed = (value.flags & OBJECT_DESTRUCTED) !== 0 && value.cls.magic.destruct !== null;
      const birth = birthOf(value);
      if (value.cls.key === 'closure' && birth !== null) box.notes.push(placeOf(birth).replace(/.*[/\\]/, ''));
    }
    return box;
  }

  private noteUnseenHolders(node: Node): void {
    const box = this.boxes.get(node);
    if (box === undefined) return;
    const unseen = edgesTo(node).filter(
      (edge) =>
        !this.selection.hasArrow(edge.from, node) ||
        (edge.from.value === null ? isClutter(edge) : !this.selection.boxes[edge.from.id]),
    );
    const count = unseen.length + (this.arrowless.get(box) ?? 0);
    if (count === 1 && unseen[0]?.kind === 'literal') box.notes.push('+1: its source literal');
    else if (count > 0) box.notes.push(`+${formatCount(count)} not drawn`);
  }

  /**
   * For an `[$object, 'method']` that only PHP holds, as a handler: the object. One arrow to it stands for the array.
   */
  private receiverOf(node: Node): Node | undefined {
    const { value } = node;
    if (!(value instanceof PhpArray) || value.rc !== 1 || this.scope.targets.includes(node)) return undefined;
    const [holder] = edgesTo(node);
    if (holder?.from !== this.index.root || holder.kind !== 'internal' || value.size !== 2) return undefined;
    const [object, method] = value.toValues();
    const receiver = object instanceof PhpObject && isString(method) ? node.firstOut?.to : undefined;
    return receiver && receiver.value === object && this.selection.boxes[receiver.id] === receiver
      ? receiver
      : undefined;
  }

  private boxOf(node: Node | undefined): Box | undefined {
    const key = node && (this.receiverOf(node) ?? this.selection.boxes[node.id]);
    return key && this.boxes.get(key);
  }

  private leadsToBox(from: Node, to: Node | undefined): boolean {
    return this.boxOf(to) !== undefined && this.selection.hasArrow(from, to!);
  }

  /** One box for the variables, one for each live frame, and one for all else that the request holds. */
  private rootBoxes(): Box[] {
    const groups = new Map<string, { box: Box; add: Visitor }>();
    const names = new Map<string, number>();
    const isWhole = this.scope.targets.length === 0;
    visitAllRoots((slot, kind, key, owner) => {
      const isVariable = kind === 'global' || kind === 'local';
      if (slot === undefined || isClutter({ kind, key })) return;
      if (!(isTracked(slot) && this.leadsToBox(this.index.root, this.index.find(slot))) && !(isWhole && isVariable)) {
        return;
      }
      const title = owner ? frameName(owner) : (ROOT_TITLES[kind] ?? 'Held by PHP');
      if (!groups.has(title)) {
        const box = newBox(title, 'roots', title);
        groups.set(title, { box, add: this.rowAdder(box, this.index.root, MAX_PLAIN_VARIABLES) });
      }
      const { box, add } = groups.get(title)!;
      box.hasVariables ||= isVariable;
      add(slot, kind, key);
      const row = box.rows.at(-1);
      if (row === undefined || row.id !== undefined) return;
      const name = rootName({ kind, key, owner });
      names.set(name, (names.get(name) ?? 0) + 1);
      row.id = names.get(name) === 1 ? name : `${name} ${names.get(name)}`;
    });
    return [...groups.values()].map(({ box }) => box);
  }

  private rowAdder(box: Box, node: Node, plainLimit: number): Visitor {
    let plainRows = 0;
    return (slot, kind, key) => {
      if (slot === undefined || isVacant(slot, kind)) return;
      const child = isTracked(slot) ? this.index.find(slot) : undefined;
      if (this.leadsToBox(node, child) && this.addArrow(box, node, child!, { kind, key })) return;
      if (kind === 'key') return;
      if (plainRows++ < plainLimit) {
        box.rows.push({ label: holdLabel({ kind, key }), value: labelOf(slot, VALUE_WIDTH) });
      } else box.hiddenRows++;
    };
  }

  /** False if there is no room for it. One arrow stands for all the edges into or out of a fold. */
  private addArrow(box: Box, from: Node, to: Node, hold: Hold): boolean {
    const target = this.boxOf(to)!;
    const isShared = box.kind === 'fold' || target.kind === 'fold';
    if (isShared && this.foldArrows.get(box)?.has(target)) return true;
    const isCut = this.scope.cut?.some(
      (edge) => edge.from === from && edge.to === to && edge.kind === hold.kind && edge.key === hold.key,
    );
    if (!isCut && !this.takeRoom(box, target)) {
      this.arrowless.set(target, (this.arrowless.get(target) ?? 0) + 1);
      return false;
    }
    if (isShared) this.foldArrows.set(box, (this.foldArrows.get(box) ?? new Set<Box>()).add(target));
    this.reached.add(target);
    const standsForMany = target.kind === 'fold' && !(this.selection.boxes[to.id] as Fold).isMiddle;
    const label = standsForMany && hold.kind !== 'property' ? `${holdLabel(hold)} …` : holdLabel(hold);
    const inCycle = this.cycles[to.id] !== 0 && this.cycles[to.id] === this.cycles[from.id];
    box.rows.push({ label, arrow: { to: target.id, weak: false, inCycle, isCut } });
    return true;
  }

  /** An arrow that connects a box to the picture always has room. */
  private takeRoom(box: Box, target: Box): boolean {
    if (!this.reached.has(target) || (this.scope.holders && !box.rows.some((row) => row.arrow))) return true;
    return box.rows.length < MAX_ARROWS && this.crossArrows++ < MAX_CROSS_ARROWS;
  }

  private addWeakRow(box: Box, slot: Slot, label: string): void {
    const target = isTracked(slot) ? this.boxOf(this.index.find(slot)) : undefined;
    const row: Row = { label: label === '' ? 'weak' : label };
    if (
      box.rows.length >= MAX_ARROWS ||
      target?.kind === 'fold' ||
      (target && this.crossArrows++ >= MAX_CROSS_ARROWS)
    ) {
      box.hiddenRows++;
    } else if (target !== undefined) box.rows.push({ ...row, arrow: { to: target.id, weak: true, inCycle: false } });
    else box.rows.push({ ...row, value: labelOf(slot ?? null) });
  }

  private addArrowsFromFolds(): void {
    if (this.selection.folds.length === 0) return;
    const { boxes } = this.selection;
    for (const node of this.index.nodes) {
      const fold = boxes[node.id];
      if (fold === undefined || fold === node) continue;
      for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) {
        const target = boxes[edge.to.id];
        if (target !== fold && this.leadsToBox(node, edge.to)) {
          this.addArrow(this.boxes.get(fold)!, node, edge.to, edge);
        }
      }
    }
  }
}
