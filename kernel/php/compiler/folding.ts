// Works out an expression at compile time, where that has no effect and cannot fail (zend_eval_const_expr).
import { uncounted } from '../heap/allocator.ts';
import { bitwiseNot, multiply, OPERATIONS } from '../runtime/operators/arithmetic.ts';
import { compare, identical } from '../runtime/operators/comparison.ts';
import { toBool, toFloat, toInt, toKey, toStr } from '../runtime/operators/conversions.ts';
import { request } from '../runtime/request.ts';
import { specialClass, unqualified } from '../runtime/symbols/names.ts';
import { coerce } from '../runtime/types/type-checks.ts';
import { library } from '../runtime/versions/library.ts';
import type { ArrayLiteral, BinaryOperator, CastType, Expression, ExpressionOf, Name } from '../syntax/ast.ts';
import { EMPTY_ARRAY, PhpArray } from '../values/array.ts';
import { interned, lowerCase } from '../values/bytes.ts';
import { literalKey } from '../values/keys.ts';
import { fitsInt } from '../values/numbers.ts';
import { CountedString, isString, type PhpString, releaseString, type Unboxed, unboxed } from '../values/strings.ts';
import { capacityFor, NO_TABLE } from '../values/table.ts';
import { valueName } from '../values/type-names.ts';
import {
  float,
  type HeldKey,
  isCounted,
  isFloat,
  isInt,
  isNumber,
  numberOf,
  type Ref,
  retain,
  type Value,
} from '../values/value.ts';
import { type Context, isScopeKnown } from './context.ts';
import { fail } from './declarations/errors.ts';

/** A string that is worked out at compile time is interned. */
type Folded = Unboxed<Value>;

const KEYWORD_CONSTANTS = new Map<string, Folded>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** The commonest of the kinds that need no closer look. */
const NEVER_FOLDED = new Set<Expression['kind']>(['variable', 'property', 'dim', 'call', 'methodCall', 'assign']);

/** An item of an array literal as Zend compiles it: its try at folding has settled each `?:` that it could. */
export function withoutDeadBranches(node: Expression, context: Context): Expression {
  if (node.kind === 'coalesce') return { ...node, left: withoutDeadBranches(node.left, context) };
  if (node.kind !== 'ternary') return node;
  const condition = truth(fold(node.condition, context));
  if (condition === undefined) return node;
  return withoutDeadBranches(condition ? (node.ifTrue ?? node.condition) : node.ifFalse, context);
}

/** Each level of an expression asks again, which would otherwise take quadratic time. */
const unfoldable = { shallow: new WeakSet<Expression>(), deep: new WeakSet<Expression>() };

class Folder {
  private readonly context: Context;
  private readonly foldsConstants: boolean;
  /** In an initializer, Zend also works out branches, offsets and casts. */
  private readonly reach: keyof typeof unfoldable;

  constructor(context: Context, foldsConstants: boolean, reach: keyof typeof unfoldable) {
    this.reach = reach;
    this.context = context;
    this.foldsConstants = foldsConstants;
  }

  fold(node: Expression): Folded | undefined {
    if (unfoldable[this.reach].has(node)) return undefined;
    const value = this.foldByKind(node);
    if (
      value === undefined &&
      (node.kind === 'binary' || node.kind === 'array' || node.kind === 'logical' || node.kind === 'dim')
    ) {
      unfoldable[this.reach].add(node);
    }
    return value;
  }

  private foldByKind(node: Expression): Folded | undefined {
    switch (node.kind) {
      case 'int':
      case 'string':
        return node.value;
      case 'float':
        return float(node.value);
      case 'constant':
        return this.constant(node.name);
      case 'magicConstant':
        return magicConstant(node, this.context);
      case 'className':
        return node.class.kind === 'name' ? className(node.class, this.context) : undefined;
      case 'classConstant':
        return this.foldsConstants ? ownConstant(node, this.context) : undefined;
      case 'array':
        return uncounted(() => this.array(node));
      case 'unary':
        return unary(node.operator, this.fold(node.operand));
      case 'binary': {
        const left = this.fold(node.left);
        const right = left === undefined ? undefined : this.fold(node.right);
        return right === undefined ? undefined : withoutRoots(() => binary(node.operator, left!, right));
      }
      case 'logical': {
        const left = truth(this.fold(node.left));
        return left === undefined || left === (node.operator === '||') ? left : truth(this.fold(node.right));
      }
      default:
        return this.reach === 'deep' ? this.foldInInitializer(node) : undefined;
    }
  }

