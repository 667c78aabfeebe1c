import { openLexer, type SourceOptions, type Token } from './lexer.ts';

export type { Token };

const TRIVIA = new Set(['Whitespace', 'Comment', 'DocComment', 'OpenComment', 'OpenTag']);

/** Every token of `source`, whitespace and comments too, so that their texts add up to it. No input makes it throw. */
export function tokenize(source: string, options: SourceOptions = {}): Token[] {
  const lexer = openLexer(source, options);
  const tokens: Token[] = [];
  for (let token = lexer.read(); token.kind !== 'End'; token = lexer.read()) tokens.push(token);
  return tokens;
}

/** Whether the grammar passes over this token. */
export function isTrivia(token: Token): boolean {
  return TRIVIA.has(token.kind);
}
