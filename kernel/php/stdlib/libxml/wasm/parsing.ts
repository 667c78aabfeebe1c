// Parsing XML. libxml2 loads no outside entity unless an option asks for it, and refuses runaway expansion.
import { folderOf } from '../../../runtime/paths.ts';
import { errorState } from '../errors.ts';
import { type EntityOrigin, readDocumentFile } from '../files.ts';
import { LIBXML_NOERROR, LIBXML_NOWARNING } from '../options.ts';
import { dtdOf, ENTITY_DECLARATION, rootElementOf, XmlDocument, type XmlNode } from '../tree/node.ts';
import { serializeNode } from '../tree/serializer.ts';
import { errorHandler, type Wording } from './error-handlers.ts';
import { type Libxml2, withLibxml2 } from './instance.ts';
import { DECLARATION_FIELDS, DOCUMENT_FIELDS, NODE, PARSER_FIELDS } from './layout.ts';
import { TreeReader } from './tree-reader.ts';

export interface Source {
  bytes: string;
  /** Null for a string. */
  url: string | null;
}

/** Null, after an error, if it cannot be read. */
export function fileSource(url: string): Source | null {
  const bytes = readDocumentFile(url);
  return bytes === null ? null : { bytes, url };
}

export function newParser(lib: Libxml2, handler: number): number {
  const parser = lib.freedBy('xmlFreeParserCtxt', lib.c.xmlNewParserCtxt());
  lib.c.xmlCtxtSetErrorHandler(parser, handler, 0);
  return parser;
}

/** libxml2 asks for a URL alone, so the rest is looked up in the DTD that it has read so far. */
function originOf(lib: Libxml2, parser: number, { url }: Source, uri: string): EntityOrigin {
  const doc = lib.word(parser + PARSER_FIELDS.doc);
  const dtd = doc && lib.word(doc + DOCUMENT_FIELDS.internalSubset);
  const field = (address: number, offset: number): string | null => (address ? lib.textField(address + offset) : null);
  let entity = dtd && lib.word(dtd + NODE.first);
  while (
    entity &&
    (lib.word(entity + NODE.type) !== ENTITY_DECLARATION || field(entity, DECLARATION_FIELDS.uri) !== uri)
  ) {
    entity = lib.word(entity + NODE.next);
  }
  return {
    publicId: field(entity || dtd, DECLARATION_FIELDS.publicId),
    directory: url && folderOf(url),
    intSubName: field(dtd, NODE.name),
    extSubURI: field(dtd, DECLARATION_FIELDS.systemId),
    extSubSystem: field(dtd, DECLARATION_FIELDS.publicId),
  };
}

/** The address of libxml2's document, or 0. */
export function parseWith(lib: Libxml2, parser: number, source: Source, options: number): number {
  // These two options silence warnings, but do not keep errors out of the list.
  const silencing = errorState().collected === null ? 0 : LIBXML_NOERROR | LIBXML_NOWARNING;
  const { bytes, url } = source;
  lib.originOf = (uri) => originOf(lib, parser, source, uri);
  const doc = lib.c.xmlCtxtReadMemory(
    parser,
    lib.string(bytes),
    bytes.length,
    lib.string(url),
    0,
    options & ~silencing,
  );
  lib.originOf = null;
  return lib.freedBy('xmlFreeDoc', doc);
}

export function parseDocument(source: Source | null, options: number, wording: Wording): XmlDocument | null {
  if (source === null) return null;
  return withLibxml2((lib) => {
    const address = parseWith(lib, newParser(lib, errorHandler(lib, wording)), source, options);
    return address === 0 ? null : new TreeReader(lib, new XmlDocument()).readDocument(address);
  });
}

/** Parses what may stand inside an element of `doc`, whose entities it may use. Gives an element that holds it. */
export function parseContent(content: string, doc: XmlDocument): XmlNode | null {
  const dtd = dtdOf(doc);
  const prolog = dtd === null ? '' : serializeNode(dtd).replaceAll('\n', ' ');
  const parsed = parseDocument({ bytes: `${prolog}<content>${content}</content>`, url: null }, 0, 'quoting');
  return parsed && rootElementOf(parsed);
}
