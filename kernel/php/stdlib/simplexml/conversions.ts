// A SimpleXMLElement as a string, a boolean and an array.
import { listOf, newArray, push, put, replaced, withNewKeys, withNewStrings } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';
import { directTextOf, entityOf, isBlank } from '../libxml/tree/content.ts';
import {
  ATTRIBUTE,
  COMMENT,
  ELEMENT,
  ENTITY_REFERENCE,
  INSTRUCTION,
  siblingsFrom,
  TEXT,
  type XmlNode,
} from '../libxml/tree/node.ts';
import { elementFor, type View, viewOf } from './view.ts';

export function stringOf({ first }: View): string {
  if (first === null) return '';
  return first.type === COMMENT || first.type === INSTRUCTION ? first.content : directTextOf(first);
}

export function nameOf(node: XmlNode): string {
  return node.type === COMMENT ? 'comment' : node.name;
}

function shownAttributes(view: View): XmlNode[] {
  const owner = view.kind === 'named' ? view.first : view.node;
  const name = view.kind === 'attributes' ? view.name : null;
  const attributes = Array.from(siblingsFrom(owner?.firstAttribute ?? null));
  return attributes.filter((attribute) => (name ?? attribute.name) === attribute.name && view.shows(attribute));
}

/** Whether `$parent->name` shows as the list of those elements, and not as what is in the first of them. */
function showsAsList({ kind }: View, { first, parent }: XmlNode): boolean {
  return (
    kind === 'named' && first !== null && first.next === null && first.first === null && parent!.first !== parent!.last
  );
}

function childrenOf(node: XmlNode): Iterable<XmlNode> {
  return node.type === ENTITY_REFERENCE ? [entityOf(node) ?? []].flat() : siblingsFrom(node.first);
}

/** What it shows besides attributes. A null key is the next index. */
function* shownContent(view: View): Generator<[string | null, string | XmlNode]> {
  const { first } = view;
  if (first === null || view.kind === 'attributes') return;
  const valueOf = (node: XmlNode): string | XmlNode =>
    node.first?.type === TEXT && !isBlank(node.first) ? directTextOf(node) : node;
  if (first.type === ATTRIBUTE) {
    yield [null, directTextOf(first)];
  } else if (showsAsList(view, first)) {
    for (let node: XmlNode | null = first; node !== null; node = view.listedFrom(node.next)) {
      yield [null, valueOf(node)];
    }
  } else {
    for (const node of view.kind === 'children' ? siblingsFrom(first) : childrenOf(first)) {
      if (node.type === TEXT) {
        if (node.previous === null && node.next === null && !isBlank(node)) yield [null, node.content];
      } else if (nameOf(node) !== '' && (node.type !== ELEMENT || view.shows(node))) {
        yield [nameOf(node), valueOf(node)];
      }
    }
  }
}

export function isTruthy(view: View): boolean {
  if (view.kind !== 'node' && view.first !== null) return true;
  return shownAttributes(view).length > 0 || shownContent(view).next().done !== true;
}

/** Children that share a name become a list. */
export function propertiesOf(self: PhpObject, isForDebugging: boolean): PhpArray {
  const view = viewOf(self);
  if (!isForDebugging) scoped(() => (view.properties = replaced(view.properties, null)));
  const table = newArray();
  const attributes = isForDebugging || view.kind !== 'children' ? shownAttributes(view) : [];
  if (attributes.length > 0) {
    const values = newArray();
    for (const attribute of attributes) put(values, attribute.name, directTextOf(attribute));
    put(table, '@attributes', values);
  }
  for (const [key, shown] of shownContent(view)) {
    const value = typeof shown === 'string' ? shown : elementFor(self, shown);
    const earlier = key === null ? table : table.get(key);
    if (earlier instanceof PhpArray) push(earlier, value);
    else put(table, key!, earlier === undefined ? value : listOf([earlier, value]));
  }
  withNewKeys(withNewStrings(table));
  if (!isForDebugging) view.properties = retain(table);
  return table;
}
