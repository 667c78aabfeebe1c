// Parsing XML that arrives in pieces. The build of libxml2 has no push parser, and its state could not be saved. So
// each piece is cut after its last whole token, and parsed behind the prolog and the start tags that are still open.
import { paceOver } from '../../values/pacing.ts';
import { countBytes } from '../../values/scanning.ts';
import { FATAL, noteError } from '../libxml/errors.ts';
import { LIBXML_NO_XXE, LIBXML_NOENT } from '../libxml/options.ts';
import { readError } from '../libxml/wasm/error-handlers.ts';
import { type Libxml2, withLibxml2 } from '../libxml/wasm/instance.ts';
import { INPUT_FIELDS, PARSER_FIELDS, SAX_FIELDS } from '../libxml/wasm/layout.ts';
import { newParser, parseWith } from '../libxml/wasm/parsing.ts';

export interface Name {
  local: string;
  prefix: string | null;
  uri: string | null;
}

export interface Listener {
  start(name: Name, declarations: [string | null, string][], attributes: [Name, string][]): void;
  end(name: Name): void;
  text(text: string): void;
  instruction(target: string, data: string | null): void;
  comment(text: string): void;
}

const TAG = /<(?![!?])(?:[^>"']+(?=[>"'])|"[^"]*"|'[^']*')*>/;
const OTHER_TOKEN = /[^<]+(?=<)|<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|<!DOCTYPE[^[>]*(?:\[.*?]\s*)?>/;
const TOKEN = new RegExp(`${TAG.source}|${OTHER_TOKEN.source}`, 'sy');
/** A processing instruction that stands on both sides of the new text. */
const MARK = 'dtor-piece';

export class PushParser {
  /** libxml2's code, once it has failed. */
  errorCode = 0;
  line = 1;
  column = 1;
  offset = 0;
  private unparsed = '';
  private prolog = '';
  private readonly openTags: string[] = [];
  private hasRoot = false;
  /** Where `unparsed` starts. */
  private start = { line: 1, column: 1, offset: 0 };

  /** With `heedsNamespaces`, an undeclared prefix is an error. */
  feed(data: string, isFinal: boolean, listener: Listener, options: number, heedsNamespaces: boolean): void {
    if (this.errorCode !== 0) return;
    const elements = this.hasRoot && this.openTags.length === 0 ? '<root/>' : this.openTags.join('');
    const context = this.start.offset === 0 ? '' : `${this.prolog}${elements}<?${MARK}?>`;
    const text = this.unparsed + data;
    const piece = isFinal ? text : text.slice(0, this.passWholeTokens(text));
    this.unparsed = text.slice(piece.length);
    if (piece === '' && !isFinal) return;
    withLibxml2((lib) => {
      let isInPiece = context === '';
      const parser = newParser(
        lib,
        lib.callback('void', (_data, address) => {
          const error = readError(lib, address);
          if (!isInPiece || this.errorCode !== 0 || (error.level < FATAL && !heedsNamespaces)) return;
          this.locate(lib, parser, context);
          noteError({ ...error, line: this.line, column: this.column });
          if (error.level === FATAL) this.errorCode = error.code;
        }),
      );
      listen(lib, parser, (isMark) => {
        if (isMark) isInPiece = !isInPiece;
        if (isMark || !isInPiece) return null;
        this.locate(lib, parser, context);
        return listener;
      });
      const source = { bytes: context + piece + (isFinal ? '' : `<?${MARK}?>`), url: null };
      parseWith(lib, parser, source, options | LIBXML_NOENT | LIBXML_NO_XXE);
    });
    const { line, column, offset } = this.start;
    const lastBreak = piece.lastIndexOf('\n');
    this.start = {
      line: line + countBytes(piece, '\n'),
      column: lastBreak < 0 ? column + piece.length : piece.length - lastBreak,
      offset: offset + piece.length,
    };
    if (this.errorCode === 0) Object.assign(this, this.start);
  }

  /** Notes what the whole tokens leave open, and gives their length. */
  private passWholeTokens(text: string): number {
    let length = 0;
    for (;;) {
      TOKEN.lastIndex = length;
      const token = TOKEN.exec(text)?.[0];
      if (token === undefined) return length;
      paceOver(token);
      length += token.length;
      if (/^<(?:\?xml\s|!DOCTYPE)/.test(token)) this.prolog += token;
      else if (token.startsWith('</')) this.openTags.pop();
      else if (/^<[^!?]/.test(token)) {
        this.hasRoot = true;
        if (!token.endsWith('/>')) this.openTags.push(token);
      }
    }
  }

  /** Turns libxml2's position into one in the whole document. */
  private locate(lib: Libxml2, parser: number, context: string): void {
    const input = lib.word(lib.word(parser + PARSER_FIELDS.inputs));
    const field = (offset: number): number => lib.word(input + offset);
    const lines = field(INPUT_FIELDS.line) - 1 - countBytes(context, '\n');
    const shift = lines > 0 ? 0 : this.start.column - (context.length - context.lastIndexOf('\n'));
    const position = field(INPUT_FIELDS.consumed) + field(INPUT_FIELDS.position) - field(INPUT_FIELDS.start);
    this.line = this.start.line + lines;
    this.column = field(INPUT_FIELDS.column) + shift;
    this.offset = this.start.offset + position - context.length;
  }
}

/** Replaces the handlers that would build a tree. `listenerNow` gives null for an event that is not new. */
function listen(lib: Libxml2, parser: number, listenerNow: (isMark?: boolean) => Listener | null): void {
  const on = (field: number, handler: (...args: number[]) => void): void =>
    lib.setWord(lib.word(parser + PARSER_FIELDS.handlers) + field, lib.callback('void', handler));
  const optional = (address: number): string | null => (address === 0 ? null : lib.text(address));
  const nameOf = (local: number, prefix: number, uri: number): Name => ({
    local: lib.text(local),
    prefix: optional(prefix),
    uri: optional(uri),
  });
  const rows = (table: number, count: number, width: number): number[][] =>
    Array.from({ length: count }, (_, row) =>
      Array.from({ length: width }, (_cell, at) => lib.word(table + (row * width + at) * 4)),
    );
  on(SAX_FIELDS.start, (_context, local, prefix, uri, declarationCount, declarations, count, _defaulted, attributes) =>
    listenerNow()?.start(
      nameOf(local, prefix, uri),
      rows(declarations, declarationCount, 2).map((row) => [optional(row[0]), optional(row[1]) ?? '']),
      rows(attributes, count, 5).map((row) => [nameOf(row[0], row[1], row[2]), lib.text(row[3], row[4])]),
    ),
  );
  on(SAX_FIELDS.end, (_context, local, prefix, uri) => listenerNow()?.end(nameOf(local, prefix, uri)));
  for (const field of [SAX_FIELDS.text, SAX_FIELDS.whiteSpace, SAX_FIELDS.cdata]) {
    on(field, (_context, start, length) => listenerNow()?.text(lib.text(start, start + length)));
  }
  on(SAX_FIELDS.instruction, (_context, target, data) =>
    listenerNow(lib.text(target) === MARK)?.instruction(lib.text(target), optional(data)),
  );
  on(SAX_FIELDS.comment, (_context, text) => listenerNow()?.comment(lib.text(text)));
}
