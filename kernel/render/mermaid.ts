// A diagram in Mermaid's language, which GitHub and many wikis draw.
import type { Diagram } from '../inspect/diagram.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { boxTags, countText } from './text.ts';

function escapeLabel(text: string): string {
  return text.replace(/[^\p{L}\p{N} ,.]/gu, (character) => `#${character.codePointAt(0)};`);
}

export function toMermaid(diagram: Diagram): string {
  const { nodes, edges } = graphFacts(diagram);
  const boxes = new Map(diagram.boxes.map((box) => [box.id, box]));
  const names = new Map(nodes.map((node, position) => [node.id, `n${position}`]));
  const nodeLines = nodes.map(({ id, label, kind, garbage }) => {
    if (kind === 'root') return `${names.get(id)}(["${escapeLabel(label)}"])`;
    const box = boxes.get(id)!;
    const text = [label, countText(box), boxTags(box).join(', ')]
      .filter((part) => part !== '')
      .map(escapeLabel)
      .join('<br>');
    return `${names.get(id)}["${text}"]${garbage ? ':::garbage' : ''}`;
  });
  const edgeLines = edges.map(({ from, to, label, weak }) => {
    const caption = label === '' || !boxes.has(from) ? '' : `|"${escapeLabel(label)}"|`;
    return `${names.get(from)} ${weak ? '-.->' : '-->'}${caption} ${names.get(to)}`;
  });
  const lines = [...nodeLines, ...edgeLines, 'classDef garbage fill:#d5d7db,color:#1c2430,stroke-dasharray:4'];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
