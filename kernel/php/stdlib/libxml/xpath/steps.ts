// The steps of a location path: axes, node tests and predicates.
import { pace, paceGrowth } from '../../../values/pacing.ts';
import { namespacesInScope, XML_NAMESPACE } from '../tree/namespaces.ts';
import {
  afterSubtree,
  ATTRIBUTE,
  DTD,
  ELEMENT,
  ENTITY_REFERENCE,
  NAMESPACE,
  type Namespace,
  nextInOrder,
  XmlNode,
} from '../tree/node.ts';
import { inDocumentOrder } from '../tree/order.ts';
import { asBoolean, type Environment, type Expression } from './values.ts';

export type NodeTest = (node: XmlNode) => boolean;

export interface Step {
  axis: string;
  /** Prefixes are resolved only when the step runs. */
  testIn: (environment: Environment) => NodeTest;
  predicates: Expression[];
  /** If the first predicate is a number, no more nodes than that need be found. */
  limit: number;
}

/** The first node on the axis, and the one after `at`. */
type Axis = [(origin: XmlNode) => XmlNode | null, (at: XmlNode, origin: XmlNode) => XmlNode | null];

function isChild({ type }: XmlNode): boolean {
  return type !== ATTRIBUTE && type !== NAMESPACE;
}

function firstChild(node: XmlNode): XmlNode | null {
  return isChild(node) ? node.first : null;
}

/** The node before this one in document order, leaving out the ancestors of `origin`. */
function preceding(node: XmlNode, origin: XmlNode): XmlNode | null {
  let at = node;
  while (at.previous === null || !isChild(at)) {
    if (at.parent === null) return null;
    at = at.parent;
    let ancestor: XmlNode | null = origin;
    while (ancestor !== null && ancestor !== at) ancestor = ancestor.parent;
    if (ancestor === null) return at;
  }
  at = at.previous;
  while (at.last !== null && at.type !== DTD) at = at.last;
  return at;
}

const self = (node: XmlNode): XmlNode => node;
const none = (): null => null;
const parent = (node: XmlNode): XmlNode | null => node.parent;
const next = (node: XmlNode): XmlNode | null => node.next;

const AXES: Record<string, Axis> = {
  self: [self, none],
  child: [firstChild, next],
  attribute: [(node) => node.firstAttribute, next],
  parent: [parent, none],
  ancestor: [parent, parent],
  'ancestor-or-self': [self, parent],
  descendant: [firstChild, nextInOrder],
  'descendant-or-self': [self, (at, origin) => (isChild(origin) ? nextInOrder(at, origin) : null)],
  'following-sibling': [(node) => (isChild(node) ? node.next : null), next],
  'preceding-sibling': [(node) => (isChild(node) ? node.previous : null), (node) => node.previous],
  following: [
    (node) => afterSubtree(isChild(node) ? node : (node.parent ?? node), null),
    (at) => nextInOrder(at, null),
  ],
  preceding: [(node) => preceding(node, node), preceding],
};

export function isAxis(name: string): boolean {
  return name === 'namespace' || Object.hasOwn(AXES, name);
}

/** Such a node is made on demand. It knows its element, which does not know it. */
export function namespaceNode(element: XmlNode, namespace: Namespace): XmlNode {
  return Object.assign(new XmlNode(NAMESPACE, element.doc, namespace.prefix ?? ''), { namespace, parent: element });
}

function nodesOnAxis({ axis, limit }: Step, origin: XmlNode, test: NodeTest): XmlNode[] {
  if (axis === 'namespace') {
    const namespaces = origin.type === ELEMENT ? [XML_NAMESPACE, ...namespacesInScope(origin).reverse()] : [];
    return namespaces.map((namespace) => namespaceNode(origin, namespace)).filter(test);
  }
  const [first, after] = AXES[axis];
  const nodes: XmlNode[] = [];
  for (let at = first(origin); at !== null && nodes.length < limit; at = after(at, origin)) {
    pace();
    if (at.type !== DTD && at.type !== ENTITY_REFERENCE && test(at)) nodes.push(at);
  }
  return nodes;
}

export function applyPredicates(nodes: XmlNode[], predicates: Expression[], environment: Environment): XmlNode[] {
  let kept = nodes;
  for (const predicate of predicates) {
    const size = kept.length;
    kept = kept.filter((node, index) => {
      pace();
      const verdict = predicate({ node, position: index + 1, size, environment });
      return typeof verdict === 'number' ? verdict === index + 1 : asBoolean(verdict);
    });
  }
  return kept;
}

/** Whether the nodes that a step finds from each of these, one after another, are already in document order. */
function keepsOrder(axis: string, origins: XmlNode[]): boolean {
  if (origins.length < 2 || axis === 'self' || axis === 'attribute' || axis === 'namespace') return true;
  const goesDown = axis === 'child' || axis.startsWith('descendant');
  return goesDown && origins.every((origin) => origin.parent === origins[0].parent);
}

export function takeStep(step: Step, origins: XmlNode[], environment: Environment): XmlNode[] {
  const test = step.testIn(environment);
  const isReverse = step.axis.startsWith('ancestor') || step.axis.startsWith('preceding');
  const isOrdered = keepsOrder(step.axis, origins);
  const seen = isOrdered ? null : new Set<XmlNode>();
  const found: XmlNode[] = [];
  for (const origin of origins) {
    const nodes = applyPredicates(nodesOnAxis(step, origin, test), step.predicates, environment);
    for (const node of isReverse ? nodes.reverse() : nodes) {
      if (seen?.has(node)) continue;
      seen?.add(node);
      paceGrowth(found.push(node));
    }
  }
  return isOrdered ? found : inDocumentOrder(found);
}
