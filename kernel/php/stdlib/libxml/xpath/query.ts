// Running an XPath expression, for DOMXPath and SimpleXML.
import { upToNul } from '../../../runtime/symbols/names.ts';
import { ERROR, reportError, xmlError } from '../errors.ts';
import { namespacesInScope, XML_NAMESPACE } from '../tree/namespaces.ts';
import type { XmlNode } from '../tree/node.ts';
import { compileXPath } from './compiler.ts';
import { type Environment, type Expression, XPathError, type XPathValue } from './values.ts';

const MOST_CACHED = 256;
const cache = new Map<string, Expression>();

function compiled(source: string): Expression {
  if (!cache.has(source)) {
    if (cache.size === MOST_CACHED) cache.clear();
    cache.set(source, compileXPath(source));
  }
  return cache.get(source)!;
}

/** The prefixes that a query may use. Those in scope at `node` win over the registered ones. */
export function prefixesFor(registered: Map<string, string>, node: XmlNode | null): Map<string, string> {
  const prefixes = new Map(registered);
  for (const { prefix, uri } of [...(node === null ? [] : namespacesInScope(node)), XML_NAMESPACE]) {
    if (prefix !== null) prefixes.set(prefix, uri);
  }
  return prefixes;
}

/** Null after an error. */
export function runXPath(source: string, node: XmlNode, environment: Environment): XPathValue | null {
  try {
    return compiled(upToNul(source))({ node, position: -1, size: -1, environment });
  } catch (error) {
    if (!(error instanceof XPathError)) throw error;
    reportError(xmlError(ERROR, error.code, `${error.message}\n`));
    return null;
  }
}
