// The heap in the format of V8's heap snapshots, which Chrome, VS Code and memlab read. It is made piece by piece, as
// the whole may be larger than a string can be.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { request, type Request } from '../../php/runtime/request.ts';
import { decodeUtf8 } from '../../php/values/bytes.ts';
import { PhpObject } from '../../php/values/object.ts';
import { CountedString } from '../../php/values/strings.ts';
import type { Counted } from '../../php/values/value.ts';
import { type Edge, edgesFrom, type HeapIndex, isTracked, type Node } from '../heap-index.ts';
import { holdLabel, readable, rootName, sortOf } from '../labels.ts';
import { weakEntriesByKey } from './dominators.ts';
import { Census } from './mark.ts';

/** Every snapshot that dtor writes starts with this. */
export const SNAPSHOT_START = '{"snapshot":{"title":"PHP heap, written by dtor",';

const NODE_FIELDS = ['type', 'name', 'id', 'self_size', 'edge_count', 'trace_node_id', 'detachedness'];
/** V8's own lists, since readers rely on the positions. */
const NODE_TYPES = (
  'hidden,array,string,object,code,closure,regexp,number,native,synthetic,' +
  'concatenated string,sliced string,symbol,bigint,object shape'
).split(',');
const EDGE_TYPES = ['context', 'element', 'property', 'internal', 'hidden', 'shortcut', 'weak'];
const [STRING, OBJECT, SYNTHETIC] = ['string', 'object', 'synthetic'].map((type) => NODE_TYPES.indexOf(type));
const [CONTEXT, ELEMENT, PROPERTY, INTERNAL, SHORTCUT, WEAK] = [0, 1, 2, 3, 5, 6];
const META = {
  node_fields: NODE_FIELDS,
  node_types: [NODE_TYPES, 'string', 'number', 'number', 'number', 'number', 'number'],
  edge_fields: ['type', 'name_or_index', 'to_node'],
  edge_types: [EDGE_TYPES, 'string_or_number', 'node'],
  trace_function_info_fields: ['function_id', 'name', 'script_name', 'script_id', 'line', 'column'],
  trace_node_fields: ['id', 'function_info_index', 'count', 'size', 'children'],
  sample_fields: ['timestamp_us', 'last_assigned_id'],
  location_fields: ['object_index', 'script_id', 'line', 'column'],
};
/** As in V8's own snapshots. */
const LONGEST_NAME = 1024;
const LARGEST_INDEX = 2 ** 31 - 1;
/** These nodes come before those of the index, whose root is the request. */
const [ROOT, GC_ROOTS, GARBAGE, SYNTHETIC_NODES] = [0, 1, 2, 3];

/** `name` is a number for an element, and `to` is a node's position. */
type EdgeVisitor = (type: number, name: string | number, to: number) => void;

/** A value keeps its id from one snapshot to the next, which lets a viewer compare the two. Ids are odd, as V8's. */
class Ids {
  private values: (Counted | null)[] = [];
  private ids = new Uint32Array();
  private last = 2 * SYNTHETIC_NODES - 1;

  assignTo(index: HeapIndex): Uint32Array {
    const ids = new Uint32Array(index.nodes.length);
    this.values.forEach((value, position) => {
      const node = value === null ? index.root : index.find(value);
      if (node?.value === value) ids[node.id] = this.ids[position];
    });
    this.values = index.nodes.map(({ value }) => value);
    return (this.ids = ids.map((id) => id || (this.last += 2)));
  }
}

const idsByRequest = new WeakMap<Request, Ids>();

function positionOf({ id }: Node): number {
  return SYNTHETIC_NODES + id;
}

function visitEdge(edge: Edge, visit: EdgeVisitor): void {
  const { kind, key, from } = edge;
  const to = positionOf(edge.to);
  if (from.value === null) visit(PROPERTY, rootName(edge), to);
  else if (kind === 'element' && typeof key === 'number' && key >= 0 && key <= LARGEST_INDEX) visit(ELEMENT, key, to);
  else if (kind === 'element' || kind === 'property') visit(PROPERTY, readable(String(key).slice(0, LONGEST_NAME)), to);
  else if (kind === 'referent') visit(PROPERTY, 'value', to);
  else visit(kind === 'weakMapValue' ? WEAK : kind === 'use' ? CONTEXT : INTERNAL, holdLabel(edge), to);
}

export class HeapSnapshot {
  private readonly census = new Census();
  private readonly strings = new Map<string, number>([['', 0]]);
  /** As V8 has it, a WeakMap's value is held by its key. */
  private readonly weakEntries = weakEntriesByKey(this.census.index);
  private readonly edgeCounts: Uint32Array;
  readonly nodeCount: number;
  readonly edgeCount: number;

