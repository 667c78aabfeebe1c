// DOMXPath, and the PHP functions that an expression may call.
import { listOf } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import * as callables from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { argumentCount } from '../../runtime/natives/native-frame.ts';
import { isInstance } from '../../runtime/objects/objects.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { type Native, PhpObject } from '../../values/object.ts';
import { mapPaced } from '../../values/pacing.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { float, isInt, retain, type Value } from '../../values/value.ts';
import { isLocalName } from '../libxml/tree/names.ts';
import { rootElementOf, type XmlDocument } from '../libxml/tree/node.ts';
import { prefixesFor, runXPath } from '../libxml/xpath/query.ts';
import { asString, type XPathFunction, type XPathValue } from '../libxml/xpath/values.ts';
import { domException } from './errors.ts';
import { newFixedList } from './lists.ts';
import { documentOf, nodeOf, objectOf, visitDocument } from './objects.ts';
import { domClass } from './properties.ts';

type Callable = callables.Callable;

const PHP_URI = 'http://php.net/xpath';

class XPathState implements Native {
  doc: XmlDocument;
  usesNodeNamespaces = true;
  readonly namespaces = new Map<string, string>();
  phpFunctions: 'none' | 'listed' | 'all' = 'none';
  /** By URI and name, with a space between. */
  readonly callbacks = new Map<string, Callable>();
  /** PHP keeps the nodes that callbacks return. */
  readonly returned: PhpObject[] = [];

  constructor(doc: XmlDocument) {
    this.doc = doc;
  }

  visit(visit: Visitor): void {
    for (const node of this.returned) visit(node, 'internal', 'node from a callback');
    for (const callback of this.callbacks.values()) callables.visitCallable(callback, visit, 'XPath function');
  }

  visitWeak(visit: Visitor): void {
    visitDocument(this.doc, visit);
  }

  register(uri: string, name: string, callback: Callable): void {
    const old = this.callbacks.get(`${uri} ${name}`);
    this.callbacks.set(`${uri} ${name}`, callables.retainCallable(callback));
    if (old !== undefined) callables.releaseCallable(old);
  }
}

function stateOf({ native }: PhpObject): XPathState {
  if (!(native instanceof XPathState)) throw phpError('Error', 'Invalid XPath Context');
  return native;
}

function phpValueOf(value: XPathValue): Value {
  if (Array.isArray(value)) return listOf(mapPaced(value, objectOf));
  return typeof value === 'number' ? float(value) : value;
}

function callBack(state: XPathState, callback: Callable, args: XPathValue[]): XPathValue {
  return scoped(() => {
    const result = call(callback, ...args.map(phpValueOf));
    if (typeof result === 'boolean') return result;
    if (!(result instanceof PhpObject)) return toStr(result);
    if (!isInstance(result, 'domnode')) {
      throw phpError(
        'TypeError',
        'Only objects that are instances of DOM nodes can be converted to an XPath expression',
      );
    }
    state.returned.push(retain(result));
    return [nodeOf(result)];
  });
}

function callbackNamed(state: XPathState, name: XPathValue | undefined): Callable {
  if (name === undefined) throw phpError('Error', 'Function name must be passed as the first argument');
  if (typeof name !== 'string') throw phpError('TypeError', 'Handler name must be a string');
  if (state.phpFunctions === 'none') throw phpError('Error', 'No callbacks were registered');
  const callback =
    state.phpFunctions === 'all' ? callables.resolveCallable(name) : state.callbacks.get(`${PHP_URI} ${name}`);
  if (callback === undefined) throw phpError('Error', `No callback handler "${name}" registered`);
  if (typeof callback === 'string') throw phpError('Error', `Invalid callback ${name}, ${callback}`);
  return callback;
}

function findFunction(state: XPathState, uri: string, name: string): XPathFunction | undefined {
  if (uri !== PHP_URI) {
    const callback = state.callbacks.get(`${uri} ${name}`);
    return callback && ((args) => callBack(state, callback, args));
  }
  if (name !== 'function' && name !== 'functionString') return undefined;
  const convert = (value: XPathValue): XPathValue =>
    name !== 'function' && Array.isArray(value) ? asString(value) : value;
  return (args) => callBack(state, callbackNamed(state, args.at(0)), args.slice(1).map(convert));
}

