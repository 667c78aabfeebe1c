// The engine's own tokens, as PHP's tokenizer presents them.
import { raiseAt } from '../../runtime/include.ts';
import { iniBool } from '../../runtime/ini.ts';
import { request } from '../../runtime/request.ts';
import { openLexer } from '../../syntax/lexer.ts';
import { parse, type ParseOptions } from '../../syntax/parse.ts';
import { PhpSyntaxError } from '../../syntax/syntax-error.ts';
import { isTrivia, type Token } from '../../syntax/tokens.ts';
import { INT_MAX, parseBigInt } from '../../values/numbers.ts';
import { mapPaced, pace, paceGrowth, paceOver } from '../../values/pacing.ts';
import { idOfKind, isIgnorable, T } from './names.ts';
import { cutAsInVersion } from './versions.ts';

export const TOKEN_PARSE = 1;

export interface PhpToken {
  id: number;
  text: string;
  line: number;
  pos: number;
}

function idOf({ kind, text }: Token): number {
  if (kind === 'OpenComment' && /^\/\*\*\s/.test(text)) return T.DOC_COMMENT;
  const digits = kind === 'Integer' && text.length > 15 ? text.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o') : '0';
  return parseBigInt(digits) > INT_MAX ? T.DNUMBER : idOfKind(kind);
}

/** After `__halt_compiler` and the three tokens that end its statement, the rest is data. */
function endOfCode(tokens: Token[]): number {
  let at = tokens.findIndex(({ kind }) => kind === '__halt_compiler');
  for (let needed = 3; at >= 0 && ++at < tokens.length;) if (!isTrivia(tokens[at]) && --needed === 0) return at + 1;
  return tokens.length;
}

/** The parser makes a plain name of a keyword that names a member, a named argument or an alias. */
function demoteKeywords(tokens: PhpToken[]): void {
  const code = tokens.filter(({ id }) => !isIgnorable(id));
  code.forEach((token, at) => {
    pace();
    if (token.id < T.INCLUDE || token.id > T.NS_C) return;
    const [earlier, before, after] = [at - 2, at - 1, at + 1].map((index) => code[index]?.text.toLowerCase() ?? '');
    const isMethod = (before === 'function' || (before === '&' && earlier === 'function')) && after === '(';
    const isCase = before === 'case' && after === ';';
    const isArgument = (before === '(' || before === ',') && after === ':' && token.id !== T.DEFAULT;
    if (before === '::' || after === '=' || isMethod || isCase || isArgument) token.id = T.STRING;
  });
}

function checkSyntax(source: string, options: ParseOptions): void {
  try {
    parse(source, options);
  } catch (error) {
    if (!(error instanceof PhpSyntaxError)) throw error;
    throw raiseAt(error.fatal ? 'CompileError' : 'ParseError', error.message, '', error.line);
  }
}

export function scan(source: string, flags = 0): PhpToken[] {
  const options = { grammar: request.profile.grammar, shortOpenTag: iniBool('short_open_tag') };
  if (flags & TOKEN_PARSE) checkSyntax(source, options);
  const lexer = openLexer(source, options);
  const all: Token[] = [];
  for (let token = lexer.read(); token.kind !== 'End'; token = lexer.read()) {
    paceOver(token.text);
    paceGrowth(all.push(token));
  }
  const end = endOfCode(all);
  const tokens = mapPaced(cutAsInVersion(all.slice(0, end)), (token) => ({
    id: idOf(token),
    text: token.text,
    line: token.line,
    pos: token.start,
  }));
  if (end < all.length) {
    tokens.push({
      id: T.INLINE_HTML,
      text: source.slice(all[end].start),
      line: all[end - 1].line,
      pos: all[end].start,
    });
  }
  if (flags & TOKEN_PARSE) demoteKeywords(tokens);
  return tokens;
}
