// The payload is what has to go: the targets, and the closures, records and other wrappers around them. It is grown
// backwards until every hold on it is one that a developer would cut. Those holds are the keepers.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { PhpArray } from '../../php/values/array.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Ref } from '../../php/values/value.ts';
import type { Edge, HeapIndex, Node } from '../heap-index.ts';
import type { Vantage } from './access.ts';
import { canCut, placesOf } from './cuttable.ts';
import { FEW, Items } from './items.ts';
import type { Routes } from './routes.ts';

export interface Tactic {
  /** An item of a collection goes whole, in place of being emptied. */
  dropsItems: boolean;
  /** Where more holders than this are alike, the cut is made above them. */
  mostAlike: number;
}

export const AT_COLLECTIONS: Tactic = { dropsItems: true, mostAlike: FEW };
export const AT_HOLDERS: Tactic = { dropsItems: false, mostAlike: 1000 };
export const AT_VARIABLES: Tactic = { dropsItems: true, mostAlike: 0 };

export interface Survey {
  index: HeapIndex;
  vantage: Vantage;
  routes: Routes;
}

export class Payload {
  /** The targets come first. */
  readonly nodes: Node[];
  /** By id, 1 for a member. */
  readonly members: Uint8Array;
  /** By id, the first edge that was found from a holder to the payload. */
  private readonly onward: (Edge | undefined)[];
  private readonly alike = new Map<string, Node[]>();
  private readonly survey: Survey;
  private readonly tactic: Tactic;
  private readonly items: Items;

  constructor(survey: Survey, targets: Node[], tactic: Tactic) {
    const { index, routes } = survey;
    this.survey = survey;
    this.tactic = tactic;
    this.items = new Items(routes);
    this.nodes = targets.slice();
    this.members = new Uint8Array(index.nodes.length);
    this.onward = new Array<Edge | undefined>(index.nodes.length);
    for (const { id } of targets) this.members[id] = 1;
    let turn = 0;
    for (const node of this.nodes) {
      for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) {
        paceSearchAt(turn++);
        if (edge.from.value !== null && !this.members[edge.from.id] && routes.keeps(edge)) this.consider(edge);
      }
    }
  }

  /** The edges from a member on to a target. */
  tailFrom(node: Node): Edge[] {
    const tail: Edge[] = [];
    for (let edge = this.onward[node.id]; edge !== undefined; edge = this.onward[edge.to.id]) tail.push(edge);
    return tail;
  }

  private consider(edge: Edge): void {
    const { from: holder } = edge;
    const isNew = this.onward[holder.id] === undefined;
    if (isNew) this.onward[holder.id] = edge;
    if (!canCut(edge, this.survey.vantage) || (isNew && !this.mayStay(holder))) this.add(holder);
    else if (isNew) this.countAlike(edge);
  }

  private add(node: Node): void {
    if (this.members[node.id]) return;
    this.members[node.id] = 1;
    this.nodes.push(node);
  }

  private mayStay(holder: Node): boolean {
    const { value } = holder;
    if (!this.survey.routes.isReadable(holder) || (value instanceof Ref && value.rc === 1)) return false;
    if (this.tactic.dropsItems && (this.items.has(holder) || this.isPartOfItem(holder))) return false;
    return value instanceof PhpObject || placesOf(holder, this.survey) !== null;
  }

  /** Such as an entity's own collection, which points back at its owner. */
  private isPartOfItem(holder: Node): boolean {
    if (!(holder.value instanceof PhpObject) || !this.items.isInItem(holder)) return false;
    let owners = 0;
    for (let edge = holder.firstIn; edge !== null; edge = edge.nextIn) owners += this.members[edge.from.id];
    return owners === 1;
  }

  private countAlike(edge: Edge): void {
    const likeness = this.likenessOf(edge);
    const holders = this.alike.get(likeness) ?? [];
    this.alike.set(likeness, holders);
    if (holders.length > this.tactic.mostAlike) return this.add(edge.from);
    holders.push(edge.from);
    if (holders.length > this.tactic.mostAlike) for (const holder of holders) this.add(holder);
  }

  /** An object is like others by its class and field, and an array by where it is stored. */
  private likenessOf({ from, kind, key }: Edge): string {
    if (from.value instanceof PhpObject) return `${from.value.cls.key} ${kind === 'property' ? key : ''}`;
    const place = this.survey.routes.lastEdgeTo(from)!;
    const owner = place.from.value;
    if (owner === null) return `root ${from.id}`;
    if (owner instanceof PhpObject) return `in ${owner.cls.key} ${place.kind === 'property' ? place.key : ''}`;
    return owner instanceof PhpArray && owner.size > FEW ? `in ${place.from.id}` : `under ${place.key}`;
  }
}
