// Expressions, by precedence climbing over the table at the top of zend_language_parser.y.
import type {
  BinaryOperator,
  CastType,
  CompoundOperator,
  Expression,
  ExpressionOf,
  IncludeType,
  Located,
} from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { readAtom, readCloneCall, startsAtom } from './atoms.ts';
import { isVariable, readChain, readClassReference, readVariable, startsChain } from './chains.ts';

/** From the loosest binding to the tightest. */
const LEVELS = [
  ['throw'],
  ['fn'],
  ['include', 'include_once', 'require', 'require_once'],
  ['or'],
  ['xor'],
  ['and'],
  ['print'],
  ['yield'],
  ['yield from'],
  ['='],
  ['?'],
  ['??'],
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&', '&$'],
  ['==', '!=', '===', '!==', '<=>'],
  ['<', '<=', '>', '>='],
  ['|>'],
  ['.'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
  ['!'],
  ['instanceof'],
  ['~', '@', '(int)', '(float)', '(string)', '(bool)', '(array)', '(object)', '(unset)'],
  ['**'],
  ['clone'],
];
const LEVEL = Object.fromEntries(LEVELS.flatMap((kinds, index) => kinds.map((kind) => [kind, index + 1])));
const PREFIX_ONLY = ['throw', 'include', 'print', 'yield', 'yield from', '!', '~', 'clone'].flatMap(
  (kind) => LEVELS[LEVEL[kind] - 1],
);
const PREFIX_LEVELS = new Map(PREFIX_ONLY.map((kind) => [kind, LEVEL[kind]])).set('+', LEVEL['~']).set('-', LEVEL['~']);
const INFIX_LEVELS = new Map(Object.entries(LEVEL).filter(([kind]) => ![...PREFIX_ONLY, 'fn', '='].includes(kind)));
const COMPOUND_ASSIGNMENTS = new Set(['+=', '-=', '*=', '/=', '%=', '**=', '.=', '<<=', '>>=', '&=', '|=', '^=']);

export function startsExpression(cursor: Cursor): boolean {
  return (
    prefixLevel(cursor) !== undefined || startsChain(cursor) || startsAtom(cursor) || cursor.is('++') || cursor.is('--')
  );
}

export function readOptionalExpression(cursor: Cursor): Expression | null {
  return startsExpression(cursor) ? readExpression(cursor) : null;
}

export function readExpression(cursor: Cursor): Expression {
  return readAbove(cursor, 0);
}

export function readArrowBody(cursor: Cursor): Expression {
  return readAbove(cursor, LEVEL.fn);
}

/** An expression up to the token that closes it. Any operator could follow too, so PHP's error lists nothing. */
export function readUntil(cursor: Cursor, closer: string): Expression {
  const expression = readExpression(cursor);
  cursor.expect(closer, []);
  return expression;
}

export function readParenthesized(cursor: Cursor): Expression {
  cursor.expect('(');
  return readUntil(cursor, ')');
}

/** Reads an expression whose operators all bind more tightly than `floor`. */
function readAbove(cursor: Cursor, floor: number): Expression {
  cursor.descend();
  const first = cursor.token;
  const expression = continueExpression(cursor, first, readOperand(cursor), floor);
  cursor.ascend();
  return expression;
}

/** Reads the infix operators after an operand that began at `first`. */
export function continueExpression(cursor: Cursor, first: Located, operand: Expression, floor = 0): Expression {
  let left = operand;
  for (let level = infixLevel(cursor); level > floor; level = infixLevel(cursor)) {
    left = readInfix(cursor, first, left, level);
    const chains = level !== LEVEL['=='] && level !== LEVEL['<'];
    if (!chains && infixLevel(cursor) === level) cursor.fail();
  }
  return left;
}

function infixLevel(cursor: Cursor): number {
  if (cursor.is('.') && !cursor.has('concatBelowShift')) return LEVEL['+'];
  return INFIX_LEVELS.get(cursor.kind) ?? 0;
}

function prefixLevel(cursor: Cursor): number | undefined {
  return cursor.is('throw') && !cursor.has('throwExpression') ? undefined : PREFIX_LEVELS.get(cursor.kind);
}

function readInfix(cursor: Cursor, first: Located, left: Expression, level: number): Expression {
  const { kind } = cursor.next();
  if (kind === 'instanceof') return cursor.locate(first, { kind, operand: left, class: readClassReference(cursor) });
  if (kind === '?') {
    const ifTrue = cursor.accept(':') ? null : readUntil(cursor, ':');
    return cursor.locate(first, { kind: 'ternary', condition: left, ifTrue, ifFalse: readAbove(cursor, level) });
  }
  const right = readAbove(cursor, kind === '??' || kind === '**' ? level - 1 : level);
  switch (kind) {
    case '??':
      return cursor.locate(first, { kind: 'coalesce', left, right });
    case '|>':
      return cursor.locate(first, { kind: 'pipe', left, right });
    case '&&':
    case 'and':
      return cursor.locate(first, { kind: 'logical', operator: '&&', left, right });
    case '||':
    case 'or':
      return cursor.locate(first, { kind: 'logical', operator: '||', left, right });
    default:
      if (kind === '.' && isJoinable(left) && isJoinable(right) && cursor.has('joinsLiterals')) {
        return cursor.locate(first, { kind: 'string', value: `${left.value}${right.value}` });
      }
      if (!cursor.has('concatBelowShift')) warnOfConcatPrecedence(cursor, kind, left, right);
      return cursor.locate(first, {
        kind: 'binary',
        operator: (kind === '&$' ? '&' : kind) as BinaryOperator,
        left,
        right,
      });
  }
}

/**
 * Joins two literals while parsing, as Zend does (zend_ast_create_concat_op). A float is left to the compiler, since
 * its text depends on the `precision` setting.
 */
function isJoinable(operand: Expression): operand is ExpressionOf<'string' | 'int'> {
  return operand.kind === 'string' || operand.kind === 'int';
}

function warnOfConcatPrecedence(cursor: Cursor, operator: string, left: Expression, right: Expression): void {
  const isBareConcat = (side: Expression): boolean =>
    side.kind === 'binary' && side.operator === '.' && !side.parenthesized;
  const sum = (operator === '+' || operator === '-') && isBareConcat(left);
  const shift = (operator === '<<' || operator === '>>') && (isBareConcat(left) || isBareConcat(right));
  if (!sum && !shift) return;
  const [both, winners] = sum ? ["'+'/'-'", "'+'/'-'"] : ["'>>'/'<<'", "'<<'/'>>'"];
  const subject = `The behavior of unparenthesized expressions containing both '.' and ${both}`;
  cursor.notice('deprecated', `${subject} will change in PHP 8: ${winners} will take a higher precedence`, left.line);
}

function readOperand(cursor: Cursor): Expression {
  const first = cursor.token;
  const level = prefixLevel(cursor);
  if (level !== undefined) return readPrefixed(cursor, level);
  if (cursor.accept('++') || cursor.accept('--')) {
    return cursor.locate(first, {
      kind: 'incDec',
      operator: first.kind as '++' | '--',
      prefix: true,
      target: readVariable(cursor),
    });
  }
  return readAssignment(cursor, first, startsAtom(cursor) ? readAtom(cursor) : readChain(cursor));
}

function readPrefixed(cursor: Cursor, level: number): Expression {
  const first = cursor.next();
  const { kind } = first;
  if (kind === 'yield') return readYield(cursor, first);
  if (kind === 'clone' && cursor.is('(') && cursor.has('cloneFunction')) return readCloneCall(cursor, first);
  const operand = readAbove(cursor, level);
  switch (kind) {
    case '!':
    case '~':
    case '+':
    case '-':
      return cursor.locate(first, { kind: 'unary', operator: kind, operand });
    case 'clone':
    case 'print':
    case 'throw':
      return cursor.locate(first, { kind, operand });
    case '@':
      return cursor.locate(first, { kind: 'silence', operand });
    case 'yield from':
      return cursor.locate(first, { kind: 'yieldFrom', operand });
    default:
      if (kind.startsWith('(')) {
        return cursor.locate(first, { kind: 'cast', type: kind.slice(1, -1) as CastType, operand });
      }
      return cursor.locate(first, { kind: 'include', type: kind as IncludeType, operand });
  }
}

function readYield(cursor: Cursor, first: Located): Expression {
  const head = startsExpression(cursor) ? readAbove(cursor, LEVEL.yield) : null;
  if (head === null || !cursor.accept('=>')) return cursor.locate(first, { kind: 'yield', key: null, value: head });
  return cursor.locate(first, { kind: 'yield', key: head, value: readAbove(cursor, LEVEL.yield) });
}

/** An assignment takes the variable just before it, whatever the operators to its left: `!$a = 1` is `!($a = 1)`. */
export function readAssignment(cursor: Cursor, first: Located, target: Expression): Expression {
  const { kind } = cursor;
  if (
    target.kind === 'array' &&
    target.syntax !== 'long' &&
    !target.parenthesized &&
    (kind === '=' || target.syntax === 'list')
  ) {
    cursor.expect('=');
    return cursor.locate(first, { kind: 'assign', target, value: readAbove(cursor, LEVEL['=']) });
  }
  if (!isVariable(target)) return target;
  if (kind === '++' || kind === '--') {
    cursor.next();
    return cursor.locate(first, { kind: 'incDec', operator: kind, prefix: false, target });
  }
  if (kind !== '=' && kind !== '??=' && !COMPOUND_ASSIGNMENTS.has(kind)) return target;
  cursor.next();
  if (kind === '=' && cursor.acceptAmpersand()) {
    return cursor.locate(first, { kind: 'assignRef', target, source: readVariable(cursor) });
  }
  const value = readAbove(cursor, LEVEL['=']);
  if (kind === '=') return cursor.locate(first, { kind: 'assign', target, value });
  if (kind === '??=') return cursor.locate(first, { kind: 'assignCoalesce', target, value });
  return cursor.locate(first, { kind: 'assignOp', operator: kind.slice(0, -1) as CompoundOperator, target, value });
}
