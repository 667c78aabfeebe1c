// From libxml2's tree to dtor's.
import { pace } from '../../../values/pacing.ts';
import { matchesOf } from '../../../values/scanning.ts';
import { hasOwnText } from '../tree/content.ts';
import { discard } from '../tree/holders.ts';
import { XML_NAMESPACE } from '../tree/namespaces.ts';
import {
  ATTRIBUTE,
  ATTRIBUTE_DECLARATION,
  Declaration,
  DTD,
  ELEMENT,
  ENTITY_DECLARATION,
  ENTITY_REFERENCE,
  INSTRUCTION,
  link,
  type Namespace,
  NOTATION,
  TEXT,
  XmlDocument,
  XmlNode,
} from '../tree/node.ts';
import type { Libxml2 } from './instance.ts';
import {
  ATTRIBUTE_FIELDS,
  DECLARATION_FIELDS,
  DOCUMENT_FIELDS,
  LAST_SMALL_LINE,
  NAMESPACE_FIELDS,
  NODE,
} from './layout.ts';

const ID_KIND = 2;
const UNPARSED_ENTITY = 3;
const FIRST_PARAMETER_ENTITY = 4;
const NOTATION_MARKUP = /<!NOTATION (\S+) (?:PUBLIC (["'])(.*?)\2|SYSTEM)(?: (["'])(.*?)\4)? >\n/gs;

export class TreeReader {
  private readonly lib: Libxml2;
  private readonly doc: XmlDocument;
  private readonly originals: (XmlNode | Namespace)[];
  private readonly names = new Map<number, string>();
  private readonly namespaces = new Map<number, Namespace>();

  /** `originals` come from the TreeWriter that made the tree, if one did. They are kept, and brought up to date. */
  constructor(lib: Libxml2, doc: XmlDocument, originals: (XmlNode | Namespace)[] = []) {
    this.lib = lib;
    this.doc = doc;
    this.originals = originals;
  }

  readDocument(address: number): XmlDocument {
    const { lib, doc } = this;
    const standalone = lib.word(address + DOCUMENT_FIELDS.standalone);
    doc.standalone = standalone < 0 ? null : standalone === 1;
    doc.version = lib.textField(address + DOCUMENT_FIELDS.version);
    doc.encoding = lib.textField(address + DOCUMENT_FIELDS.encoding);
    doc.url = lib.textField(address + DOCUMENT_FIELDS.url);
    this.readDescendants(address, doc);
    const externalSubset = lib.word(address + DOCUMENT_FIELDS.externalSubset);
    if (externalSubset !== 0) {
      doc.externalSubset = this.readDeclaration(externalSubset, DTD);
      this.readDescendants(externalSubset, doc.externalSubset);
    }
    return doc;
  }

  readDescendants(top: number, into: XmlNode): void {
    const { lib } = this;
    const pending: [number, XmlNode][] = [[top, into]];
    while (pending.length > 0) {
      const [address, parent] = pending.pop()!;
      // Each child is moved to the end, so what stays before the first of them is no longer in the tree.
      let first: XmlNode | null = null;
      for (let at = lib.word(address + NODE.first); at !== 0; at = lib.word(at + NODE.next)) {
        const type = lib.word(at + NODE.type);
        if (type > ENTITY_DECLARATION) continue;
        const original = this.originalOf(at + NODE.own) as XmlNode | undefined;
        const node = link(parent, original ?? this.readNode(at, type));
        first ??= node;
        if (original?.type === DTD) continue;
        if (hasOwnText(node)) node.content = lib.textField(at + NODE.content) ?? '';
        if (type === ELEMENT) this.readAttributes(at, node);
        if (type === ELEMENT || type === DTD || type === ENTITY_DECLARATION) pending.push([at, node]);
      }
      while (parent.first !== first) discard(parent.first!);
    }
  }

  private originalOf(field: number): XmlNode | Namespace | undefined {
    const number = this.lib.word(field);
    return number === 0 ? undefined : this.originals[number - 1];
  }

  /** libxml2 stores each name once, so its address is a key. */
  private nameOf(node: number): string {
    const address = this.lib.word(node + NODE.name);
    if (!this.names.has(address)) this.names.set(address, address === 0 ? '' : this.lib.text(address));
    return this.names.get(address)!;
  }

  private readNamespace(address: number): Namespace | null {
    if (address === 0) return null;
    if (!this.namespaces.has(address)) {
      const prefix = this.lib.textField(address + NAMESPACE_FIELDS.prefix);
      const uri = this.lib.textField(address + NAMESPACE_FIELDS.uri) ?? '';
      const original = this.originalOf(address + NAMESPACE_FIELDS.own) as Namespace | undefined;
      this.namespaces.set(address, original ?? (prefix === 'xml' ? XML_NAMESPACE : { prefix, uri }));
    }
    return this.namespaces.get(address)!;
  }

  private readNode(address: number, type: number): XmlNode {
    const { lib } = this;
    pace();
    if (type >= DTD) return this.readDeclaration(address, type);
    const isNamed = type === ELEMENT || type === ATTRIBUTE || type === ENTITY_REFERENCE || type === INSTRUCTION;
    const node = new XmlNode(type, this.doc, isNamed ? this.nameOf(address) : '');
    if (type === ELEMENT || type === ATTRIBUTE) node.namespace = this.readNamespace(lib.word(address + NODE.namespace));
    if (type === ATTRIBUTE) return node;
    node.line = lib.word(address + NODE.line) & LAST_SMALL_LINE;
    if (type === TEXT && node.line === LAST_SMALL_LINE) node.line = lib.word(address + NODE.bigLine) || node.line;
    return node;
  }

  private readAttributes(address: number, element: XmlNode): void {
    const { lib } = this;
    const declarations: Namespace[] = [];
    for (let at = lib.word(address + NODE.declarations); at !== 0; at = lib.word(at + NAMESPACE_FIELDS.next)) {
      declarations.push(this.readNamespace(at)!);
    }
    if (declarations.length > 0) element.declarations = declarations;
    for (let at = lib.word(address + NODE.firstAttribute); at !== 0; at = lib.word(at + NODE.next)) {
      if (this.originalOf(at + NODE.own) !== undefined) continue;
      const attribute = link(element, this.readNode(at, ATTRIBUTE));
      attribute.isId = lib.word(at + ATTRIBUTE_FIELDS.kind) === ID_KIND;
      this.readDescendants(at, attribute);
    }
  }

  private markupOf(address: number): string {
    const { lib } = this;
    return lib.collectOutput((write) => {
      const saver = lib.c.xmlSaveToIO(write, 0, 0, lib.string('UTF-8'), 0);
      lib.c.xmlSaveTree(saver, address);
      lib.c.xmlSaveClose(saver);
    });
  }

  private readDeclaration(address: number, type: number): Declaration {
    const { lib } = this;
    const node = new Declaration(type, this.doc, this.nameOf(address), type === DTD ? '' : this.markupOf(address));
    if (type === DTD || type === ENTITY_DECLARATION) {
      node.publicId = lib.textField(address + DECLARATION_FIELDS.publicId);
      node.systemId = lib.textField(address + DECLARATION_FIELDS.systemId);
    }
    if (type === DTD && lib.word(address + DECLARATION_FIELDS.notations) !== 0) {
      node.notations = Array.from(matchesOf(this.markupOf(address), NOTATION_MARKUP), (match) => {
        const [markup, name, , publicId = null, , systemId = null] = match as (string | undefined)[];
        return Object.assign(new Declaration(NOTATION, null, name, markup), { publicId, systemId });
      });
    } else if (type === ENTITY_DECLARATION) {
      const kind = lib.word(address + DECLARATION_FIELDS.entityKind);
      node.isParameter = kind >= FIRST_PARAMETER_ENTITY;
      if (kind === UNPARSED_ENTITY) node.notationName = lib.textField(address + NODE.content);
    } else if (type === ATTRIBUTE_DECLARATION) {
      const prefix = lib.textField(address + ATTRIBUTE_FIELDS.prefix);
      if (prefix !== null) node.name = `${prefix}:${node.name}`;
      node.elementName = lib.textField(address + ATTRIBUTE_FIELDS.elementName) ?? '';
      node.defaultValue = lib.textField(address + ATTRIBUTE_FIELDS.defaultValue);
      node.isId = lib.word(address + ATTRIBUTE_FIELDS.kind) === ID_KIND;
    }
    return node;
  }
}
