// XMLWriter. Nearly every method is also a function that takes the object first.
import { pooled, scoped } from '../../heap/pool.ts';
import { failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { guarded, phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { construct, newObject } from '../../runtime/objects/objects.ts';
import { folderOf, realPath } from '../../runtime/paths.ts';
import { requestState } from '../../runtime/request.ts';
import { onShutdown } from '../../runtime/shutdown.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import type { Resource } from '../../values/resource.ts';
import type { Value } from '../../values/value.ts';
import { type ArgumentsOf, builtin, builtinClass } from '../declare.ts';
import { openOutput, resolvedPath } from '../libxml/files.ts';
import { isName } from '../libxml/tree/names.ts';
import { checkedPath, schemeOf } from '../standard/streams/opening.ts';
import { streamOf } from '../standard/streams/stream.ts';
import { Output } from './output.ts';
import { type Kind, prefixed, Writer } from './writer.ts';

const LONGEST_PATH = 4096;

/** Those that write to a stream, which must get the rest of their text before the request closes it. */
const streamOutputs = requestState(() => ({ open: new Set<Output>() }));

onShutdown('streams', () => streamOutputs().open.forEach((output) => output.flush()));

class WriterState implements Native {
  readonly writer: Writer;

  constructor(stream: Resource | null) {
    this.writer = new Writer(new Output(stream));
    if (stream !== null) streamOutputs().open.add(this.writer.output);
  }

  visit(visit: Visitor): void {
    visit(this.writer.output.stream, 'internal', 'output stream');
  }

  free(): void {
    const { output } = this.writer;
    if (streamOutputs().open.delete(output)) guarded(() => scoped(() => output.flush()));
  }
}

function writerOf({ native }: PhpObject): Writer {
  if (!(native instanceof WriterState)) throw phpError('Error', 'Invalid or uninitialized XMLWriter object');
  return native.writer;
}

/** With no stream, it writes to memory. */
function open(self: PhpObject, stream: Resource | null): PhpObject {
  if (self.native instanceof WriterState) {
    self.native.free();
    pooled(self.native.writer.output.stream);
  }
  self.native = new WriterState(stream);
  return self;
}

/** Null if the folder of a local file does not exist. */
function targetOf(uri: string): string | null {
  if (checkedPath(uri) === '') throw argumentValueError(1, 'must not be empty');
  if (/^file:\/\/(?:localhost)?\/$/i.test(uri) || uri.length >= LONGEST_PATH) return null;
  const path = resolvedPath(uri);
  return schemeOf(path) !== null || realPath(folderOf(path)) !== null ? path : null;
}

function openUri(uri: string): Resource | false {
  const target = targetOf(uri);
  return target === null ? failWithWarning('Unable to resolve file path') : (openOutput(target) ?? false);
}

const writerClass = builtinClass('class XMLWriter')
  .handlers({ uncloneable: true })
  .method('public function openUri(string $uri): ~bool', (self, uri) => {
    const stream = openUri(uri);
    return stream !== false && open(self, stream) === self;
  })
  .method('public static function toUri(string $uri): static', (cls, uri) => {
    const target = targetOf(uri);
    if (target === null) throw argumentValueError(1, 'must resolve to a valid file path');
    const stream = openOutput(target);
    if (stream === null) throw phpError('Error', 'Could not construct libxml writer');
    return open(construct(cls), stream);
  })
  .method('public function openMemory(): ~bool', (self) => open(self, null) === self)
  .method('public static function toMemory(): static', (cls) => open(construct(cls), null))
  .method('public static function toStream(resource $stream): static', (cls, stream) => {
    streamOf(stream);
    return open(construct(cls), stream);
  });

builtin('xmlwriter_open_uri(string $uri): XMLWriter|false', (uri) => {
  const stream = openUri(uri);
  return stream && open(newObject('XMLWriter'), stream);
});

builtin('xmlwriter_open_memory(): XMLWriter|false', () => open(newObject('XMLWriter'), null));

/** Declares `startElement(…)` as a method, and as the function `xmlwriter_start_element($writer, …)`. */
function operation<const Text extends string>(
  signature: Text,
  body: (writer: Writer, ...args: ArgumentsOf<Text>) => Value,
): void {
  const [, name, parameters, result = 'bool'] = /^(\w+)\((.*)\)(?:: (.*))?$/.exec(signature) as (string | undefined)[];
  const run = (self: PhpObject, ...args: unknown[]): Value => body(writerOf(self), ...(args as ArgumentsOf<Text>));
  const functionName = `xmlwriter_${name!.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)}`;
  writerClass.method(`public function ${name}(${parameters}): ~${result}` as string, run);
  builtin(`${functionName}(XMLWriter $writer${parameters && ', '}${parameters}): ${result}` as string, run);
}

/** PHP counts the position as in the function, even for a method. */
function valid(name: string, what: string, position = 2): string {
  if (!isName(name)) throw argumentValueError(position, `must be a valid ${what}, "${name}" given`);
  return name;
}

function fill(writer: Writer, kind: Kind, content: string | null): boolean {
  return (content === null || writer.text(content)) && writer.end(kind);
}

function fillAttribute(writer: Writer, value: string): boolean {
  return writer.text(value) && writer.endAttribute();
}

function startElementNs(writer: Writer, prefix: string | null, name: string, uri: string | null): boolean {
  return writer.startElement(prefixed(prefix, valid(name, 'element name', 3))) && writer.declare(prefix, uri);
}

function startAttributeNs(writer: Writer, prefix: string | null, name: string, uri: string | null): boolean {
  valid(name, 'attribute name', 3);
  return writer.declare(prefix, uri) && writer.startAttribute(prefixed(prefix, name));
}

function startEntity(writer: Writer, name: string, isParameter: boolean): boolean {
  return writer.startDeclaration('ENTITY', isParameter ? `% ${name}` : name);
}

function takeMemory({ output }: Writer, empties: boolean): string {
  if (output.stream === null) output.flush();
  const { memory } = output;
  if (empties) output.memory = '';
  return memory;
}

const ENDS: Record<string, Kind> = {
  Comment: 'comment',
  Element: 'element',
  Pi: 'instruction',
  Cdata: 'cdata',
  Dtd: 'dtd',
  DtdElement: 'ELEMENT',
  DtdAttlist: 'ATTLIST',
  DtdEntity: 'ENTITY',
};
for (const [name, kind] of Object.entries(ENDS)) operation(`end${name}()`, (writer) => writer.end(kind));

operation('setIndent(bool $enable)', (writer, isOn) => {
  writer.isIndenting = isOn;
  return true;
});
operation('setIndentString(string $indentation)', (writer, indentation) => {
  writer.indentation = indentation;
  return true;
});
operation('startComment()', (writer) => writer.startComment());
operation(
  'writeComment(string $content)',
  (writer, content) => writer.startComment() && fill(writer, 'comment', content),
);
operation('startAttribute(string $name)', (writer, name) => writer.startAttribute(valid(name, 'attribute name')));
operation('endAttribute()', (writer) => writer.endAttribute());
operation(
  'writeAttribute(string $name, string $value)',
  (writer, name, value) => writer.startAttribute(valid(name, 'attribute name')) && fillAttribute(writer, value),
);
operation('startAttributeNs(?string $prefix, string $name, ?string $namespace)', startAttributeNs);
operation(
  'writeAttributeNs(?string $prefix, string $name, ?string $namespace, string $value)',
  (writer, prefix, name, uri, value) => startAttributeNs(writer, prefix, name, uri) && fillAttribute(writer, value),
);
operation('startElement(string $name)', (writer, name) => writer.startElement(valid(name, 'element name')));
operation('fullEndElement()', (writer) => writer.fullEndElement());
operation('startElementNs(?string $prefix, string $name, ?string $namespace)', startElementNs);
operation(
  'writeElement(string $name, ?string $content = null)',
  (writer, name, content) => writer.startElement(valid(name, 'element name')) && fill(writer, 'element', content),
);
operation(
  'writeElementNs(?string $prefix, string $name, ?string $namespace, ?string $content = null)',
  (writer, prefix, name, uri, content) => startElementNs(writer, prefix, name, uri) && fill(writer, 'element', content),
);
operation('startPi(string $target)', (writer, target) => writer.startInstruction(valid(target, 'PI target')));
operation(
  'writePi(string $target, string $content)',
  (writer, target, content) =>
    writer.startInstruction(valid(target, 'PI target')) && fill(writer, 'instruction', content),
);
operation('startCdata()', (writer) => writer.startCdata());
operation('writeCdata(string $content)', (writer, content) => writer.startCdata() && fill(writer, 'cdata', content));
operation('text(string $content)', (writer, content) => writer.text(content));
operation('writeRaw(string $content)', (writer, content) => writer.raw(content));
operation(
  'startDocument(?string $version = "1.0", ?string $encoding = null, ?string $standalone = null)',
  (writer, ...args) => writer.startDocument(...args),
);
operation('endDocument()', (writer) => writer.endDocument());
operation('startDtd(string $qualifiedName, ?string $publicId = null, ?string $systemId = null)', (writer, ...args) =>
  writer.startDtd(...args),
);
operation(
  'writeDtd(string $name, ?string $publicId = null, ?string $systemId = null, ?string $content = null)',
  (writer, name, publicId, systemId, content) =>
    writer.startDtd(name, publicId, systemId) && fill(writer, 'dtd', content),
);
operation('startDtdElement(string $qualifiedName)', (writer, name) =>
  writer.startDeclaration('ELEMENT', valid(name, 'element name')),
);
operation(
  'writeDtdElement(string $name, string $content)',
  (writer, name, content) =>
    writer.startDeclaration('ELEMENT', valid(name, 'element name')) && fill(writer, 'ELEMENT', content),
);
operation('startDtdAttlist(string $name)', (writer, name) =>
  writer.startDeclaration('ATTLIST', valid(name, 'element name')),
);
operation(
  'writeDtdAttlist(string $name, string $content)',
  (writer, name, content) =>
    writer.startDeclaration('ATTLIST', valid(name, 'element name')) && fill(writer, 'ATTLIST', content),
);
operation('startDtdEntity(string $name, bool $isParam)', (writer, name, isParameter) =>
  startEntity(writer, valid(name, 'attribute name'), isParameter),
);
operation(
  'writeDtdEntity(string $name, string $content, bool $isParam = false, ?string $publicId = null, ?string $systemId = null, ?string $notationData = null)',
  (writer, name, content, isParameter, publicId, systemId, notation) => {
    valid(name, 'element name');
    if ((isParameter && notation !== null) || !startEntity(writer, name, isParameter)) return false;
    if (publicId === null && systemId === null) return fill(writer, 'ENTITY', content);
    return writer.externalEntity(publicId, systemId, notation) && writer.end('ENTITY');
  },
);
operation('outputMemory(bool $flush = true): string', takeMemory);
operation('flush(bool $empty = true): string|int', (writer, empties) =>
  writer.output.stream === null ? takeMemory(writer, empties) : writer.output.flush(),
);