  private foldInInitializer(node: Expression): Folded | undefined {
    switch (node.kind) {
      case 'coalesce': {
        const left = this.fold(node.left);
        return left === null ? this.fold(node.right) : left;
      }
      case 'ternary': {
        const condition = truth(this.fold(node.condition));
        return condition === undefined
          ? undefined
          : this.fold(condition ? (node.ifTrue ?? node.condition) : node.ifFalse);
      }
      case 'dim': {
        const base = this.fold(node.base);
        return node.offset === null || base === undefined ? undefined : element(base, this.fold(node.offset));
      }
      case 'cast':
        return request.profile.initializersTakeClosures ? cast(node.type, this.fold(node.operand)) : undefined;
      default:
        return undefined;
    }
  }

  private constant(name: Name): Folded | undefined {
    const resolved = this.context.unit.names.resolveConstant(name);
    const keyword = KEYWORD_CONSTANTS.get(
      lowerCase(resolved.fallback === null ? resolved.name : unqualified(resolved.name)),
    );
    if (keyword !== undefined) return keyword;
    if (name.form !== 'relative' && name.text === '__COMPILER_HALT_OFFSET__') {
      return this.context.unit.haltOffset ?? undefined;
    }
    const declared = this.foldsConstants ? library().constants.get(resolved.name) : undefined;
    return declared?.attributes === '' && typeof declared.value !== 'function' && !isCounted(declared.value)
      ? unboxed(declared.value)
      : undefined;
  }

  /** A key or a value of a constant array. Zend works these out as it does an initializer. */
  private member(node: Expression): Value | undefined {
    const value = (this.reach === 'deep' ? this : new Folder(this.context, this.foldsConstants, 'deep')).fold(node);
    return typeof value === 'string' && this.context.unit.file !== null ? uninterned(value, node) : value;
  }

  private array({ items, syntax, line }: ArrayLiteral): Folded | undefined {
    if (syntax === 'list') fail('Cannot use list() as standalone expression', this.context, line);
    const gap = items.indexOf(null);
    if (gap >= 0) fail('Cannot use empty array elements in arrays', this.context, items[gap - 1]?.line ?? line);
    if (items.some((item) => appends(item!.value))) fail('Cannot use [] for reading', this.context, line);
    const parts = items.map((item) => ({
      byRef: item!.byRef,
      spread: item!.spread,
      key: item!.key === null ? null : this.member(item!.key),
      hasKey: item!.key !== null,
      value: this.member(item!.value),
    }));
    if (parts.some(({ byRef, key, value }) => byRef || key === undefined || value === undefined)) return undefined;
    if (parts.length === 0) return retain(EMPTY_ARRAY);
    const array = new PhpArray([], NO_TABLE, capacityFor(parts.length));
    for (const { spread, key, hasKey, value } of parts) {
      if (spread) {
        if (!(value instanceof PhpArray)) {
          fail(`Only arrays and Traversables can be unpacked, ${valueName(value)} given`, this.context, line);
        }
        for (const [name, slot] of value.heldSlots()) {
          if (isString(name) && !request.profile.unpacksStringKeys) {
            fail('Cannot unpack array with string keys', this.context, line);
          }
          if (slot instanceof PhpArray) carriedOver.add(slot);
          if (isString(name)) moveInto(array, name, slot);
          else if (array.append(slot) < 0) return undefined;
        }
      } else if (!hasKey) {
        if (array.append(value!) < 0) return undefined;
      } else {
        if (key instanceof PhpArray) fail('Illegal offset type', this.context, line);
        if (key === null || (isNumber(key) && !Number.isSafeInteger(numberOf(key)) && !isInt(key))) return undefined;
        moveInto(array, toKey(key!), value!);
      }
    }
    return array;
  }
}

