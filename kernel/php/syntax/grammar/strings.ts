// String literals, heredocs and what can be interpolated in them.
import type { Expression, StringLiteral } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import type { Token } from '../lexer.ts';
import { dedent, MIXED_INDENTATION, offsetValue, shallowIndentation, unescape } from '../literals.ts';
import { dereferencers, readMember, readSimpleVariable, readVariable } from './chains.ts';
import { readUntil } from './operators.ts';

/** Literal text stays a token until the end of its string tells how to decode it. */
type Part = Expression | Token;

const PARTS = new Set(['StringContent', 'Variable', '${', '{$']);

function isText(part: Part): part is Token {
  return part.kind === 'StringContent';
}

function literal({ line, start, end }: Token, value: string): StringLiteral {
  return { kind: 'string', value, line, start, end };
}

export function readQuotedString(cursor: Cursor): Expression {
  const { token } = cursor;
  const quote = token.text[token.text.length - 1];
  const text = token.text.slice(token.text.indexOf(quote) + 1, -1);
  const value = quote === '"' ? unescape(text, quote, token, cursor) : text.replace(/\\([\\'])/g, '$1');
  return literal(cursor.next(), value);
}

/** A double-quoted string with variables in it, or a shell command. */
export function readInterpolated(cursor: Cursor): Expression {
  const first = cursor.next();
  const quote = first.kind;
  const parts = readParts(cursor).map((part) =>
    isText(part) ? literal(part, unescape(part.text, quote, part, cursor)) : part,
  );
  if (quote === '`') cursor.expect(quote);
  else if (parts.length === 0) cursor.fail(['Variable', 'StringContent', '${', '{$']);
  else cursor.expect(quote, parts.length === 1 && parts[0].kind === 'string' ? ['Variable', '${', '{$'] : []);
  return cursor.locate(first, { kind: quote === '`' ? 'shell' : 'interpolation', parts });
}

export function readHeredoc(cursor: Cursor): Expression {
  const first = cursor.next();
  const raw = readParts(cursor);
  const isPlain = raw.every(isText);
  if (!cursor.is('HeredocEnd')) cursor.fail(isPlain && raw.length === 1 ? ['Variable', 'HeredocEnd', '${', '{$'] : []);
  const indentation = cursor.token.text.replace(/[^ \t]+/, '');
  if (indentation.includes(' ') && indentation.includes('\t')) {
    cursor.refuse(MIXED_INDENTATION, raw.at(-1) ?? cursor.token);
  }
  if (indentation !== '' && raw.length > 0 && !isText(raw[0])) cursor.refuse(shallowIndentation(indentation), raw[0]);
  const isNowdoc = first.text.includes("'");
  const parts = raw.map((part, index) => {
    if (!isText(part)) return part;
    const text = dedent(part, indentation, index === 0, index === raw.length - 1, cursor);
    return literal(part, isNowdoc ? text : unescape(text, '', part, cursor));
  });
  cursor.next();
  if (!isPlain) return cursor.locate(first, { kind: 'interpolation', parts });
  return cursor.locate(
    { ...first, line: parts[0]?.line ?? first.line },
    { kind: 'string', value: parts[0]?.kind === 'string' ? parts[0].value : '' },
  );
}

function readParts(cursor: Cursor): Part[] {
  const parts: Part[] = [];
  while (PARTS.has(cursor.kind)) parts.push(cursor.is('StringContent') ? cursor.next() : readEmbedded(cursor));
  return parts;
}

function readEmbedded(cursor: Cursor): Expression {
  if (cursor.is('${')) return readDollarBrace(cursor);
  if (cursor.accept('{$')) {
    const variable = readVariable(cursor);
    cursor.expect('}', dereferencers(cursor));
    return variable;
  }
  const base = readSimpleVariable(cursor);
  if (cursor.is('->') || cursor.is('?->')) return readMember(cursor, base, base, false);
  if (!cursor.accept('[')) return base;
  const offset = readBareOffset(cursor);
  cursor.expect(']');
  return cursor.locate(base, { kind: 'dim', base, offset });
}

function readBareOffset(cursor: Cursor): Expression {
  const first = cursor.token;
  if (cursor.is('Variable')) return readSimpleVariable(cursor);
  if (cursor.accept('Identifier')) return literal(first, first.text);
  if (cursor.accept('-')) return cursor.locate(first, offsetValue(`-${cursor.expect('OffsetNumber').text}`));
  return cursor.locate(
    first,
    offsetValue(cursor.expect('OffsetNumber', ['-', 'Identifier', 'Variable', 'OffsetNumber']).text),
  );
}

function readDollarBrace(cursor: Cursor): Expression {
  const first = cursor.next();
  const isNamed = cursor.is('VariableName');
  if (!isNamed) return cursor.locate(first, { kind: 'variable', name: readUntil(cursor, '}'), isDollarBrace: true });
  const base: Expression = cursor.locate(first, { kind: 'variable', name: cursor.next().text, isDollarBrace: true });
  const offset = cursor.accept('[') ? readUntil(cursor, ']') : null;
  cursor.expect('}');
  return offset === null ? cursor.locate(first, base) : cursor.locate(first, { kind: 'dim', base, offset });
}
