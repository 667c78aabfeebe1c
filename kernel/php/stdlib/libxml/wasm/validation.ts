// Validation against an XML Schema, a RELAX NG schema or the document's DTD.
import { failWithWarning } from '../../../runtime/errors/diagnostics.ts';
import { ERROR, reportError, xmlError } from '../errors.ts';
import { LIBXML_DTDVALID, LIBXML_NOENT, LIBXML_PARSEHUGE, LIBXML_SCHEMA_CREATE } from '../options.ts';
import { dtdOf, type XmlDocument } from '../tree/node.ts';
import { serializeNode } from '../tree/serializer.ts';
import { errorHandler, readError } from './error-handlers.ts';
import { type Libxml2, withLibxml2 } from './instance.ts';
import { SCHEMA_VALIDATOR_FIELDS } from './layout.ts';
import { fileSource, newParser, parseWith, type Source } from './parsing.ts';
import { TreeReader } from './tree-reader.ts';
import { TreeWriter } from './tree-writer.ts';

const NO_DTD = 522;
const RELAX_NG_UNREADABLE = 1065;
const SCHEMA_NOT_FOUND = 1757;
const SCHEMA_MALFORMED = 3067;

export type SchemaLanguage = 'Schema' | 'RelaxNG';
export type SchemaLocation = { path: string } | { source: string };

function reportUnreadable(language: SchemaLanguage, location: SchemaLocation, source: Source | null): void {
  const path = 'path' in location ? location.path : null;
  const [code, message] =
    language === 'RelaxNG'
      ? [RELAX_NG_UNREADABLE, `xmlRelaxNGParse: could not ${path === null ? 'parse schemas' : `load ${path}`}`]
      : source === null
        ? [SCHEMA_NOT_FOUND, `Failed to locate the main schema resource at '${path}'.`]
        : [SCHEMA_MALFORMED, `Failed to parse the XML resource '${path ?? 'in_memory_buffer'}'.`];
  reportError(xmlError(ERROR, code, `${message}\n`));
}

/** The address of the compiled schema, or 0. The functions for the two languages differ only in their names. */
function compile(lib: Libxml2, language: SchemaLanguage, location: SchemaLocation, handler: number): number {
  const source = 'path' in location ? fileSource(location.path) : { bytes: location.source, url: null };
  const doc = source && parseWith(lib, newParser(lib, handler), source, language === 'Schema' ? LIBXML_NOENT : 0);
  if (!doc) {
    reportUnreadable(language, location, source);
    return 0;
  }
  const compiler = lib.freedBy(`xml${language}FreeParserCtxt`, lib.c[`xml${language}NewDocParserCtxt`](doc));
  lib.c[`xml${language}SetParserStructuredErrors`](compiler, handler, 0);
  return lib.freedBy(`xml${language}Free`, lib.c[`xml${language}Parse`](compiler));
}

export function validateBySchema(
  doc: XmlDocument,
  language: SchemaLanguage,
  location: SchemaLocation,
  flags = 0,
): boolean {
  return withLibxml2((lib) => {
    const handler = errorHandler(lib, 'quoting');
    const schema = compile(lib, language, location, handler);
    if (schema === 0) return failWithWarning(`Invalid ${language}`);
    const { document, originals } = new TreeWriter(lib, doc);
    const validator = lib.freedBy(`xml${language}FreeValidCtxt`, lib.c[`xml${language}NewValidCtxt`](schema));
    const addsDefaults = (flags & LIBXML_SCHEMA_CREATE) !== 0;
    if (addsDefaults) lib.setWord(validator + SCHEMA_VALIDATOR_FIELDS.options, LIBXML_SCHEMA_CREATE);
    lib.c[`xml${language}SetValidStructuredErrors`](validator, handler, 0);
    const isValid = lib.c[`xml${language}ValidateDoc`](validator, document) === 0;
    if (addsDefaults) new TreeReader(lib, doc, originals).readDescendants(document, doc);
    return isValid;
  });
}

/** Only libxml2's parser can build a DTD, so the document is written out, and validated as it is parsed again. */
export function validateByDtd(doc: XmlDocument): boolean {
  if (dtdOf(doc) === null) {
    reportError(xmlError(ERROR, NO_DTD, 'no DTD found!\n'));
    return false;
  }
  return withLibxml2((lib) => {
    let isValid = true;
    const handler = lib.callback('void', (_data, address) => {
      const error = readError(lib, address);
      if (error.level >= ERROR) isValid = false;
      reportError(error);
    });
    const source = { bytes: serializeNode(doc), url: doc.url };
    return parseWith(lib, newParser(lib, handler), source, LIBXML_DTDVALID | LIBXML_PARSEHUGE) !== 0 && isValid;
  });
}
