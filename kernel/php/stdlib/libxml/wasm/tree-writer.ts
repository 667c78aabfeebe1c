// From dtor's tree to libxml2's, node for node, for the work that only libxml2 can do.
import { hasOwnText, textOf } from '../tree/content.ts';
import {
  ATTRIBUTE,
  COMMENT,
  DTD,
  ELEMENT,
  NAMESPACE,
  type Namespace,
  TEXT,
  walk,
  type XmlDocument,
  XmlNode,
} from '../tree/node.ts';
import type { Libxml2 } from './instance.ts';
import { DOCUMENT_FIELDS, LAST_SMALL_LINE, NAMESPACE_FIELDS, NODE } from './layout.ts';

export class TreeWriter {
  /** What each structure was made from. Its `own` field has its number here, from 1. */
  readonly originals: (XmlNode | Namespace)[] = [];
  /** The address of the document, which lasts until the work ends. */
  readonly document: number;
  private readonly lib: Libxml2;
  private readonly namespaces = new Map<Namespace, number>();

  constructor(lib: Libxml2, doc: XmlDocument) {
    this.lib = lib;
    this.document = lib.freedBy('xmlFreeDoc', lib.c.xmlNewDoc(0));
    lib.setWord(this.document + DOCUMENT_FIELDS.url, lib.ownedString(doc.url));
    const open = [this.document];
    walk(
      doc,
      (node) => {
        if (node === doc) return true;
        const address = this.writeChild(open.at(-1)!, node);
        if (node.type !== ELEMENT) return false;
        this.writeAttributes(address, node);
        open.push(address);
        return true;
      },
      () => open.pop(),
    );
  }

  nodeAt(address: number): XmlNode | undefined {
    return this.originals[this.lib.word(address + NODE.own) - 1] as XmlNode | undefined;
  }

  /** A DTD is not copied. An empty comment keeps its place. */
  private writeNode(parent: number, previous: number, node: XmlNode): number {
    const { lib } = this;
    const address = lib.allocate(NODE.size);
    lib.setWord(address + NODE.own, this.originals.push(node));
    lib.setWord(address + NODE.type, node.type === DTD ? COMMENT : node.type);
    lib.setWord(address + NODE.parent, parent);
    lib.setWord(address + NODE.doc, this.document);
    lib.setWord(address + NODE.previous, previous);
    if (previous !== 0) lib.setWord(previous + NODE.next, address);
    else lib.setWord(parent + (node.type === ATTRIBUTE ? NODE.firstAttribute : NODE.first), address);
    if (node.name !== '' && node.type !== DTD) lib.setWord(address + NODE.name, lib.ownedString(node.name));
    if (hasOwnText(node)) lib.setWord(address + NODE.content, lib.ownedString(node.content));
    if (node.type !== ATTRIBUTE) lib.setWord(address + NODE.line, Math.min(node.line, LAST_SMALL_LINE));
    return address;
  }

  private writeChild(parent: number, node: XmlNode): number {
    const address = this.writeNode(parent, this.lib.word(parent + NODE.last), node);
    this.lib.setWord(parent + NODE.last, address);
    return address;
  }

  /** Adds it to the end of the list that the field starts. */
  private writeNamespace(list: number, namespace: Namespace): number {
    const { lib } = this;
    const address = lib.allocate(NAMESPACE_FIELDS.size);
    lib.setWord(address + NAMESPACE_FIELDS.own, this.originals.push(namespace));
    lib.setWord(address + NAMESPACE_FIELDS.type, NAMESPACE);
    lib.setWord(address + NAMESPACE_FIELDS.uri, lib.ownedString(namespace.uri));
    lib.setWord(address + NAMESPACE_FIELDS.prefix, lib.ownedString(namespace.prefix));
    let field = list;
    while (lib.word(field) !== 0) field = lib.word(field) + NAMESPACE_FIELDS.next;
    lib.setWord(field, address);
    this.namespaces.set(namespace, address);
    return address;
  }

  private setNamespace(address: number, { namespace }: XmlNode): void {
    if (namespace === null) return;
    const { lib, document } = this;
    let written = this.namespaces.get(namespace);
    if (written === undefined) {
      // libxml2 expects the `xml` namespace first among those that no element declares. Asking for it puts it there.
      lib.c.xmlSearchNs(document, address, lib.string('xml'));
      written = this.writeNamespace(document + DOCUMENT_FIELDS.spareNamespaces, namespace);
    }
    lib.setWord(address + NODE.namespace, written);
  }

  private writeAttributes(address: number, element: XmlNode): void {
    for (const namespace of element.declarations) this.writeNamespace(address + NODE.declarations, namespace);
    this.setNamespace(address, element);
    let previous = 0;
    for (let attribute = element.firstAttribute; attribute !== null; attribute = attribute.next) {
      previous = this.writeNode(address, previous, attribute);
      this.setNamespace(previous, attribute);
      this.writeChild(previous, new XmlNode(TEXT, null, '', textOf(attribute)));
    }
  }
}
