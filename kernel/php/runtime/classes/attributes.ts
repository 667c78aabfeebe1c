// What the compiler, linking and reflection all need to know of attributes.
import type { AttributeInfo } from '../calls/function.ts';

/** In the order of the bits of `Attribute::TARGET_*`. */
export const ATTRIBUTE_TARGETS = [
  'class',
  'function',
  'method',
  'property',
  'class constant',
  'parameter',
  'constant',
] as const;
export type AttributeTarget = (typeof ATTRIBUTE_TARGETS)[number];

export function hasAttribute(attributes: AttributeInfo[], key: string): boolean {
  return attributes.some((attribute) => attribute.key === key);
}
