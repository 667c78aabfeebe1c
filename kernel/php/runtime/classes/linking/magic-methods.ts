// The shapes that magic methods must have (zend_check_magic_method_implementation).
import { lowerCase } from '../../../values/bytes.ts';
import { compileError, compileWarning, E_WARNING } from '../../errors/diagnostics.ts';
import { request } from '../../request.ts';
import {
  type PhpType,
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_NEVER,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_STATIC,
  TYPE_STRING,
  TYPE_VOID,
  typeToString,
} from '../../types/type.ts';
import type { MethodTemplate } from '../class-template.ts';

interface Shape {
  /** The type that each parameter must admit, or 0 for any. Absent when the count is free. */
  params?: number[];
  isStatic?: true;
  mayBeHidden?: true;
  /** 0 forbids a return type. */
  returns?: number;
}

const SHAPES = new Map<string, Shape>(
  Object.entries({
    __construct: { mayBeHidden: true, returns: 0 },
    __destruct: { params: [], mayBeHidden: true, returns: 0 },
    __clone: { params: [], mayBeHidden: true, returns: TYPE_VOID },
    __get: { params: [TYPE_STRING] },
    __set: { params: [TYPE_STRING, 0], returns: TYPE_VOID },
    __unset: { params: [TYPE_STRING], returns: TYPE_VOID },
    __isset: { params: [TYPE_STRING], returns: TYPE_BOOL },
    __call: { params: [TYPE_STRING, TYPE_ARRAY] },
    __callstatic: { params: [TYPE_STRING, TYPE_ARRAY], isStatic: true },
    __tostring: { params: [], returns: TYPE_STRING },
    __debuginfo: { params: [], returns: TYPE_ARRAY | TYPE_NULL },
    __serialize: { params: [], returns: TYPE_ARRAY },
    __unserialize: { params: [TYPE_ARRAY], returns: TYPE_VOID },
    __set_state: { params: [TYPE_ARRAY], isStatic: true, returns: TYPE_OBJECT },
    __invoke: {},
    __sleep: { params: [], returns: TYPE_ARRAY },
    __wakeup: { params: [], returns: TYPE_VOID },
  } satisfies Record<string, Shape>),
);

function maskName(mask: number): string {
  return typeToString({ mask, classes: [] });
}

function returnTypeFits({ mask, classes }: PhpType, allowed: number): boolean {
  if (mask & TYPE_NEVER) return true;
  const namesClass = classes.length > 0 || (mask & TYPE_STATIC) !== 0;
  return (mask & ~allowed & ~TYPE_STATIC) === 0 && (!namesClass || allowed === TYPE_OBJECT);
}

function callProblem({ signature, isStatic }: MethodTemplate, shape: Shape): string | null {
  const count = shape.params?.length;
  if (count !== undefined && signature.fixedCount !== count) {
    return count === 0 ? 'cannot take arguments' : `must take exactly ${count} argument${count === 1 ? '' : 's'}`;
  }
  if (count !== undefined && signature.params.slice(0, count).some((param) => param.byRef)) {
    return 'cannot take arguments by reference';
  }
  if (isStatic === (shape.isStatic ?? false)) return null;
  return isStatic ? 'cannot be static' : 'must be static';
}

function typeProblem({ signature }: MethodTemplate, shape: Shape, label: string): string | null {
  for (const [position, mask] of (shape.params ?? []).entries()) {
    const { type, name } = signature.params[position];
    if (mask !== 0 && type !== null && !(type.mask & mask)) {
      return `${label}: Parameter #${position + 1} ($${name}) must be of type ${maskName(mask)} when declared`;
    }
  }
  if (shape.returns === 0 && signature.returnType !== null) return `Method ${label} cannot declare a return type`;
  if ((shape.returns === 0 || shape.returns === TYPE_VOID) && signature.attribute('nodiscard')) {
    return `Method ${label.slice(0, -2)} cannot be #[\\NoDiscard]`;
  }
  if (!shape.returns || signature.returnType === null || returnTypeFits(signature.returnType, shape.returns)) {
    return null;
  }
  return `${label}: Return type must be ${maskName(shape.returns)} when declared`;
}

export function checkMagicMethod(className: string, name: string, method: MethodTemplate): void {
  const shape = SHAPES.get(lowerCase(name));
  if (shape === undefined) return;
  const { file, line } = method.signature;
  const label = `${className}::${name}()`;
  const badCall = callProblem(method, shape);
  const isLoose = !request.profile.checksMagicSignatures;
  const onlyWarns = isLoose && !shape.mayBeHidden && badCall?.endsWith(' static');
  if (badCall !== null && !onlyWarns) throw compileError(`Method ${label} ${badCall}`, file, line);
  if (isLoose && shape.returns !== 0) {
    if (!shape.mayBeHidden && (onlyWarns || method.visibility !== 'public')) {
      const rule = `must have public visibility and ${shape.isStatic ? 'be' : 'cannot be'} static`;
      compileWarning(E_WARNING, `The magic method ${name}() ${rule}`, file, line);
    }
    return;
  }
  if (!shape.mayBeHidden && method.visibility !== 'public') {
    compileWarning(E_WARNING, `The magic method ${label} must have public visibility`, file, line);
  }
  const badType = typeProblem(method, shape, label);
  if (badType !== null) throw compileError(badType, file, line);
}
