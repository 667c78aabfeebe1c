// Canonical XML and XInclude.
import { contains, DTD, NAMESPACE, rootElementOf, type XmlDocument, type XmlNode } from '../tree/node.ts';
import { errorHandler } from './error-handlers.ts';
import { withLibxml2 } from './instance.ts';
import { NAMESPACE_FIELDS, NODE } from './layout.ts';
import { TreeReader } from './tree-reader.ts';
import { TreeWriter } from './tree-writer.ts';

export interface CanonicalForm {
  isExclusive: boolean;
  hasComments: boolean;
  /** The prefixes that exclusive canonicalization treats inclusively. */
  prefixes: string[];
}

/** Of a node with all that is in it, or of exactly the listed nodes. Null if the document has no canonical form. */
export function canonicalize(doc: XmlDocument, chosen: XmlNode | XmlNode[], form: CanonicalForm): string | null {
  const listed = new Set(Array.isArray(chosen) ? chosen : []);
  const namespacesOf = new Map<XmlNode | null, (string | null)[]>();
  for (const { type, parent, namespace } of listed) {
    if (type === NAMESPACE) namespacesOf.set(parent, [...(namespacesOf.get(parent) ?? []), namespace!.prefix]);
  }
  return withLibxml2((lib) => {
    const writer = new TreeWriter(lib, doc);
    const isVisible = lib.callback('int', (_data, address, parent) => {
      const isNamespace = address !== 0 && lib.word(address + NODE.type) === NAMESPACE;
      const node = address === 0 ? undefined : writer.nodeAt(isNamespace ? parent : address);
      if (node === undefined || node.type === DTD) return 0;
      if (!Array.isArray(chosen)) return Number(contains(chosen, node));
      if (!isNamespace) return Number(listed.has(node));
      return Number(namespacesOf.get(node)?.includes(lib.textField(address + NAMESPACE_FIELDS.prefix)) ?? false);
    });
    const prefixes = lib.freedBy('free', lib.allocate((form.prefixes.length + 1) * 4));
    form.prefixes.forEach((prefix, index) => lib.setWord(prefixes + index * 4, lib.string(prefix)));
    let status = 0;
    const output = lib.collectOutput((write) => {
      const buffer = lib.c.xmlOutputBufferCreateIO(write, 0, 0, 0);
      const [mode, comments] = [Number(form.isExclusive), Number(form.hasComments)];
      status = lib.c.xmlC14NExecute(writer.document, isVisible, 0, mode, mode && prefixes, comments, buffer);
      lib.c.xmlOutputBufferClose(buffer);
    });
    return status < 0 ? null : output;
  });
}

/** The number of substitutions, or −1 after an error. */
export function processIncludes(doc: XmlDocument): number {
  if (rootElementOf(doc) === null) return -1;
  return withLibxml2((lib) => {
    const { document, originals } = new TreeWriter(lib, doc);
    const context = lib.freedBy('xmlXIncludeFreeContext', lib.c.xmlXIncludeNewContext(document));
    lib.c.xmlXIncludeSetErrorHandler(context, errorHandler(lib, 'quoting'), 0);
    const count = lib.c.xmlXIncludeProcessNode(context, lib.c.xmlDocGetRootElement(document));
    new TreeReader(lib, doc, originals).readDescendants(document, doc);
    return count;
  });
}
