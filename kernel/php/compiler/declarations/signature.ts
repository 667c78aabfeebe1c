// A function's parameters and return type, with their checks (zend_compile_params), and then its body.
import { type ConstantExpression, type ParameterInfo, Signature } from '../../runtime/calls/function.ts';
import { joinedName } from '../../runtime/natives/argument-errors.ts';
import { request } from '../../runtime/request.ts';
import { isSuperglobal } from '../../runtime/symbols/superglobals.ts';
import {
  type PhpType,
  TYPE_MIXED,
  TYPE_NEVER,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_VOID,
  typeToString,
} from '../../runtime/types/type.ts';
import type { Closure, FunctionDeclaration, FunctionLike, Parameter } from '../../syntax/ast.ts';
import { typeName } from '../../values/type-names.ts';
import { compileConstantExpression } from '../constant-expression.ts';
import type { Context } from '../context.ts';
import { type BodyNode, compileBody, containsYield } from '../function-body.ts';
import { compileAttributes } from './attributes.ts';
import { deprecate, fail } from './errors.ts';
import { compileType, isValidDefault } from './types.ts';

const GENERATOR_SUPERTYPES = new Set(['traversable', 'iterator', 'generator']);

export interface SignatureOptions {
  kind: 'function' | 'method' | 'hook';
  isStatic?: boolean;
  /** Declares the property of a promoted parameter. Only a constructor has it. */
  promote?: (node: Parameter, parameter: ParameterInfo) => void;
}

/** How compile-time messages name the function. */
function functionLabel({ cls, fn }: Context): string {
  return joinedName(fn!.isClosure ? undefined : cls?.name, fn!.name);
}

function isPromoted(node: Parameter): boolean {
  return node.modifiers.length > 0 || node.hooks !== null;
}

function checkParameterName({ name, line }: Parameter, options: SignatureOptions, context: Context): void {
  const signature = context.fn!;
  if (isSuperglobal(name)) fail(`Cannot re-assign auto-global variable ${name}`, context, line);
  if (signature.params.some((earlier) => earlier.name === name)) {
    fail(`Redefinition of parameter $${name}`, context, line);
  }
  if (name === 'this') fail('Cannot use $this as parameter', context, line);
  if (signature.variadic !== null) fail('Only the last parameter can be variadic', context, line);
}

function compileDefault(node: Parameter, context: Context): ConstantExpression | null {
  if (node.default === null) return null;
  if (node.variadic) fail('Variadic parameter cannot have a default value', context, node.line);
  const isUnknown =
    context.unit.file === null && node.default.kind === 'constant' && node.default.name.text === 'UNKNOWN';
  return isUnknown ? null : compileConstantExpression(node.default, context, 'parameter', node.line);
}

function compileParameterType(node: Parameter, initial: ConstantExpression | null, context: Context): PhpType | null {
  if (node.type === null) return null;
  const { name, line } = node;
  const type = compileType(node.type, context, line);
  const value = initial?.folded;
  if (value === null && !(type.mask & TYPE_NULL) && !isPromoted(node)) {
    const advice = 'as nullable is deprecated, the explicit nullable type must be used instead';
    if (context.unit.file !== null) {
      deprecate(`${functionLabel(context)}(): Implicitly marking parameter $${name} ${advice}`, context, line);
    }
    type.mask |= TYPE_NULL;
  }
  if (type.mask & TYPE_VOID) fail('void cannot be used as a parameter type', context, line);
  if (type.mask & TYPE_NEVER) fail('never cannot be used as a parameter type', context, line);
  if (value !== undefined && context.unit.file !== null && !isValidDefault(type, value)) {
    fail(
      `Cannot use ${typeName(value)} as default value for parameter $${name} of type ${typeToString(type)}`,
      context,
      line,
    );
  }
  return type;
}

/** `Type $x = null` is the old way to write `?Type $x`, and no attempt to make it optional. */
function isImplicitlyNullable({ type }: Parameter, initial: ConstantExpression): boolean {
  if (type === null || initial.folded !== null) return false;
  if (!request.profile.deprecatesOptionalNullables) return true;
  if (type.kind === 'nullableType') return false;
  const members = type.kind === 'name' ? [type] : type.types;
  return !members.some((member) => member.kind === 'name' && /^(?:null|mixed)$/i.test(member.text));
}

