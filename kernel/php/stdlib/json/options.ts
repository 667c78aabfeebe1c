export const FLAGS = {
  JSON_HEX_TAG: 1,
  JSON_HEX_AMP: 2,
  JSON_HEX_APOS: 4,
  JSON_HEX_QUOT: 8,
  JSON_FORCE_OBJECT: 16,
  JSON_NUMERIC_CHECK: 32,
  JSON_UNESCAPED_SLASHES: 64,
  JSON_PRETTY_PRINT: 128,
  JSON_UNESCAPED_UNICODE: 256,
  JSON_PARTIAL_OUTPUT_ON_ERROR: 512,
  JSON_PRESERVE_ZERO_FRACTION: 1024,
  JSON_UNESCAPED_LINE_TERMINATORS: 2048,
  JSON_OBJECT_AS_ARRAY: 1,
  JSON_BIGINT_AS_STRING: 2,
  JSON_INVALID_UTF8_IGNORE: 1 << 20,
  JSON_INVALID_UTF8_SUBSTITUTE: 1 << 21,
  JSON_THROW_ON_ERROR: 1 << 22,
} as const;

/** In the order of their codes. Each has a constant, JSON_ERROR_ and its name. */
export const ERRORS = {
  NONE: 'No error',
  DEPTH: 'Maximum stack depth exceeded',
  STATE_MISMATCH: 'State mismatch (invalid or malformed JSON)',
  CTRL_CHAR: 'Control character error, possibly incorrectly encoded',
  SYNTAX: 'Syntax error',
  UTF8: 'Malformed UTF-8 characters, possibly incorrectly encoded',
  RECURSION: 'Recursion detected',
  INF_OR_NAN: 'Inf and NaN cannot be JSON encoded',
  UNSUPPORTED_TYPE: 'Type is not supported',
  INVALID_PROPERTY_NAME: 'The decoded property name is invalid',
  UTF16: 'Single unpaired UTF-16 surrogate in unicode escape',
  NON_BACKED_ENUM: 'Non-backed enums have no default serialization',
};
export type ErrorName = keyof typeof ERRORS;

/** Whatever depth the caller allows, nesting stops here, as PHP's does when its own stack runs out. */
export const MAX_NESTING = 2500;

/** Abandons an encoding or a decoding. */
export class JsonFailure extends Error {
  readonly reason: ErrorName;

  constructor(reason: ErrorName) {
    super(ERRORS[reason]);
    this.reason = reason;
  }
}
