// JupyterLab's own PHP grammar, made to read a cell.
import { Language, type LRLanguage } from '@codemirror/language';
import { type Input, Parser, type PartialParse, type TreeFragment } from '@lezer/common';

/** The indentation and the name of what may be a magic. The parser then tells whether it stands in a string. */
export const MAGIC = /^([ \t]*)(%%?[a-z]\w*)(?=\??(?:\s|$))/gm;
const STARTS_OUTSIDE_CODE = /^\s*(?:#!.*\n\s*)?<(?!<<)/;
const HAS_TEXT_BODY = ['%%html', '%%markdown'];

/** A magic becomes a comment, or a closing tag if text follows it. Every position stays as it was. */
function disguiseMagics(text: string): string {
  return text.replace(MAGIC, (_, indent: string, name: string) =>
    HAS_TEXT_BODY.includes(name) ? `${indent}?>${name.slice(2)}` : `${indent}#${name.slice(1)}`,
  );
}

class CellParser extends Parser {
  private readonly fromText: Parser;
  private readonly fromCode: Parser;

  constructor(php: LRLanguage) {
    super();
    this.fromText = php.parser;
    this.fromCode = php.parser.configure({ top: 'Program' });
  }

  createParse(
    input: Input,
    fragments: readonly TreeFragment[],
    ranges: readonly { from: number; to: number }[],
  ): PartialParse {
    const text = input.read(0, input.length);
    const parser = STARTS_OUTSIDE_CODE.test(text) ? this.fromText : this.fromCode;
    return parser.startParse(disguiseMagics(text), fragments, ranges);
  }
}

export function cellLanguage(php: LRLanguage): Language {
  return new Language(php.data, new CellParser(php), [], 'php');
}
