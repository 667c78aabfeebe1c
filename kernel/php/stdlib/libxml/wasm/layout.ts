// Where the fields of libxml2's structures lie, in bytes, in the 32-bit build that package.json pins.

/** The first nine are in every kind of node. */
export const NODE = {
  own: 0,
  type: 4,
  name: 8,
  first: 12,
  last: 16,
  parent: 20,
  next: 24,
  previous: 28,
  doc: 32,
  namespace: 36,
  content: 40,
  firstAttribute: 44,
  declarations: 48,
  bigLine: 52,
  line: 56,
  size: 60,
};
export const ATTRIBUTE_FIELDS = { kind: 40, defaultValue: 48, prefix: 56, elementName: 60 };
export const NAMESPACE_FIELDS = { next: 0, type: 4, uri: 8, prefix: 12, own: 16, size: 24 };
export const DOCUMENT_FIELDS = {
  standalone: 40,
  internalSubset: 44,
  externalSubset: 48,
  spareNamespaces: 52,
  version: 56,
  encoding: 60,
  url: 72,
};
/** Of a DTD or an entity. */
export const DECLARATION_FIELDS = { notations: 36, entityKind: 48, publicId: 52, systemId: 56, uri: 64 };
export const ERROR_FIELDS = { domain: 0, code: 4, message: 8, level: 12, file: 16, line: 20, column: 40, parser: 44 };
export const PARSER_FIELDS = { handlers: 0, doc: 8, isWellFormed: 12, input: 36, inputCount: 40, inputs: 48 };
export const INPUT_FIELDS = { file: 4, start: 12, position: 16, end: 20, line: 28, column: 32, consumed: 36 };
export const SAX_FIELDS = { text: 68, whiteSpace: 72, instruction: 76, comment: 80, cdata: 100, start: 116, end: 120 };
export const SCHEMA_VALIDATOR_FIELDS = { options: 80 };

/** What a node's 16-bit line is from this line on. */
export const LAST_SMALL_LINE = 65535;
