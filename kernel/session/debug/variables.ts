// Variables with their counts. It reads storage only, so no `__get`, hook or `__debugInfo` runs.
import { edgesTo, HeapIndex, type Hold, isTracked } from '../../inspect/heap-index.ts';
import { holderPath } from '../../inspect/holders.ts';
import { formatCount, holdLabel, isVacant, labelOf } from '../../inspect/labels.ts';
import { PathNamer } from '../../inspect/paths.ts';
import { isClutter } from '../../inspect/selection.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpArray } from '../../php/values/array.ts';
import { PROPERTY_TABLE, visitChildren, visitElements, type Visitor } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import { deref, Ref, type Slot } from '../../php/values/value.ts';
import { formatValue } from '../../render/value.ts';
import { DebugRefusal, type Variable } from './protocol.ts';

const MOST_LISTED = 500;
const MOST_HOLDERS = 20;
const LONGEST_STRING = 200;

/** Null stands for the globals. */
type Container = UserFrame | PhpObject | PhpArray | null;

function visitContainer(container: Container, visit: Visitor): void {
  if (container instanceof PhpObject || container instanceof PhpArray) {
    visitChildren(container, (slot, kind, key) => {
      if (kind === 'internal' && key === PROPERTY_TABLE) visitElements(slot as PhpArray, 'property', visit);
      else if ((slot !== undefined || kind === 'property') && !isVacant(slot, kind)) visit(slot, kind, key);
    });
    return;
  }
  if (container?.self instanceof PhpObject) visit(container.self, 'this', '');
  const isGlobal = container === null || container.extras?.table === request.globals;
  const variables =
    container?.variables() ?? request.globals.entries().map(([name, { value }]) => [name, value] as const);
  for (const [key, slot] of variables) if (!(isGlobal && isClutter({ kind: 'global', key }))) visit(slot, 'local', key);
}

function countsOf(slot: Slot): string {
  const value = deref(slot);
  const counts = [
    ...(isTracked(value) ? [`refcount ${formatCount(value.rc)}`] : []),
    ...(slot instanceof Ref ? [`through a & with refcount ${formatCount(slot.rc)}`] : []),
  ];
  return counts.length > 0 ? ` (${counts.join(', ')})` : '';
}

function holdersOf(slot: Slot): string[] {
  const value = deref(slot);
  if (!isTracked(value)) return [];
  const index = new HeapIndex((string) => string === value);
  const node = index.find(value);
  const edges = node === undefined ? [] : edgesTo(node);
  const paths = new PathNamer(index.nodes.length);
  const rest = edges.length > MOST_HOLDERS ? [`${formatCount(edges.length - MOST_HOLDERS)} more`] : [];
  return [...edges.slice(0, MOST_HOLDERS).map((edge) => holderPath(edge, paths)), ...rest];
}

export class Variables {
  private readonly containers = new Map<number, Container>();
  private readonly references = new Map<Container, number>();
  private lastReference = 0;

  /** For when code is about to run. No number is used again, so a late question cannot get another value's answer. */
  forget(): void {
    this.containers.clear();
    this.references.clear();
  }

  referenceTo(container: Container): number {
    if (!this.references.has(container)) {
      this.references.set(container, ++this.lastReference);
      this.containers.set(this.lastReference, container);
    }
    return this.references.get(container)!;
  }

  list(reference: number): Variable[] {
    const container = this.containers.get(reference);
    if (container === undefined) throw new DebugRefusal('The code has gone on since that value was listed.');
    const variables: Variable[] = [];
    let total = 0;
    visitContainer(container, (slot, kind, key) => {
      if (++total <= MOST_LISTED) variables.push(this.variable(slot, { kind, key }));
    });
    const rest = { name: '…', value: `${formatCount(total - MOST_LISTED)} more`, reference: 0 };
    return total > MOST_LISTED ? [...variables, rest] : variables;
  }

  /** The whole value, and its holders. */
  describe(name: string, frame: UserFrame | null): string {
    const found: Slot[] = [];
    for (const container of [frame, null]) {
      visitContainer(container, (slot, kind, key) => holdLabel({ kind, key }) === name && found.push(slot));
    }
    if (found.length === 0) throw new DebugRefusal(`${name} is not a variable of this call.`);
    const [slot] = found;
    const holders = holdersOf(slot).map((path) => `  held by ${path}`);
    return [`${name}${countsOf(slot)}`, ...holders, '', formatValue(slot)].join('\n');
  }

  private variable(slot: Slot, hold: Hold): Variable {
    const value = deref(slot);
    const opens = value instanceof PhpObject || (value instanceof PhpArray && value.size > 0);
    return {
      name: holdLabel(hold),
      value: labelOf(slot === undefined ? slot : value, LONGEST_STRING) + countsOf(slot),
      reference: opens ? this.referenceTo(value) : 0,
    };
  }
}
