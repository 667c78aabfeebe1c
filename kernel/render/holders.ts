import type { Edge, HeapIndex } from '../inspect/heap-index.ts';
import { describeHolder, holderPath } from '../inspect/holders.ts';
import { formatCount } from '../inspect/labels.ts';
import { PathNamer } from '../inspect/paths.ts';
import { type Block, code, type Line, quiet } from './report.ts';

const MAX_ROWS = 25;
const KEPT_OF_A_KIND = 3;

/** One row for each holder. Of a long list, those with like paths are folded. */
export function holderTable(index: HeapIndex, edges: Edge[], paths: PathNamer): Block {
  const row = (edge: Edge): Line[] => [code(holderPath(edge, paths)), quiet(describeHolder(edge))];
  if (edges.length <= MAX_ROWS) return { kind: 'table', rows: edges.map(row) };
  const general = new PathNamer(index.nodes.length, 'general');
  const groups = new Map<string, Edge[]>();
  for (const edge of edges) {
    const path = edge.from.garbage ? 'in garbage' : general.ofEdge(edge);
    if (!groups.has(path)) groups.set(path, []);
    groups.get(path)!.push(edge);
  }
  const rows: Line[][] = [];
  let unlisted = edges.length;
  for (const [path, group] of groups) {
    if (rows.length >= MAX_ROWS) break;
    rows.push(...group.slice(0, KEPT_OF_A_KIND).map(row));
    if (group.length > KEPT_OF_A_KIND) rows.push([code(path), `${formatCount(group.length - KEPT_OF_A_KIND)} more`]);
    unlisted -= group.length;
  }
  return { kind: 'table', rows: unlisted > 0 ? [...rows, ['…', `${formatCount(unlisted)} more`]] : rows };
}