function compileParameter(
  node: Parameter,
  laterRequired: Parameter | undefined,
  options: SignatureOptions,
  context: Context,
): ParameterInfo {
  const { name, byRef, variadic, docComment, line } = node;
  checkParameterName(node, options, context);
  const initial = compileDefault(node, context);
  if (initial !== null && laterRequired !== undefined && !isImplicitlyNullable(node, initial)) {
    const problem = `Optional parameter $${name} declared before required parameter $${laterRequired.name}`;
    deprecate(`${functionLabel(context)}(): ${problem} is implicitly treated as a required parameter`, context, line);
  }
  const type = compileParameterType(node, initial, context);
  const promoted = isPromoted(node);
  const attributes = compileAttributes(node.attributes, 'parameter', context, {
    line,
    alsoTarget: promoted ? 'property' : undefined,
  });
  const parameter = {
    name,
    type,
    byRef,
    variadic,
    default: laterRequired ? null : initial,
    promoted,
    attributes,
    docComment,
    line,
  };
  if (promoted && options.promote === undefined) {
    fail('Cannot declare promoted property outside a constructor', context, line);
  }
  if (promoted) options.promote!(node, parameter);
  return parameter;
}

export function compileParameters(nodes: Parameter[], options: SignatureOptions, context: Context): void {
  const signature = context.fn!;
  const required = nodes.findLastIndex((node) => node.default === null && !node.variadic) + 1;
  signature.requiredCount = required;
  nodes.forEach((node, position) => {
    signature.params.push(
      compileParameter(node, position < required ? nodes[required - 1] : undefined, options, context),
    );
  });
}

export function checkReturnByReference(context: Context): void {
  const { returnsRef, returnType, line } = context.fn!;
  if (returnsRef && returnType?.mask === TYPE_VOID) {
    deprecate(`${functionLabel(context)}(): Returning by reference from a void function is deprecated`, context, line);
  }
}

/** All but the parameters. The result is the context inside the function. */
export function beginSignature(
  node: Omit<FunctionLike, 'params'>,
  name: string,
  options: SignatureOptions,
  outer: Context,
): Context {
  const signature = new Signature(name);
  const { line, endLine, docComment, returnsRef } = node;
  Object.assign(signature, { file: outer.unit.file, line, endLine, docComment, returnsRef });
  signature.isClosure = 'kind' in node && node.kind === 'closure';
  const context = { ...outer, fn: signature };
  const misuse = (key: string): string | null =>
    key === 'nodiscard' && options.kind === 'hook' ? '#[\\NoDiscard] is not supported for property hooks' : null;
  signature.attributes = compileAttributes(
    node.attributes,
    options.kind === 'function' ? 'function' : 'method',
    context,
    { line, misuse },
  );
  if (node.returnType !== null) signature.returnType = compileType(node.returnType, context, line);
  const mask = signature.returnType?.mask ?? 0;
  checkReturnByReference(context);
  if (mask & (TYPE_VOID | TYPE_NEVER) && signature.attribute('nodiscard')) {
    const what = `${mask & TYPE_VOID ? 'void' : 'never returning'} ${outer.cls === null ? 'function' : 'method'}`;
    fail(`A ${what} does not return a value, but #[\\NoDiscard] requires a return value`, context, line);
  }
  return context;
}

function checkGeneratorType(context: Context): void {
  const { returnType: type, line } = context.fn!;
  if (type === null || type.mask === TYPE_MIXED || type.mask & TYPE_OBJECT) return;
  if (type.classes.some((members) => members.some(({ key }) => GENERATOR_SUPERTYPES.has(key)))) return;
  fail(`Generator return type must be a supertype of Generator, ${typeToString(type)} given`, context, line);
}

export function attachBody(node: BodyNode, params: Parameter[], context: Context): void {
  const signature = context.fn!;
  signature.isGenerator = containsYield(node.body, context);
  if (signature.isGenerator) checkGeneratorType(context);
  const effective = params.map((param, position) =>
    position < signature.requiredCount ? { ...param, default: null } : param,
  );
  signature.body = compileBody(node, effective, context);
}

export function compileFunction(node: FunctionDeclaration | Closure, name: string, outer: Context): Signature {
  const isClosure = node.kind === 'closure';
  const options: SignatureOptions = { kind: 'function', isStatic: isClosure && node.isStatic };
  const context = beginSignature(node, name, options, isClosure ? outer : { ...outer, cls: null, property: null });
  compileParameters(node.params, options, context);
  if (outer.unit.file !== null) attachBody(node, node.params, context);
  return context.fn!;
}
