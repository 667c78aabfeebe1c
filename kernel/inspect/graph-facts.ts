import type { FactsOf } from './facts.ts';
import type { Diagram } from './diagram.ts';

/** The diagram as nodes and edges. Each root is a node of its own. */
export function graphFacts({ boxes, leftOut }: Diagram): FactsOf<'%graph'> {
  const facts: FactsOf<'%graph'> = {
    nodes: [],
    edges: [],
    omitted: leftOut.reduce((sum, [, count]) => sum + count, 0),
  };
  for (const { id, uid = id, label, refcount, garbage, kind, destructed, inCycle, rows, change } of boxes) {
    if (change === 'freed') continue;
    if (kind !== 'roots') facts.nodes.push({ id, uid, label, refcount, garbage, kind, destructed, inCycle });
    for (const row of rows) {
      if (row.arrow === undefined) continue;
      if (row.id !== undefined) {
        facts.nodes.push({ id: row.id, uid: row.id, label: row.id, refcount: null, garbage: false, kind: 'root' });
      }
      facts.edges.push({ from: row.id ?? id, to: row.arrow.to, label: row.label, weak: row.arrow.weak });
    }
  }
  return facts;
}
