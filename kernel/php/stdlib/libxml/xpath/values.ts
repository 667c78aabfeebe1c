// XPath's four types, the conversions between them, and its errors.
import { pace } from '../../../values/pacing.ts';
import { textOf } from '../tree/content.ts';
import type { XmlDocument, XmlNode } from '../tree/node.ts';

/** A list is in document order. A string is UTF-8 bytes. */
export type XPathValue = XmlNode[] | string | number | boolean;
export type XPathFunction = (args: XPathValue[], focus: Focus) => XPathValue;

export interface Environment {
  doc: XmlDocument;
  /** URIs by prefix. */
  namespaces: Map<string, string>;
  findFunction?(uri: string, name: string): XPathFunction | undefined;
}

export interface Focus {
  node: XmlNode;
  position: number;
  size: number;
  environment: Environment;
}

export type Expression = (focus: Focus) => XPathValue;

/** libxml2's codes. */
const ERROR_CODES = {
  'Unfinished literal': 1202,
  'Undefined variable': 1205,
  'Invalid predicate': 1206,
  'Invalid expression': 1207,
  'Unregistered function': 1209,
  'Invalid type': 1211,
  'Invalid number of arguments': 1212,
  'Invalid context size': 1213,
  'Invalid context position': 1214,
  'Undefined namespace prefix': 1219,
  'Recursion limit exceeded': 1226,
};

export class XPathError extends Error {
  readonly code: number;

  constructor(kind: keyof typeof ERROR_CODES, detail?: string) {
    super(detail === undefined ? kind : `${kind}: ${detail}`);
    this.code = ERROR_CODES[kind];
  }
}

const NUMBER = /^[ \t\r\n]*(-?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d*)?)[ \t\r\n]*$/;
const SIGNIFICANT_DIGITS = 15;

/** xmlXPathFormatNumber */
function formatNumber(number: number): string {
  const size = Math.abs(number);
  if (!Number.isFinite(number) || (Number.isInteger(number) && size < 2 ** 31 - 1)) return String(number);
  if (size > 1e9 || size < 1e-5) {
    const [digits, exponent] = number.toExponential(SIGNIFICANT_DIGITS - 1).split('e');
    return `${digits.replace(/\.?0+$/, '')}e${exponent[0]}${exponent.slice(1).padStart(2, '0')}`;
  }
  const magnitude = Math.trunc(Math.log10(size));
  return number.toFixed(SIGNIFICANT_DIGITS - magnitude - (magnitude > 0 ? 1 : 0)).replace(/\.?0+$/, '');
}

export function asString(value: XPathValue): string {
  if (Array.isArray(value)) return value.length === 0 ? '' : textOf(value[0]);
  return typeof value === 'number' ? formatNumber(value) : String(value);
}

export function asNumber(value: XPathValue): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  return Number.parseFloat(NUMBER.exec(asString(value))?.[1] ?? '');
}

export function asBoolean(value: XPathValue): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function asNodes(value: XPathValue): XmlNode[] {
  if (!Array.isArray(value)) throw new XPathError('Invalid type');
  return value;
}

export function uriFor(prefix: string, { namespaces }: Environment): string {
  const uri = namespaces.get(prefix);
  if (uri === undefined) throw new XPathError('Undefined namespace prefix', prefix);
  return uri;
}

function areEqual(left: XPathValue, right: XPathValue): boolean {
  if (typeof left === 'boolean' || typeof right === 'boolean') return asBoolean(left) === asBoolean(right);
  return typeof left === 'number' || typeof right === 'number' ? asNumber(left) === asNumber(right) : left === right;
}

/** A comparison with a list holds if it holds for the text of any of its nodes. */
function comparison(
  holds: (left: XPathValue, right: XPathValue) => boolean,
): (a: XPathValue, b: XPathValue) => boolean {
  const members = (value: XPathValue, other: XPathValue): XPathValue[] =>
    !Array.isArray(value) ? [value] : typeof other === 'boolean' ? [value.length > 0] : value.map(textOf);
  return (left, right) => {
    const others = members(right, left);
    return members(left, right).some((member) => {
      pace(others.length);
      return others.some((other) => holds(member, other));
    });
  };
}

export const OPERATIONS: Record<string, (left: XPathValue, right: XPathValue) => XPathValue> = {
  '=': comparison(areEqual),
  '!=': comparison((left, right) => !areEqual(left, right)),
  '<': comparison((left, right) => asNumber(left) < asNumber(right)),
  '<=': comparison((left, right) => asNumber(left) <= asNumber(right)),
  '>': comparison((left, right) => asNumber(left) > asNumber(right)),
  '>=': comparison((left, right) => asNumber(left) >= asNumber(right)),
  '+': (left, right) => asNumber(left) + asNumber(right),
  '-': (left, right) => asNumber(left) - asNumber(right),
  '*': (left, right) => asNumber(left) * asNumber(right),
  div: (left, right) => asNumber(left) / asNumber(right),
  mod: (left, right) => asNumber(left) % asNumber(right),
};