/**
 * Zend interns a string that an instruction uses, but not one inside a constant array or the first value of a `static`
 * variable. The result is owned. It belongs to the source, and may simply be dropped.
 */
export function uninterned(text: string, node: Expression): PhpString {
  if (node.kind !== 'string' && node.kind !== 'binary') return text;
  // The lexer interns a single byte, unless it is written as an escape.
  const isEscape = node.kind === 'string' && node.end - node.start === '"\n"'.length;
  return text.length > 1 || isEscape ? new CountedString(interned(text)) : text;
}

/** Takes over the counts of the key and of the slot. */
function moveInto(array: PhpArray, key: HeldKey, slot: Value | Ref): void {
  array.exchange(key instanceof CountedString ? key : literalKey(key), slot);
  if (key instanceof CountedString) key.rc--;
}

function appends(node: Expression): boolean {
  return node.kind === 'dim' && (node.offset === null || appends(node.base));
}

/** Takes an operator's owned result. */
function asLiteral(result: Value): Folded {
  if (result instanceof CountedString) releaseString(result);
  return unboxed(result);
}

function truth(value: Folded | undefined): boolean | undefined {
  return value === undefined || Number.isNaN(value) ? undefined : toBool(value);
}

function unary(operator: string, operand: Folded | undefined): Folded | undefined {
  if (operator === '!') return truth(operand) === undefined ? undefined : !truth(operand);
  if (operator === '~') {
    return isInt(operand) || typeof operand === 'string' ? asLiteral(bitwiseNot(operand)) : undefined;
  }
  return isNumber(operand) ? multiply(operand, operator === '-' ? -1 : 1) : undefined;
}

function element(base: Folded, offset: Folded | undefined): Folded | undefined {
  if (typeof base === 'string') return isInt(offset) ? base[Number(offset)] : undefined;
  return base instanceof PhpArray && (isInt(offset) || typeof offset === 'string')
    ? unboxed(base.get(toKey(offset)))
    : undefined;
}

function cast(type: CastType, operand: Folded | undefined): Folded | undefined {
  if (type === 'bool') return truth(operand);
  if (operand === undefined || operand instanceof PhpArray) return undefined;
  if (type === 'float') return float(toFloat(operand));
  if (isFloat(operand)) return type === 'int' && fitsInt(toFloat(operand)) ? toInt(operand) : undefined;
  return type === 'int' ? toInt(operand) : type === 'string' ? toStr(operand) : undefined;
}

function isSafe(operator: string, left: Folded, right: Folded): boolean {
  if (operator === '.') {
    return !(left instanceof PhpArray || right instanceof PhpArray);
  }
  if (typeof left === 'string' && typeof right === 'string') return ['&', '|', '^'].includes(operator);
  if (!isNumber(left) || !isNumber(right)) return false;
  if (operator === '+' || operator === '-' || operator === '*') return true;
  if (operator === '/' || operator === '**') return numberOf(operator === '/' ? right : left) !== 0;
  return isInt(left) && isInt(right) && (operator === '%' ? right !== 0 : operator.length === 1 || right >= 0);
}

/** Arrays that a folded `+` or `...` took from an operand. Zend frees that, which puts these in the root buffer. */
export const carriedOver = new WeakSet<PhpArray>();

/** Takes over the counts of the operands' elements. */
function union(left: PhpArray, right: PhpArray): PhpArray {
  const result = new PhpArray();
  for (const [key, slot] of [...left.heldSlots(), ...right.heldSlots()]) {
    if (!result.has(key)) moveInto(result, key, slot);
  }
  for (const slot of result.values) if (slot instanceof PhpArray) carriedOver.add(slot);
  return result;
}

