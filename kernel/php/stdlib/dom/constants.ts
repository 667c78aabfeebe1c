// The DOM's constants, its exception and its interfaces.
import { builtinClass, builtinConstants, deprecatedConstant } from '../declare.ts';

function numbered(first: number, template: string, names: string): Record<string, number> {
  return Object.fromEntries(names.split(/\s+/).map((name, index) => [template.replace('*', name), first + index]));
}

const NODE_TYPES = `ELEMENT ATTRIBUTE TEXT CDATA_SECTION ENTITY_REF ENTITY PI COMMENT DOCUMENT DOCUMENT_TYPE
  DOCUMENT_FRAG NOTATION HTML_DOCUMENT DTD ELEMENT_DECL ATTRIBUTE_DECL ENTITY_DECL NAMESPACE_DECL`;
const ERRORS = `HIERARCHY_REQUEST WRONG_DOCUMENT INVALID_CHARACTER NO_DATA_ALLOWED NO_MODIFICATION_ALLOWED NOT_FOUND
  NOT_SUPPORTED INUSE_ATTRIBUTE INVALID_STATE SYNTAX INVALID_MODIFICATION NAMESPACE INVALID_ACCESS VALIDATION`;

builtinConstants({
  ...numbered(1, 'XML_*_NODE', NODE_TYPES),
  XML_LOCAL_NAMESPACE: 18,
  ...numbered(1, 'XML_ATTRIBUTE_*', 'CDATA ID IDREF IDREFS'),
  ...numbered(6, 'XML_ATTRIBUTE_*', 'ENTITY NMTOKEN NMTOKENS ENUMERATION NOTATION'),
  DOM_INDEX_SIZE_ERR: 1,
  DOMSTRING_SIZE_ERR: 2,
  ...numbered(3, 'DOM_*_ERR', ERRORS),
});

deprecatedConstant('DOM_PHP_ERR', 0, "#[Deprecated(since: '8.4', message: 'as it is no longer used')]");

builtinClass('final class DOMException extends Exception').members('public $code = 0;');

builtinClass('interface DOMParentNode').members(`
  public function append(...$nodes): void;
  public function prepend(...$nodes): void;
  public function replaceChildren(...$nodes): void;`);

builtinClass('interface DOMChildNode').members(`
  public function remove(): void;
  public function before(...$nodes): void;
  public function after(...$nodes): void;
  public function replaceWith(...$nodes): void;`);