  constructor() {
    const { index } = this.census;
    this.nodeCount = SYNTHETIC_NODES + index.nodes.length;
    this.edgeCounts = new Uint32Array(this.nodeCount).map((_, position) => {
      let count = 0;
      paceSearchAt(position);
      this.visitEdgesOf(position, () => count++);
      return count;
    });
    this.edgeCount = this.edgeCounts.reduce((sum, count) => sum + count);
  }

  /** The pieces are Unicode. */
  write(emit: (piece: string) => void): void {
    const counts = `"node_count":${this.nodeCount},"edge_count":${this.edgeCount},"trace_function_count":0`;
    let turn = 0;
    const list = (name: string, listItems: (add: (item: string) => void) => void): void => {
      let separator = '';
      emit(`,\n"${name}":[`);
      listItems((item) => {
        paceSearchAt(turn++);
        emit(`${separator}${item}\n`);
        separator = ',';
      });
      emit(']');
    };
    emit(`${SNAPSHOT_START}"meta":${JSON.stringify(META)},${counts}}`);
    list('nodes', (add) => this.listNodes(add));
    list('edges', (add) => this.listEdges(add));
    for (const name of ['trace_function_infos', 'trace_tree', 'samples', 'locations']) list(name, () => {});
    list('strings', (add) => this.strings.forEach((_, text) => add(JSON.stringify(text))));
    emit('}\n');
  }

  private numberOf(text: string): number {
    let number = this.strings.get(text);
    if (number === undefined) this.strings.set(text, (number = this.strings.size));
    return number;
  }

  private listNodes(add: (item: string) => void): void {
    const { index, bytes } = this.census;
    if (!idsByRequest.has(request)) idsByRequest.set(request, new Ids());
    const ids = idsByRequest.get(request)!.assignTo(index);
    const addNode = (position: number, type: number, name: string, id: number, size: number): void =>
      add(`${type},${this.numberOf(name)},${id},${size},${this.edgeCounts[position]},0,0`);
    ['', '(GC roots)', '(Garbage)'].forEach((name, position) =>
      addNode(position, SYNTHETIC, name, 2 * position + 1, 0),
    );
    for (const node of index.nodes) {
      const { id, value } = node;
      const isString = value instanceof CountedString;
      const name = isString ? decodeUtf8(value.text.slice(0, LONGEST_NAME)) : value ? sortOf(value) : 'PHP request';
      addNode(positionOf(node), isString ? STRING : OBJECT, name, ids[id], bytes[id]);
    }
  }

  private listEdges(add: (item: string) => void): void {
    const addEdge: EdgeVisitor = (type, name, to) =>
      add(`${type},${typeof name === 'number' ? name : this.numberOf(name)},${to * NODE_FIELDS.length}`);
    for (let position = 0; position < this.nodeCount; position++) this.visitEdgesOf(position, addEdge);
  }

  private visitEdgesOf(position: number, visit: EdgeVisitor): void {
    const { index } = this.census;
    if (position === ROOT) {
      visit(ELEMENT, 1, GC_ROOTS);
      visit(SHORTCUT, 'request', positionOf(index.root));
    } else if (position === GC_ROOTS) {
      visit(ELEMENT, 1, GARBAGE);
    } else if (position === GARBAGE) {
      this.garbageStarts().forEach((node, at) => visit(ELEMENT, at + 1, positionOf(node)));
    } else {
      this.visitEdgesOfNode(index.nodes[position - SYNTHETIC_NODES], visit);
    }
  }

  private garbageStarts(): Node[] {
    return this.census.index.nodes.filter(({ garbage, via }) => garbage && via === null);
  }

  private visitEdgesOfNode(node: Node, visit: EdgeVisitor): void {
    const { value, garbage } = node;
    // Garbage keeps nothing alive, so it must not take a living value from its true retainer.
    const fromGarbage: EdgeVisitor = (_, name, to) => visit(WEAK, String(name), to);
    for (const edge of edgesFrom(node)) visitEdge(edge, garbage && !edge.to.garbage ? fromGarbage : visit);
    if (!(value instanceof PhpObject)) return;
    for (const { to } of this.weakEntries.get(node) ?? []) {
      (garbage && !to.garbage ? fromGarbage : visit)(INTERNAL, 'its value in a WeakMap', positionOf(to));
    }
    value.native?.visitWeak?.((slot, _, key) => {
      const target = isTracked(slot) ? this.census.index.find(slot) : undefined;
      if (target !== undefined) visit(WEAK, readable(String(key)), positionOf(target));
    });
  }
}
