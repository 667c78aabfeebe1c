// DOMDocument's methods that load, save and validate.
import { failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import type { PhpObject } from '../../values/object.ts';
import { resolvedPath, workingFolderUrl, writeFile } from '../libxml/files.ts';
import { parseHtml } from '../libxml/html/parser.ts';
import { serializeHtmlDocument, serializeHtmlNode } from '../libxml/html/serializer.ts';
import * as flag from '../libxml/options.ts';
import { DocumentSettings, type XmlDocument } from '../libxml/tree/node.ts';
import { type SaveOptions, serializeDocument, serializeNode } from '../libxml/tree/serializer.ts';
import { fileSource, parseDocument, type Source } from '../libxml/wasm/parsing.ts';
import { processIncludes } from '../libxml/wasm/transforms.ts';
import { validateByDtd, validateBySchema } from '../libxml/wasm/validation.ts';
import { checkedPath } from '../standard/streams/opening.ts';
import { documentClass } from './document.ts';
import { refuse } from './errors.ts';
import { attach, documentOf, nodeOf } from './objects.ts';

function notEmpty(text: string): string {
  if (text === '') throw argumentValueError(1, 'must not be empty');
  return text;
}

function pathArgument(path: string): string {
  return checkedPath(notEmpty(path));
}

/** The settings go over to the new tree. Nodes of the old one live on, as those of another document. */
function takeOver(self: PhpObject, doc: XmlDocument | null): boolean {
  if (doc === null) return false;
  if (self.native !== null) [doc.settings, documentOf(self).settings] = [documentOf(self).settings, doc.settings];
  attach(self, doc);
  return true;
}

function loadXml(self: PhpObject, source: Source | null, options: number): boolean {
  const settings = self.native === null ? new DocumentSettings() : documentOf(self).settings;
  const implied =
    (settings.validateOnParse ? flag.LIBXML_DTDVALID : 0) |
    (settings.resolveExternals ? flag.LIBXML_DTDATTR : 0) |
    (settings.substituteEntities ? flag.LIBXML_NOENT : 0) |
    (settings.preserveWhiteSpace ? 0 : flag.LIBXML_NOBLANKS) |
    (settings.recover ? flag.LIBXML_RECOVER : 0);
  const doc = parseDocument(source, options | implied, 'positioned');
  if (doc !== null) doc.url ??= workingFolderUrl();
  return takeOver(self, doc);
}

function saveOptions(self: PhpObject, options: number): SaveOptions {
  return {
    isFormatted: documentOf(self).settings.formatOutput,
    expandsEmptyElements: (options & flag.LIBXML_NOEMPTYTAG) !== 0,
    omitsDeclaration: (options & flag.LIBXML_NOXMLDECL) !== 0,
  };
}

function isOwnNode(self: PhpObject, node: PhpObject): boolean {
  return nodeOf(node).doc === documentOf(self) || refuse(documentOf(self), 'Wrong Document');
}

documentClass
  .method('public function load(string $filename, int $options = 0): ~bool', (self, path, options) =>
    loadXml(self, fileSource(resolvedPath(pathArgument(path))), options),
  )
  .method('public function loadXML(string $source, int $options = 0): ~bool', (self, bytes, options) =>
    loadXml(self, { bytes: notEmpty(bytes), url: null }, options),
  )
  .method('public function save(string $filename, int $options = 0): ~int|false', (self, path, options) => {
    pathArgument(path);
    const xml = serializeDocument(documentOf(self), saveOptions(self, options & flag.LIBXML_NOEMPTYTAG));
    return xml !== null && writeFile(path, xml);
  })
  .method('public function loadHTML(string $source, int $options = 0): ~bool', (self, bytes, options) =>
    takeOver(self, parseHtml({ bytes: notEmpty(bytes), url: null }, options)),
  )
  .method('public function loadHTMLFile(string $filename, int $options = 0): ~bool', (self, path, options) => {
    if (notEmpty(path).includes('\0')) return failWithWarning('Invalid file source');
    const source = fileSource(path);
    return takeOver(self, source && parseHtml(source, options));
  })
  .method('public function saveHTML(?DOMNode $node = null): ~string|false', (self, node) => {
    const doc = documentOf(self);
    if (node === null) return serializeHtmlDocument(doc) ?? false;
    return isOwnNode(self, node) && serializeHtmlNode(nodeOf(node), doc.settings.formatOutput);
  })
  .method('public function saveHTMLFile(string $filename): ~int|false', (self, path) => {
    pathArgument(path);
    const html = serializeHtmlDocument(documentOf(self));
    return html !== null && writeFile(path, html);
  })
  .method('public function saveXML(?DOMNode $node = null, int $options = 0): ~string|false', (self, node, options) => {
    const how = saveOptions(self, options);
    if (node !== null) return isOwnNode(self, node) && serializeNode(nodeOf(node), how);
    return serializeDocument(documentOf(self), how) ?? failWithWarning('Could not save document');
  })
  .method('public function schemaValidate(string $filename, int $flags = 0): ~bool', (self, path, flags) =>
    validateBySchema(documentOf(self), 'Schema', { path: resolvedPath(pathArgument(path)) }, flags),
  )
  .method('public function schemaValidateSource(string $source, int $flags = 0): ~bool', (self, source, flags) =>
    validateBySchema(documentOf(self), 'Schema', { source: notEmpty(source) }, flags),
  )
  .method('public function relaxNGValidate(string $filename): ~bool', (self, path) =>
    validateBySchema(documentOf(self), 'RelaxNG', { path: resolvedPath(pathArgument(path)) }),
  )
  .method('public function relaxNGValidateSource(string $source): ~bool', (self, source) =>
    validateBySchema(documentOf(self), 'RelaxNG', { source: notEmpty(source) }),
  )
  .method('public function validate(): ~bool', (self) => validateByDtd(documentOf(self)))
  .method(
    'public function xinclude(int $options = 0): ~int|false',
    (self) => processIncludes(documentOf(self)) || false,
  );
