// Which names XML allows.
import { decodeUtf8 } from '../../../values/bytes.ts';
import { findMalformed } from '../../mbstring/utf8.ts';

/** libxml2 checks names by the fourth edition of XML 1.0, which allows letters and no symbols. */
const NOT_IN_NAME = /[^\p{L}\p{Nl}\p{Nd}\p{M}_:.\u00b7-]|[\u{10000}-\u{10ffff}]/u;
const NAME_START = /^[\p{L}\p{Nl}_:]/u;

export function isName(bytes: string): boolean {
  const text = decodeUtf8(bytes);
  return NAME_START.test(text) && !NOT_IN_NAME.test(text) && findMalformed(bytes) < 0;
}

export function isLocalName(bytes: string): boolean {
  return !bytes.includes(':') && isName(bytes);
}

export function isQualifiedName(bytes: string): boolean {
  const [prefix, local] = splitName(bytes);
  return isLocalName(local) && (prefix === null || isLocalName(prefix));
}

/** The prefix and the local name (xmlSplitQName2). */
export function splitName(name: string): [string | null, string] {
  const colon = name.indexOf(':');
  return colon <= 0 || colon === name.length - 1 ? [null, name] : [name.slice(0, colon), name.slice(colon + 1)];
}
