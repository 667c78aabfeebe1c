// The wording of "syntax error, unexpected ...", as PHP's parser has it (zend_yytnamerr).
import stockTokens from 'php-parser/src/tokens.js';
import type { Lexer, Token } from './lexer.ts';
import { numberValue } from './literals.ts';

/** For each kind of token whose text varies: what PHP 8 calls it, and its constant, which PHP 7 prints. */
const CLASSES: Record<string, [string, string] | undefined> = {
  Identifier: ['identifier', 'T_STRING'],
  QualifiedName: ['namespaced name', 'T_STRING'],
  FullyQualifiedName: ['fully qualified name', 'T_NS_SEPARATOR'],
  RelativeName: ['namespace-relative name', 'T_NAMESPACE'],
  Variable: ['variable', 'T_VARIABLE'],
  Integer: ['integer', 'T_LNUMBER'],
  Float: ['floating-point number', 'T_DNUMBER'],
  QuotedString: ['quoted string', 'T_CONSTANT_ENCAPSED_STRING'],
  OpenString: ['string content', 'T_ENCAPSED_AND_WHITESPACE'],
  StringContent: ['string content', 'T_ENCAPSED_AND_WHITESPACE'],
  VariableName: ['variable name', 'T_STRING_VARNAME'],
  OffsetNumber: ['number', 'T_NUM_STRING'],
  HeredocStart: ['heredoc start', 'T_START_HEREDOC'],
  HeredocEnd: ['heredoc end', 'T_END_HEREDOC'],
  InlineHtml: ['T_INLINE_HTML', 'T_INLINE_HTML'],
  BadCharacter: ['character', 'T_BAD_CHARACTER'],
};
const SHOWN_LENGTH = 30;

/** `expected` holds the kinds of token that PHP's message lists: all that could follow, if there are at most four. */
export function unexpectedMessage(token: Token, expected: readonly string[], lexer: Lexer): string {
  const plain = lexer.has('plainTokenNames');
  const found =
    token.kind === 'End' ? 'end of file' : plain ? describe(token, lexer) : describeWithConstant(token, lexer);
  // PHP lists tokens in the order of their numbers, and in PHP 7 the comma comes after the other punctuation.
  const ordered = plain ? expected : expected.toSorted((a, b) => Number(a === ',') - Number(b === ','));
  const wanted = ordered.map((kind) =>
    kind === 'End' ? 'end of file' : plain ? label(kind, lexer) : labelWithConstant(kind, lexer),
  );
  return `syntax error, unexpected ${found}${wanted.length > 0 ? `, expecting ${wanted.join(' or ')}` : ''}`;
}

function label(kind: string, lexer: Lexer): string {
  if (kind === 'Ampersand') return lexer.has('namesPlainAmpersand') ? 'token "&"' : 'amp';
  if (kind === '(float)' && !lexer.has('floatCastName')) return '"(double)"';
  const spelling = kind.endsWith('__') ? kind.toUpperCase() : kind.replace('&$', '&');
  return CLASSES[kind]?.[0] ?? `"${spelling}"`;
}

function describe({ kind, text }: Token, lexer: Lexer): string {
  if (kind === 'Integer' && numberValue(text, false).kind === 'float') return `${label('Float', lexer)} "${text}"`;
  if (kind === '"') return 'double-quote mark';
  if (CLASSES[kind] === undefined) return `token ${label(kind, lexer)}`;
  if (kind === 'BadCharacter') return `character 0x${text.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  const quoting = kind === 'QuotedString' ? { '"': 'double-', "'": 'single-' }[text[0]] : undefined;
  const content = text.split('\n', 1)[0].replace(/^['"]|['"]$/g, '');
  const shown = content.length > SHOWN_LENGTH + 3 ? `${content.slice(0, SHOWN_LENGTH)}...` : content;
  return `${quoting ?? ''}${label(kind, lexer)} "${shown}"`;
}

function constantOf(kind: string, lexer: Lexer): string | undefined {
  if (kind === '::') return 'T_PAAMAYIM_NEKUDOTAYIM';
  const id = lexer.stockId(kind);
  return CLASSES[kind]?.[1] ?? (id === undefined ? undefined : stockTokens.values[id]);
}

function labelWithConstant(kind: string, lexer: Lexer): string {
  const constant = constantOf(kind, lexer);
  return constant === undefined ? `'${kind[0]}'` : `${CLASSES[kind]?.[0] ?? kind} (${constant})`;
}

function describeWithConstant({ kind, text }: Token, lexer: Lexer): string {
  const constant = constantOf(kind, lexer);
  return `'${text.split('\n', 1)[0].slice(0, SHOWN_LENGTH)}'${constant === undefined ? '' : ` (${constant})`}`;
}
