// DOMException, and the warnings that replace it when strictErrorChecking is off.
import { phpError } from '../../runtime/errors/exceptions.ts';
import { reportOwnError } from '../libxml/errors.ts';
import type { XmlNode } from '../libxml/tree/node.ts';

const CODES = {
  'Index Size': 1,
  'Hierarchy Request': 3,
  'Wrong Document': 4,
  'Invalid Character': 5,
  'No Modification Allowed': 7,
  'Not Found': 8,
  'Not Supported': 9,
  'Invalid State': 11,
  Syntax: 12,
  Namespace: 14,
};

export type DomFault = keyof typeof CODES;

export function domException(fault: DomFault): Error {
  return phpError('DOMException', `${fault} Error`, CODES[fault]);
}

/** Throws, unless the node's document is lenient. */
export function refuse(node: XmlNode, fault: DomFault): false {
  if (node.doc?.settings.strictErrorChecking ?? true) throw domException(fault);
  reportOwnError(`${fault} Error`);
  return false;
}
