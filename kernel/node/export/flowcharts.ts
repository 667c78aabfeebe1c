// The pictures in a report's stored facts, in Mermaid's language. Any field may be missing or of the wrong type.
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import { type ChartEdge, type ChartNode, flowchart } from '../../render/mermaid.ts';

function recordsIn(list: unknown): JsonObject[] {
  return Array.isArray(list) ? list.filter(isJsonObject) : [];
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

function nodeOf({ id, kind, label, refcount, garbage, order, change }: JsonObject): ChartNode {
  const lines = [
    textOf(label),
    typeof refcount === 'number' ? `refcount ${refcount}` : '',
    typeof order === 'number' ? `goes as number ${order}` : textOf(change),
    garbage === true ? 'garbage' : '',
  ];
  return { id: textOf(id), lines, isRoot: kind === 'root', garbage: garbage === true };
}

function edgeOf({ from, to, label, weak }: JsonObject): ChartEdge {
  return { from: textOf(from), to: textOf(to), label: textOf(label), weak: weak === true };
}

/** As in the facts of `%graph`, each root is a node of its own. */
function graphOf({ boxes }: JsonObject): { nodes: JsonObject[]; edges: JsonObject[] } {
  const nodes = recordsIn(boxes).filter(({ kind }) => kind !== 'roots');
  const edges: JsonObject[] = [];
  for (const { id, kind, rows } of recordsIn(boxes)) {
    for (const { label, arrow } of recordsIn(rows)) {
      if (!isJsonObject(arrow)) continue;
      const from = kind === 'roots' ? `root ${edges.length}` : id;
      if (kind === 'roots') nodes.push({ id: from, kind: 'root', label });
      edges.push({ ...arrow, from, label });
    }
  }
  return { nodes, edges };
}

/** Without `pictures`, as in older notebooks, only the facts of `%graph` and `%%step` have a graph. */
export function mermaidOf(facts: JsonObject): string[] {
  const stored = [facts, ...recordsIn(facts.steps)];
  return (facts.pictures === undefined ? stored : recordsIn(facts.pictures).map(graphOf))
    .filter(({ nodes }) => recordsIn(nodes).length > 0)
    .map(({ nodes, edges }) => flowchart(recordsIn(nodes).map(nodeOf), recordsIn(edges).map(edgeOf)));
}
