// An operand with the chain of `[]`, `->`, `::` and `()` that follows it.
import type { ClassReference, Expression, Located, MagicConstantName, Variable } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { readAnonymousClass, startsAnonymousClass } from './classes.ts';
import { readArguments, readArray } from './lists.ts';
import { readIdentifier, startsClassName, startsIdentifier, startsName, takeName } from './names.ts';
import { readOptionalExpression, readParenthesized, readUntil } from './operators.ts';
import { readInterpolated, readQuotedString } from './strings.ts';

const MAGIC_CONSTANTS = ['line', 'file', 'dir', 'function', 'class', 'method', 'trait', 'namespace', 'property'].map(
  (name) => `__${name}__`,
);
const HEADS = new Set([
  'Variable',
  '$',
  '(',
  '[',
  'array',
  'QuotedString',
  '"',
  'new',
  'static',
  'readonly',
  ...MAGIC_CONSTANTS,
]);
const VARIABLES = new Set(['variable', 'dim', 'property', 'staticProperty', 'call', 'methodCall', 'staticCall']);

export function startsChain(cursor: Cursor): boolean {
  return HEADS.has(cursor.kind) || startsName(cursor);
}

/** Whether the grammar calls this a variable. Calls count: it is the compiler that refuses to write to one. */
export function isVariable(expression: Expression): boolean {
  if (expression.kind === 'call' && expression.isConstruct) return false;
  return VARIABLES.has(expression.kind) && !expression.parenthesized;
}

export function readVariable(cursor: Cursor): Expression {
  if (cursor.is('new') && !cursor.has('bareNewDereferencing')) cursor.fail();
  return requireVariable(cursor, readChain(cursor));
}

export function requireVariable(cursor: Cursor, expression: Expression): Expression {
  if (isVariable(expression)) return expression;
  if (isBareNew(cursor, expression)) cursor.fail(['(']);
  return cursor.fail(dereferencers(cursor));
}

/** What PHP lists as expected where a chain should have gone on. */
export function dereferencers(cursor: Cursor): string[] {
  if (!cursor.has('uniformDereferencing')) return ['::'];
  return cursor.has('forgetsBraceOffsets') ? ['->', '?->', '['] : ['->', '?->', '{', '['];
}

export function readChain(cursor: Cursor): Expression {
  const first = cursor.token;
  return continueChain(cursor, first, readHead(cursor));
}

export function continueChain(cursor: Cursor, first: Located, head: Expression): Expression {
  let chain = head;
  while (canDereference(cursor, chain)) {
    if (cursor.is('(')) {
      chain = cursor.locate(
        { line: cursor.token.line, start: first.start, end: first.end },
        { kind: 'call', callee: chain, args: readArguments(cursor) },
      );
    } else if (cursor.is('::')) chain = readStaticMember(cursor, first, chain);
    else if (cursor.is('[') || cursor.is('{')) chain = readOffset(cursor, first, chain);
    else chain = readMember(cursor, first, chain, true);
  }
  return chain;
}

function isBareNew(cursor: Cursor, expression: Expression): boolean {
  return (
    expression.kind === 'new' &&
    !expression.parenthesized &&
    !expression.hasArgumentList &&
    cursor.has('bareNewDereferencing')
  );
}

function canDereference(cursor: Cursor, base: Expression): boolean {
  const { kind } = cursor;
  const isBrace = kind === '{' && !cursor.has('forgetsBraceOffsets');
  if (kind !== '[' && kind !== '->' && kind !== '(' && kind !== '::' && kind !== '?->' && !isBrace) return false;
  if (base.parenthesized) return true;
  const uniform = cursor.has('uniformDereferencing');
  switch (base.kind) {
    case 'new':
      return cursor.has('bareNewDereferencing') && !isBareNew(cursor, base);
    case 'interpolation':
      return uniform;
    case 'magicConstant':
      return uniform && kind !== '(' && kind !== '::';
    case 'constant':
    case 'classConstant':
    case 'className':
      return uniform || kind === '[';
    default:
      return true;
  }
}

function readHead(cursor: Cursor): Expression {
  const first = cursor.token;
  switch (cursor.kind) {
    case 'Variable':
    case '$':
      return readSimpleVariable(cursor);
    case '(':
      return Object.assign(readParenthesized(cursor), { parenthesized: true });
    case '[':
    case 'array':
      return readArray(cursor);
    case 'QuotedString':
      return readQuotedString(cursor);
    case '"':
      return readInterpolated(cursor);
    case 'new':
      return readNew(cursor);
  }
  if (MAGIC_CONSTANTS.includes(cursor.kind)) {
    return cursor.locate(first, { kind: 'magicConstant', name: cursor.next().kind.toUpperCase() as MagicConstantName });
  }
  if (!startsChain(cursor)) cursor.fail();
  const name = takeName(cursor);
  if (first.kind === 'readonly' || (cursor.is('(') && first.kind !== 'static')) {
    return cursor.locate(first, { kind: 'call', callee: name, args: readArguments(cursor) });
  }
  if (first.kind === 'static' || cursor.is('::')) return readStaticMember(cursor, first, name);
  return cursor.locate(first, { kind: 'constant', name });
}