function evaluate(
  self: PhpObject,
  source: string,
  context: PhpObject | null,
  usesNamespaces: boolean,
): XPathValue | null {
  const state = stateOf(self);
  const { doc } = state;
  const node = context === null ? (rootElementOf(doc) ?? doc) : nodeOf(context);
  if (node.doc !== doc) throw phpError('Error', 'Node from wrong document');
  const addsPrefixes = argumentCount() > 2 ? usesNamespaces : state.usesNodeNamespaces;
  const namespaces = prefixesFor(state.namespaces, addsPrefixes ? node : null);
  return runXPath(source, node, { doc, namespaces, findFunction: (uri, name) => findFunction(state, uri, name) });
}

function registerPhpFunctions(self: PhpObject, allowed: PhpArray | string | null): void {
  const state = stateOf(self);
  const isList = allowed instanceof PhpArray;
  const entries: Iterable<readonly [Value, Value]> = isList
    ? allowed.entries()
    : allowed === null
      ? []
      : [[0, allowed]];
  for (const [key, value] of entries) {
    const callback = callables.resolveCallable(value);
    if (typeof callback === 'string') {
      throw argumentTypeError(
        1,
        `must be ${isList ? 'an array with valid callbacks as values' : 'a callable'}, ${callback}`,
      );
    }
    state.register(PHP_URI, toStr(isInt(key) ? value : key), callback);
  }
  state.phpFunctions = allowed === null ? 'all' : 'listed';
}

function quote(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  if (!text.includes('"')) return `"${text}"`;
  const parts = replaceMatches(text, /[^']*"[^']*|[^"]+/g, (part) => `${quote(part)},`);
  return `concat(${parts.slice(0, -1)})`;
}

function stateForProperty({ native }: PhpObject): XPathState {
  if (!(native instanceof XPathState)) throw domException('Invalid State');
  return native;
}

domClass('class DOMXPath', stateForProperty, {
  'DOMDocument $document': (state) => state.doc,
  'bool $registerNodeNamespaces': {
    get: (state) => state.usesNodeNamespaces,
    setFlag: (state, flag) => (state.usesNodeNamespaces = flag),
  },
})
  .notSerializable()
  .handlers({ uncloneable: true })
  .method('public function __construct(DOMDocument $document, bool $registerNodeNS = true)', (self, document, flag) => {
    const doc = documentOf(document);
    self.native ??= new XPathState(doc);
    Object.assign(self.native, { doc, usesNodeNamespaces: flag });
  })
  .method(
    'public function evaluate(string $expression, ?DOMNode $contextNode = null, bool $registerNodeNS = true): ~mixed',
    (...args) => {
      const value = phpValueOf(evaluate(...args) ?? false);
      return value instanceof PhpArray ? newFixedList(value) : value;
    },
  )
  .method(
    'public function query(string $expression, ?DOMNode $contextNode = null, bool $registerNodeNS = true): ~mixed',
    (...args) => {
      const value = evaluate(...args);
      return value !== null && newFixedList(listOf(mapPaced(Array.isArray(value) ? value : [], objectOf)));
    },
  )
  .method('public function registerNamespace(string $prefix, string $namespace): ~bool', (self, prefix, uri) => {
    if (prefix !== '') stateOf(self).namespaces.set(prefix, uri);
    return prefix !== '';
  })
  .method('public function registerPhpFunctions(array|string|null $restrict = null): ~void', registerPhpFunctions)
  .method(
    'public function registerPhpFunctionNS(string $namespaceURI, string $name, callable $callable): void',
    (self, uri, name, callback) => {
      if (uri === PHP_URI) throw argumentValueError(1, `must not be "${PHP_URI}" because it is reserved by PHP`);
      if (!isLocalName(name)) throw argumentValueError(2, 'must be a valid callback name');
      stateOf(self).register(uri, name, callback);
    },
  )
  .method('public static function quote(string $str): string', (_cls, text) => quote(text));
