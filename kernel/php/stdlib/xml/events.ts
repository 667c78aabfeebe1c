// From the parser's events to the handlers of an XMLParser, and to the list that xml_parse_into_struct() makes.
import { arrayOf } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import { type Callable, visitCallable } from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { upperCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { paceGrowth } from '../../values/pacing.ts';
import { replaceMatches } from '../../values/scanning.ts';
import type { Value } from '../../values/value.ts';
import { codePointOf, NON_ASCII_CHARACTER } from '../libxml/tree/characters.ts';
import { type Listener, type Name, PushParser } from './push-parser.ts';

export type HandlerKind = 'start' | 'end' | 'text' | 'instruction' | 'default' | 'namespace start' | 'namespace end';

/** The first code point that each target encoding lacks. */
export const TARGET_ENCODINGS = new Map([
  ['UTF-8', Infinity],
  ['ISO-8859-1', 256],
  ['US-ASCII', 128],
]);

export class ParserState implements Native {
  readonly parser = new PushParser();
  readonly handlers = new Map<HandlerKind, Callable>();
  /** From xml_set_object(). */
  receiver: PhpObject | null = null;
  /** Between a namespace and a local name. Null if it does not heed namespaces. */
  separator: string | null = null;
  targetEncoding = 'UTF-8';
  foldsCase = true;
  skipsWhite = false;
  parsesHuge = false;
  tagOffset = 0;
  isParsing = false;

  visit(visit: Visitor): void {
    visit(this.receiver, 'internal', 'object for handlers');
    for (const [kind, handler] of this.handlers) visitCallable(handler, visit, `${kind} handler`);
  }
}

export interface Entry {
  tag: string;
  type: 'open' | 'close' | 'complete' | 'cdata';
  level: number;
  attributes?: [string, string][];
  value?: string;
}

export class Dispatcher implements Listener {
  private readonly self: PhpObject;
  private readonly state: ParserState;
  private readonly entries: Entry[] | null;
  private readonly openTags: string[] = [];

  constructor(self: PhpObject, entries: Entry[] | null) {
    this.self = self;
    this.state = self.native as ParserState;
    this.entries = entries;
  }

  start(name: Name, declarations: [string | null, string][], given: [Name, string][]): void {
    const pairs = given.map(([key, value]) => [this.fullName(key), value]);
    if (this.state.separator === null) {
      pairs.unshift(...declarations.map(([prefix, uri]) => [prefix === null ? 'xmlns' : `xmlns:${prefix}`, uri]));
    } else {
      for (const [prefix, uri] of declarations) {
        this.tell('namespace start', () => [prefix ?? false, this.encoded(uri)]);
      }
    }
    const tag = this.tagOf(name);
    const attributes = pairs.map(([key, value]): [string, string] => [this.folded(key), this.encoded(value)]);
    if (!this.tell('start', () => [tag, arrayOf(attributes)])) {
      this.passOn(`<${this.fullName(name)}${pairs.map(([key, value]) => ` ${key}="${value}"`).join('')}>`);
    }
    this.record({ tag, type: 'open', level: this.openTags.push(tag), ...(attributes.length > 0 && { attributes }) });
  }

  end(name: Name): void {
    const tag = this.tagOf(name);
    if (!this.tell('end', () => [tag])) this.passOn(`</${this.fullName(name)}>`);
    const last = this.entries?.at(-1);
    if (last?.type === 'open') last.type = 'complete';
    else this.record({ tag, type: 'close', level: this.openTags.length });
    this.openTags.pop();
  }

  text(text: string): void {
    const value = this.encoded(text);
    if (!this.tell('text', () => [value])) this.passOn(text);
    const last = this.entries?.at(-1);
    if (last === undefined) return;
    const isOpen = last.type === 'open' || last.type === 'cdata';
    if (isOpen && last.value !== undefined) last.value += value;
    else if (this.state.skipsWhite && !/[^ \t\n]/.test(value)) return;
    else if (isOpen) last.value = value;
    else this.record({ tag: this.openTags.at(-1)!, value, type: 'cdata', level: this.openTags.length });
  }

  instruction(target: string, data: string | null): void {
    const args = (): Value[] => [this.encoded(target), data !== null && this.encoded(data)];
    if (!this.tell('instruction', args)) this.passOn(`<?${target} ${data ?? ''}?>`);
  }

  comment(text: string): void {
    this.passOn(`<!--${text}-->`);
  }

  /** False if there is no such handler. */
  private tell(kind: HandlerKind, args: () => Value[]): boolean {
    const handler = this.state.handlers.get(kind);
    if (handler !== undefined) scoped(() => call(handler, this.self, ...args()));
    return handler !== undefined;
  }

  private passOn(markup: string): void {
    this.tell('default', () => [this.encoded(markup)]);
  }

  private record(entry: Entry): void {
    if (this.entries !== null) paceGrowth(this.entries.push(entry));
  }

  private encoded(text: string): string {
    const limit = TARGET_ENCODINGS.get(this.state.targetEncoding)!;
    if (limit === Infinity) return text;
    return replaceMatches(text, NON_ASCII_CHARACTER, (character) =>
      codePointOf(character) < limit ? String.fromCharCode(codePointOf(character)) : '?',
    );
  }

  private folded(name: string): string {
    return this.state.foldsCase ? upperCase(this.encoded(name)) : this.encoded(name);
  }

  private fullName({ local, prefix, uri }: Name): string {
    const { separator } = this.state;
    const qualifier = separator === null ? prefix : uri;
    return qualifier === null ? local : `${qualifier}${separator ?? ':'}${local}`;
  }

  private tagOf(name: Name): string {
    return this.folded(this.fullName(name)).slice(this.state.tagOffset);
  }
}
