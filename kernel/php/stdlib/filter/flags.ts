import type { PhpArray } from '../../values/array.ts';
import type { Value } from '../../values/value.ts';

/** Each has a constant, FILTER_FLAG_ and its name. */
export const FLAG = {
  NONE: 0,
  ALLOW_OCTAL: 1,
  ALLOW_HEX: 2,
  STRIP_LOW: 4,
  STRIP_HIGH: 8,
  ENCODE_LOW: 16,
  ENCODE_HIGH: 32,
  ENCODE_AMP: 64,
  NO_ENCODE_QUOTES: 128,
  EMPTY_STRING_NULL: 256,
  STRIP_BACKTICK: 512,
  ALLOW_FRACTION: 1 << 12,
  ALLOW_THOUSAND: 1 << 13,
  ALLOW_SCIENTIFIC: 1 << 14,
  PATH_REQUIRED: 1 << 18,
  QUERY_REQUIRED: 1 << 19,
  IPV4: 1 << 20,
  HOSTNAME: 1 << 20,
  EMAIL_UNICODE: 1 << 20,
  IPV6: 1 << 21,
  NO_RES_RANGE: 1 << 22,
  NO_PRIV_RANGE: 1 << 23,
  GLOBAL_RANGE: 1 << 29,
};

/** Gives undefined for text that is not valid. */
export type Filter = (text: string, flags: number, options: PhpArray | null) => Value | undefined;
