// When nodes die. A document's data lives while any object stands for one of its nodes. A subtree outside the document
// lives while an object stands for its top, and then falls apart (php_libxml_node_free_resource).
import { reconcileNamespaces } from './namespaces.ts';
import { afterSubtree, DTD, ELEMENT, nextInOrder, unlink, XmlDocument, type XmlNode } from './node.ts';

export function hold(node: XmlNode): XmlNode {
  node.holders++;
  return node;
}

/** Like a release, this never throws. */
export function letGo(node: XmlNode): void {
  if (--node.holders === 0 && node.parent === null && !(node instanceof XmlDocument)) dismantle(node);
}

/** Takes a node out of its tree for good, unless an object stands for it. */
export function discard(node: XmlNode): void {
  if (node.holders > 0) return setApart(node);
  unlink(node);
  dismantle(node);
}

export function discardChildren(parent: XmlNode): void {
  while (parent.first !== null) discard(parent.first);
}

function setApart(node: XmlNode): void {
  unlink(node);
  if (node.type === ELEMENT) reconcileNamespaces(node);
}

/** Each descendant that an object stands for becomes the top of a tree of its own. */
function dismantle(top: XmlNode): void {
  if (top.type === DTD) return;
  const survivors: XmlNode[] = [];
  for (let node: XmlNode | null = top; node !== null;) {
    if (node.holders > 0) {
      survivors.push(node);
      node = afterSubtree(node, top);
      continue;
    }
    for (let attribute = node.firstAttribute; attribute !== null; attribute = attribute.next) {
      if (attribute.holders > 0) survivors.push(attribute);
      else dismantle(attribute);
    }
    node = nextInOrder(node, top);
  }
  survivors.forEach(setApart);
}
