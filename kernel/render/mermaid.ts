// A diagram in Mermaid's language, which GitHub and many wikis draw.
import type { Diagram } from '../inspect/diagram.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { boxTags, countText } from './text.ts';

function escapeLabel(text: string): string {
  return text.replace(/[^\p{L}\p{N} ,.]/gu, (character) => `#${character.codePointAt(0)};`);
}

export interface ChartNode {
  id: string;
  /** Empty ones are left out. */
  lines: string[];
  isRoot: boolean;
  garbage: boolean;
}

export interface ChartEdge {
  from: string;
  to: string;
  label: string;
  weak: boolean;
}

/** A root's own name labels its arrow. */
export function flowchart(nodes: ChartNode[], edges: ChartEdge[]): string {
  const names = new Map(nodes.map((node, position) => [node.id, `n${position}`]));
  const roots = new Set(nodes.filter(({ isRoot }) => isRoot).map(({ id }) => id));
  const nodeLines = nodes.map(({ id, lines, isRoot, garbage }) => {
    const text = lines
      .filter((line) => line !== '')
      .map(escapeLabel)
      .join('<br>');
    return isRoot ? `${names.get(id)}(["${text}"])` : `${names.get(id)}["${text}"]${garbage ? ':::garbage' : ''}`;
  });
  const edgeLines = edges
    .filter(({ from, to }) => names.has(from) && names.has(to))
    .map(({ from, to, label, weak }) => {
      const caption = label === '' || roots.has(from) ? '' : `|"${escapeLabel(label)}"|`;
      return `${names.get(from)} ${weak ? '-.->' : '-->'}${caption} ${names.get(to)}`;
    });
  const lines = [...nodeLines, ...edgeLines, 'classDef garbage fill:#d5d7db,color:#1c2430,stroke-dasharray:4'];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

export function toMermaid(diagram: Diagram): string {
  const { nodes, edges } = graphFacts(diagram);
  const boxes = new Map(diagram.boxes.map((box) => [box.id, box]));
  const chartNodes = nodes.map(({ id, label, kind, garbage }) => {
    const box = kind === 'root' ? undefined : boxes.get(id);
    return { id, garbage, isRoot: !box, lines: box ? [label, countText(box), boxTags(box).join(', ')] : [label] };
  });
  return flowchart(chartNodes, edges);
}
