// The simplexml_* functions.
import type { PhpClass } from '../../runtime/classes/class.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import type { PhpObject } from '../../values/object.ts';
import { builtin } from '../declare.ts';
import { NodeState } from '../dom/objects.ts';
import { ATTRIBUTE, ELEMENT, rootElementOf, XmlDocument, type XmlNode } from '../libxml/tree/node.ts';
import { fileSource, parseDocument, type Source } from '../libxml/wasm/parsing.ts';
import { checkedPath } from '../standard/streams/opening.ts';
import { filterOf, newElement, View } from './view.ts';

/** The node that an object of DOM or SimpleXML stands for. The two share it. */
export function importedNode({ native }: PhpObject): XmlNode | null {
  return native instanceof View ? native.first : native instanceof NodeState ? native.node : null;
}

function elementClass(name: string | null): PhpClass {
  const cls = findClass(name ?? 'SimpleXMLElement');
  if (cls?.isA('simplexmlelement')) return cls;
  throw argumentTypeError(2, `must be a class name derived from SimpleXMLElement or null, ${name} given`);
}

type Arguments = [className: string | null, options: number, namespace: string, isPrefix: boolean];

function load(read: () => Source | null, [className, options, namespace, isPrefix]: Arguments): PhpObject | false {
  const cls = elementClass(className);
  const doc = parseDocument(read(), options, 'quoting');
  return doc !== null && newElement(cls, rootElementOf(doc) ?? doc, filterOf(namespace, isPrefix));
}

builtin(
  'simplexml_load_file(string $filename, ?string $class_name = SimpleXMLElement::class, int $options = 0, string $namespace_or_prefix = "", bool $is_prefix = false): SimpleXMLElement|false',
  (path, ...args) => load(() => fileSource(checkedPath(path)), args),
);

builtin(
  'simplexml_load_string(string $data, ?string $class_name = SimpleXMLElement::class, int $options = 0, string $namespace_or_prefix = "", bool $is_prefix = false): SimpleXMLElement|false',
  (bytes, ...args) => load(() => ({ bytes, url: null }), args),
);

builtin(
  'simplexml_import_dom(object $node, ?string $class_name = SimpleXMLElement::class): ?SimpleXMLElement',
  (object, className) => {
    const cls = elementClass(className);
    const given = importedNode(object);
    if (given === null) throw argumentTypeError(1, 'must be a valid XML node');
    const node = given instanceof XmlDocument ? rootElementOf(given) : given;
    if (node?.doc && (node.type === ELEMENT || node.type === ATTRIBUTE)) {
      return newElement(cls, node, filterOf(null, false));
    }
    warnInFunction(given.doc === null ? 'Imported Node must have associated Document' : 'Invalid Nodetype to import');
    return null;
  },
);
