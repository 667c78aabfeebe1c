// `.`, `(string)` and interpolation. runtime/operators/concatenation.ts has the rules for which string they give.
import type { Expression } from '../../syntax/ast.ts';
import { synced } from '../code/control.ts';
import { js, type Js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { Borrowed, constantOf, isStringType, type Operand, peek, read, Temp } from '../code/operands.ts';
import { RESULT, RIGHT } from '../code/registers.ts';
import { all, any, assign, type Condition, setting } from '../code/syntax.ts';
import { holdsText, isSet } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileExpression } from './expression.ts';

/** Zend makes a literal int a string as it compiles. */
function asText(c: FunctionCompiler, operand: Operand): Operand {
  const value = constantOf(operand);
  return Number.isSafeInteger(value) ? c.constant(`${value as number}`) : operand;
}

export function compileConcat(c: FunctionCompiler, first: Operand, second: Operand): Operand {
  const [left, right] = [asText(c, first), asText(c, second)];
  const isEmpty = (operand: Operand): boolean => ['', null, false].includes(constantOf(operand) as null);
  const isTemporary = left instanceof Temp;
  const operation = { opcode: 'CONCAT', operands: [left, right], type: 'string', owned: true } as const;
  if (isEmpty(left) || isEmpty(right)) {
    return c.operation({ ...operation, general: () => rt.concatEmptyLiteral(read(isEmpty(left) ? right : left)) });
  }
  return c.operation({
    ...operation,
    general: () => (isTemporary ? rt.concatTemporary : rt.concat)(read(left), read(right)),
    fastPath: () => isSet(assign(RESULT, synced(rt.concatSimple(peek(left), peek(right), isTemporary)))),
  });
}

export function castToString(c: FunctionCompiler, operand: Operand): Operand {
  if (isStringType(operand.type)) return operand;
  return c.operation({
    opcode: 'CAST',
    operands: [operand],
    type: 'string',
    general: () => rt.toPhpString(read(operand)),
    owned: true,
    exact: (optimizer) =>
      isStringType(optimizer.typeOf(operand)) ? new Borrowed(peek(operand), optimizer.view(operand).type) : null,
  });
}

/** A condition that the part is a string or a small int. It leaves its text in `right`. */
function isSimplePart(part: Operand, isInRope = true): Condition {
  const digits = all(rt.isSafe(RIGHT), setting(RIGHT, isInRope ? rt.ropeDigits(RIGHT) : js`'' + right`));
  return all(setting(RIGHT, peek(part)), any(holdsText(RIGHT), digits));
}

/** The operand's text, for the engine's own use: no string is made. */
export function toText(c: FunctionCompiler, operand: Operand, isInRope = false): Operand {
  if (operand.type === 'interned') return operand;
  return c.operation({
    opcode: 'CAST',
    operands: [operand],
    type: 'interned',
    general: () => (isInRope ? rt.ropeText : rt.toStr)(read(operand)),
    fastPath: () => all(isSimplePart(operand, isInRope), setting(RESULT, RIGHT)),
  });
}

function addToRope(c: FunctionCompiler, text: Operand, part: Operand, isLast: boolean): Operand {
  const finished = (joined: Js): Js => (isLast ? rt.finishRope(joined) : joined);
  return c.operation({
    opcode: isLast ? 'ROPE_END' : 'ROPE_ADD',
    operands: [text, part],
    type: isLast ? 'string' : 'interned',
    general: () => finished(rt.extendRope(peek(text), read(part))),
    owned: true,
    fastPath: () => {
      const joined = js`${peek(text)} + right`;
      return all(isSimplePart(part), setting(RESULT, isLast ? synced(finished(joined)) : joined));
    },
  });
}

/**
 * One part is a cast, and two are a concatenation. Of more, each becomes text as soon as it is evaluated, and the
 * result is always a new string (zend_compile_rope_finalize).
 */
export function joinParts<Piece>(c: FunctionCompiler, parts: Piece[], compile: (part: Piece) => Operand): Operand {
  if (parts.length === 0) return c.constant('');
  const first = compile(parts[0]);
  if (parts.length === 1) return castToString(c, first);
  if (parts.length === 2) return compileConcat(c, first, compile(parts[1]));
  let text = toText(c, first, true);
  for (let at = 1; at < parts.length; at++) text = addToRope(c, text, compile(parts[at]), at === parts.length - 1);
  return text;
}

export function compileInterpolation(c: FunctionCompiler, parts: Expression[]): Operand {
  const filled = parts.filter((part) => part.kind !== 'string' || part.value !== '');
  return joinParts(c, filled, (part) => compileExpression(c, part));
}
