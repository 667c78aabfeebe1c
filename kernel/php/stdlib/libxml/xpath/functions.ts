// The core functions of XPath 1.0.
import { decodeUtf8, encodeUtf8, lowerCase } from '../../../values/bytes.ts';
import { findBytes, matchesOf, replaceMatches } from '../../../values/scanning.ts';
import { joinTexts } from '../../../values/text-builder.ts';
import { UTF8 } from '../../mbstring/encodings.ts';
import { lengthOf, substring } from '../../mbstring/slicing.ts';
import { elementById, findAttribute } from '../tree/attributes.ts';
import { textOf } from '../tree/content.ts';
import { XML_NAMESPACE } from '../tree/namespaces.ts';
import { NAMESPACE, qualifiedName, type XmlNode } from '../tree/node.ts';
import { inDocumentOrder } from '../tree/order.ts';
import {
  asBoolean,
  asNodes,
  asNumber,
  asString,
  type Focus,
  XPathError,
  type XPathFunction,
  type XPathValue,
} from './values.ts';

/** The fewest and the most arguments, and the body. */
type Definition = [number, number, XPathFunction];

const WORD = /[^ \t\r\n]+/g;
const CHARACTER = /[^\x80-\xbf][\x80-\xbf]*/g;

/** Its one argument is the context node by default. */
function ofContext(body: (value: XPathValue) => XPathValue): Definition {
  return [0, 1, (args, { node }) => body(args.at(0) ?? [node])];
}

function ofFirstNode(body: (node: XmlNode) => string): Definition {
  return ofContext((value) => (asNodes(value).length === 0 ? '' : body(asNodes(value)[0])));
}

function ofStrings(count: number, body: (...texts: string[]) => XPathValue): Definition {
  return [count, count, (args) => body(...args.map(asString))];
}

function ofNumber(body: (number: number) => number): Definition {
  return [1, 1, ([value]) => body(asNumber(value))];
}

function withinPredicate(count: number, what: 'size' | 'position'): number {
  if (count < 0) throw new XPathError(`Invalid context ${what}`);
  return count;
}

function slice([value, from, count]: (XPathValue | undefined)[]): string {
  const text = asString(value!);
  const start = Math.round(asNumber(from!));
  const end = Math.min(count === undefined ? Infinity : start + Math.round(asNumber(count)), text.length + 1);
  const first = Math.max(start, 1);
  return end > first ? substring(text, first - 1, end - first, UTF8) : '';
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [from, to].map((characters) => Array.from(decodeUtf8(characters), encodeUtf8));
  return replaceMatches(text, CHARACTER, (character) => {
    const index = sources.indexOf(character);
    return index < 0 ? character : (targets.at(index) ?? '');
  });
}

function elementsById([value]: XPathValue[], { environment }: Focus): XmlNode[] {
  const ids = Array.isArray(value) ? joinTexts(value, textOf, ' ') : asString(value);
  const elements = Array.from(matchesOf(ids, WORD), ([id]) => elementById(environment.doc, id));
  return inDocumentOrder(elements.filter((element) => element !== null));
}

function isInLanguage([wanted]: XPathValue[], { node }: Focus): boolean {
  for (let at: XmlNode | null = node; at !== null; at = at.parent) {
    const stated = findAttribute(at, 'lang', XML_NAMESPACE.uri);
    if (stated !== null) return `${lowerCase(textOf(stated))}-`.startsWith(`${lowerCase(asString(wanted))}-`);
  }
  return false;
}

const DEFINITIONS: Record<string, Definition> = {
  last: [0, 0, (_args, { size }) => withinPredicate(size, 'size')],
  position: [0, 0, (_args, { position }) => withinPredicate(position, 'position')],
  count: [1, 1, ([value]) => asNodes(value).length],
  id: [1, 1, elementsById],
  'local-name': ofFirstNode((node) => node.name),
  'namespace-uri': ofFirstNode((node) => (node.type === NAMESPACE ? '' : (node.namespace?.uri ?? ''))),
  name: ofFirstNode((node) => (node.type === NAMESPACE ? node.name : qualifiedName(node))),
  string: ofContext(asString),
  concat: [2, Infinity, (args) => joinTexts(args, asString)],
  'starts-with': ofStrings(2, (text, start) => text.startsWith(start)),
  contains: ofStrings(2, (text, part) => findBytes(text, part) >= 0),
  'substring-before': ofStrings(2, (text, part) => text.slice(0, Math.max(findBytes(text, part), 0))),
  'substring-after': ofStrings(2, (text, part) => {
    const at = findBytes(text, part);
    return at < 0 ? '' : text.slice(at + part.length);
  }),
  substring: [2, 3, slice],
  'string-length': ofContext((value) => lengthOf(asString(value), UTF8)),
  'normalize-space': ofContext((value) => joinTexts(matchesOf(asString(value), WORD), ([word]) => word, ' ')),
  translate: ofStrings(3, translate),
  boolean: [1, 1, ([value]) => asBoolean(value)],
  not: [1, 1, ([value]) => !asBoolean(value)],
  true: [0, 0, () => true],
  false: [0, 0, () => false],
  lang: [1, 1, isInLanguage],
  number: ofContext(asNumber),
  sum: [1, 1, ([value]) => asNodes(value).reduce((sum, node) => sum + asNumber(textOf(node)), 0)],
  floor: ofNumber(Math.floor),
  ceiling: ofNumber(Math.ceil),
  round: ofNumber(Math.round),
};

export const CORE_FUNCTIONS = new Map(Object.entries(DEFINITIONS));
