// DOMNode::C14N().
import { noticeInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { PhpArray } from '../../values/array.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import type { Value } from '../../values/value.ts';
import type { XmlNode } from '../libxml/tree/node.ts';
import { canonicalize } from '../libxml/wasm/transforms.ts';
import { prefixesFor, runXPath } from '../libxml/xpath/query.ts';

function textsIn(array: Value | undefined): [string, string][] {
  const entries = array instanceof PhpArray ? [...array.entries()] : [];
  return entries.filter(([, value]) => typeName(value) === 'string').map(([key, value]) => [`${key}`, toStr(value)]);
}

function chosenBy(xpath: PhpArray, node: XmlNode, position: number): XmlNode[] {
  const query = xpath.get('query');
  if (query === undefined) throw argumentValueError(position, 'must have a "query" key');
  if (typeName(query) !== 'string') {
    throw argumentTypeError(position, `"query" option must be a string, ${valueName(query)} given`);
  }
  const namespaces = prefixesFor(new Map(textsIn(xpath.get('namespaces'))), null);
  const nodes = runXPath(toStr(query), node, { doc: node.doc!, namespaces });
  if (!Array.isArray(nodes)) throw phpError('Error', 'XPath query did not return a nodeset');
  return nodes;
}

type Arguments = [isExclusive: boolean, hasComments: boolean, xpath: PhpArray | null, prefixes: PhpArray | null];

/** `position` is that of the argument `$xpath`. */
export function canonicalFormOf(node: XmlNode, position: number, args: Arguments): string | false {
  const [isExclusive, hasComments, xpath, prefixList] = args;
  if (node.doc === null) throw phpError('Error', 'Node must be associated with a document');
  const chosen = xpath === null ? node : chosenBy(xpath, node, position);
  if (prefixList !== null && !isExclusive) {
    noticeInFunction('Inclusive namespace prefixes only allowed in exclusive mode.');
  }
  const prefixes = textsIn(prefixList).map(([, prefix]) => prefix);
  return canonicalize(node.doc, chosen, { isExclusive, hasComments, prefixes }) ?? false;
}
