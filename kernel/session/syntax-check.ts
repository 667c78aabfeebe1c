import { parse } from '../php/syntax/parse.ts';
import { PhpSyntaxError } from '../php/syntax/syntax-error.ts';
import { isTrivia, type Token, tokenize } from '../php/syntax/tokens.ts';

// The lexer takes anything above ASCII for a letter, so it reads Unicode text as it would the bytes, with offsets that
// fit the text.
function asLetters(text: string): string {
  return text.replace(/[\u0100-\uffff]/g, '\xff');
}

/** Why this Unicode code does not parse, or null if it does. */
export function syntaxErrorIn(code: string): PhpSyntaxError | null {
  try {
    parse(asLetters(code), { startInCode: true });
    return null;
  } catch (error) {
    if (error instanceof PhpSyntaxError) return error;
    throw error;
  }
}

/** The tokens of Unicode code, with whitespace and comments. */
export function allTokens(code: string): Token[] {
  return tokenize(asLetters(code), { startInCode: true }).map((token) => ({
    ...token,
    text: code.slice(token.start, token.end),
  }));
}

export function codeTokens(code: string): Token[] {
  return allTokens(code).filter((token) => !isTrivia(token));
}
