// Document order.
import { NAMESPACE, subtreeOf, topOf, type XmlNode } from './node.ts';

const rankings = new WeakMap<XmlNode, { revision: number | undefined; ranks: Map<XmlNode, number> }>();

function ranksUnder(top: XmlNode): Map<XmlNode, number> {
  const known = rankings.get(top);
  if (top.doc !== null && known?.revision === top.doc.revision) return known.ranks;
  const ranks = new Map<XmlNode, number>();
  for (const node of subtreeOf(top)) {
    ranks.set(node, ranks.size);
    for (let attribute = node.firstAttribute; attribute !== null; attribute = attribute.next) {
      ranks.set(attribute, ranks.size);
      for (let child = attribute.first; child !== null; child = child.next) ranks.set(child, ranks.size);
    }
  }
  rankings.set(top, { revision: top.doc?.revision, ranks });
  return ranks;
}

/** Without duplicates. Nodes of another tree than the first node's come last. */
export function inDocumentOrder(nodes: XmlNode[]): XmlNode[] {
  if (nodes.length < 2) return nodes;
  const ranks = ranksUnder(topOf(nodes[0]));
  const rankOf = (node: XmlNode): number =>
    node.type === NAMESPACE ? rankOf(node.parent!) + 0.5 : (ranks.get(node) ?? ranks.size);
  return Array.from(new Set(nodes), (node) => ({ node, rank: rankOf(node) }))
    .sort((left, right) => left.rank - right.rank)
    .map(({ node }) => node);
}