/** Comparing two arrays would make them possible roots, and these are about to be dropped. */
function withoutRoots<Result>(body: () => Result): Result {
  const { roots } = request;
  const wasProtected = roots.protected;
  roots.protected = true;
  try {
    return body();
  } finally {
    roots.protected = wasProtected;
  }
}

function binary(operator: BinaryOperator, left: Folded, right: Folded): Folded | undefined {
  if (Number.isNaN(left) || Number.isNaN(right)) return undefined;
  if (operator === '+' && left instanceof PhpArray && right instanceof PhpArray) {
    return uncounted(() => union(left, right));
  }
  switch (operator) {
    case '===':
    case '!==':
      return identical(left, right) === (operator === '===');
    case '==':
    case '!=':
      return (compare(left, right) === 0) === (operator === '==');
    case '<':
      return compare(left, right) < 0;
    case '<=':
      return compare(left, right) <= 0;
    case '>':
      return compare(right, left) < 0;
    case '>=':
      return compare(right, left) <= 0;
    case '<=>':
      return compare(left, right);
    case 'xor':
      return toBool(left) !== toBool(right);
    default:
      if (!isSafe(operator, left, right)) return undefined;
      return operator === '.' ? toStr(left) + toStr(right) : asLiteral(OPERATIONS[operator](left, right));
  }
}

function className(name: Name, context: Context): string | undefined {
  const special = name.form === 'unqualified' ? specialClass(name.text) : null;
  if (special === null) return context.unit.names.resolveClass(name);
  if (special === 'static' || !isScopeKnown(context)) return undefined;
  return (special === 'self' ? context.cls?.name : context.cls?.parentName) ?? undefined;
}

/** A scalar that the enclosing class has already declared (zend_try_ct_eval_class_const). */
function ownConstant({ class: owner, name }: ExpressionOf<'classConstant'>, context: Context): Folded | undefined {
  const { cls } = context;
  if (cls === null || cls.kind === 'trait' || owner.kind !== 'name' || name.kind !== 'string') return undefined;
  const constant =
    lowerCase(className(owner, context) ?? '') === lowerCase(cls.name) ? cls.constants.get(name.value) : undefined;
  if (constant === undefined || constant.isEnumCase || constant.attributes.length > 0) return undefined;
  const value = constant.initializer!.folded;
  if (value === undefined || isCounted(value)) return undefined;
  return constant.type === null ? value : unboxed(coerce(constant.type, value, true, null));
}

/** `__LINE__` and its kin. Undefined if only the running code can tell (zend_try_ct_eval_magic_const). */
function magicConstant({ name, line }: ExpressionOf<'magicConstant'>, context: Context): Folded | undefined {
  const { unit, cls, fn, property } = context;
  switch (name) {
    case '__LINE__':
      return line;
    case '__FILE__':
      return unit.file;
    case '__DIR__':
      return unit.directory;
    case '__NAMESPACE__':
      return unit.names.namespace;
    case '__FUNCTION__':
      return fn?.name ?? '';
    case '__METHOD__':
      return fn === null ? '' : cls === null || fn.isClosure ? fn.name : `${cls.name}::${fn.name}`;
    case '__TRAIT__':
      return cls?.kind === 'trait' ? cls.name : '';
    case '__PROPERTY__':
      return fn?.isClosure ? '' : (property ?? '');
    case '__CLASS__':
      return isScopeKnown(context) ? (cls?.name ?? '') : undefined;
  }
}

/** An owned value, or undefined. An array takes no memory until `adoptLiteral`, so it may simply be dropped. */
export function fold(node: Expression, context: Context): Folded | undefined {
  if (node.kind === 'string' || node.kind === 'int') return node.value;
  return NEVER_FOLDED.has(node.kind) ? undefined : new Folder(context, true, 'shallow').fold(node);
}

/** A parameter's default keeps its constants, for Reflection to name. */
export function foldInitializer(node: Expression, context: Context, foldsConstants: boolean): Folded | undefined {
  return new Folder(context, foldsConstants, 'deep').fold(node);
}