export function readSimpleVariable(cursor: Cursor): Variable {
  const first = cursor.token;
  if (cursor.accept('Variable')) return cursor.locate(first, { kind: 'variable', name: first.text.slice(1) });
  cursor.expect('$', ['Variable', '$']);
  cursor.descend();
  const name = readComputedName(cursor, ['Variable', '{', '$']);
  cursor.ascend();
  return cursor.locate(first, { kind: 'variable', name });
}

/** `{expression}` or a variable. */
function readComputedName(cursor: Cursor, expected: string[]): Expression {
  if (cursor.accept('{')) return readUntil(cursor, '}');
  return startsSimpleVariable(cursor) ? readSimpleVariable(cursor) : cursor.fail(expected);
}

function startsSimpleVariable(cursor: Cursor): boolean {
  return cursor.is('Variable') || cursor.is('$');
}

function readPlainName(cursor: Cursor): Expression {
  return cursor.locate(cursor.token, { kind: 'string', value: readIdentifier(cursor) });
}

function readOffset(cursor: Cursor, first: Located, base: Expression): Expression {
  if (cursor.accept('[')) {
    const offset = readOptionalExpression(cursor);
    cursor.expect(']');
    return cursor.locate(first, { kind: 'dim', base, offset });
  }
  const offset = readComputedName(cursor, []);
  const subject = 'Array and string offset access syntax with curly braces';
  if (cursor.has('refusesBraceOffsets')) cursor.refuseOnceParsed(`${subject} is no longer supported`, first);
  else cursor.notice('deprecated', `${subject} is deprecated`, first.line);
  return cursor.locate(first, { kind: 'dim', base, offset });
}

export function readMember(cursor: Cursor, first: Located, base: Expression, mayCall: boolean): Expression {
  const nullsafe = cursor.next().kind === '?->';
  const name = cursor.is('Identifier')
    ? readPlainName(cursor)
    : readComputedName(cursor, ['Identifier', 'Variable', '{', '$']);
  if (mayCall && cursor.is('(')) {
    return cursor.locate(first, { kind: 'methodCall', base, name, args: readArguments(cursor), nullsafe });
  }
  return cursor.locate(first, { kind: 'property', base, name, nullsafe });
}

function readStaticMember(cursor: Cursor, first: Located, owner: ClassReference): Expression {
  cursor.expect('::');
  const { kind } = cursor;
  const name = startsIdentifier(cursor) ? readPlainName(cursor) : readComputedName(cursor, []);
  if (cursor.is('(') || (kind === '{' && !cursor.has('dynamicClassConstants'))) {
    return cursor.locate(first, { kind: 'staticCall', class: owner, name, args: readArguments(cursor) });
  }
  if (name.kind === 'variable' && kind !== '{') return staticProperty(cursor, first, owner, name);
  if (name.kind === 'string' && name.value.toLowerCase() === 'class') {
    return cursor.locate(first, { kind: 'className', class: owner });
  }
  return cursor.locate(first, { kind: 'classConstant', class: owner, name });
}

function staticProperty(cursor: Cursor, first: Located, owner: ClassReference, variable: Variable): Expression {
  const name: Expression =
    typeof variable.name === 'string'
      ? cursor.locate(variable, { kind: 'string', value: variable.name })
      : variable.name;
  return cursor.locate(first, { kind: 'staticProperty', class: owner, name });
}

/** The class after `new` or `instanceof`: a name, a chain without calls, or an expression in parentheses. */
export function readClassReference(cursor: Cursor, expected: string[] = []): ClassReference {
  const first = cursor.token;
  if (cursor.is('(') && cursor.has('classExpressions')) return readHead(cursor);
  if (!startsClassName(cursor) && !startsSimpleVariable(cursor)) cursor.fail(expected);
  let chain: ClassReference = startsClassName(cursor) ? takeName(cursor) : readSimpleVariable(cursor);
  for (;;) {
    if (cursor.accept('::')) chain = staticProperty(cursor, first, chain, readSimpleVariable(cursor));
    else if (chain.kind === 'name' || cursor.is('(') || !canDereference(cursor, chain)) return chain;
    else if (cursor.is('[') || cursor.is('{')) chain = readOffset(cursor, first, chain);
    else chain = readMember(cursor, first, chain, false);
  }
}

function readNew(cursor: Cursor): Expression {
  const first = cursor.next();
  if (startsAnonymousClass(cursor)) {
    const { declaration, args } = readAnonymousClass(cursor);
    return cursor.locate(first, { kind: 'new', class: declaration, args, hasArgumentList: true });
  }
  const reference = readClassReference(cursor, cursor.has('anonymousClassModifiers') ? ['class'] : []);
  const hasArgumentList = cursor.is('(');
  return cursor.locate(first, {
    kind: 'new',
    class: reference,
    args: hasArgumentList ? readArguments(cursor) : [],
    hasArgumentList,
  });
}
