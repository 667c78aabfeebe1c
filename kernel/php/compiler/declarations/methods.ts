// Method declarations (zend_begin_method_decl).
import type { ParameterInfo } from '../../runtime/calls/function.ts';
import type { ClassTemplate } from '../../runtime/classes/class-template.ts';
import { checkMagicMethod } from '../../runtime/classes/linking/magic-methods.ts';
import { warnOfFinalPrivateMethod } from '../../runtime/classes/linking/methods.ts';
import { request } from '../../runtime/request.ts';
import { capitalized } from '../../runtime/symbols/names.ts';
import { TYPE_STRING } from '../../runtime/types/type.ts';
import type { Method, Parameter } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Context } from '../context.ts';
import { fail } from './errors.ts';
import { compileModifiers, type Modifiers } from './modifiers.ts';
import { compilePromotedProperty } from './properties.ts';
import { attachBody, beginSignature, compileParameters, type SignatureOptions } from './signature.ts';

function findProblem(
  node: Method,
  { visibility, isFinal, isAbstract }: Modifiers,
  template: ClassTemplate,
): string | null {
  const { kind, displayName } = template;
  const label = `${displayName}::${node.name}()`;
  if (isAbstract && !template.isAbstract && kind !== 'trait') {
    if (template.node.name === null) return `Anonymous class method ${node.name}() must not be abstract`;
    if (kind !== 'class') return `${capitalized(kind)} method ${label} must not be abstract`;
    return `Class ${displayName} declares abstract method ${node.name}() and must therefore be declared abstract`;
  }
  if (kind === 'interface' && (visibility ?? 'public') !== 'public') {
    return `Access type for interface method ${label} must be public`;
  }
  if (kind === 'interface' && isFinal) return `Interface method ${label} must not be final`;
  if (isAbstract || kind === 'interface') {
    const what = `${kind === 'interface' ? 'Interface' : 'Abstract'} function ${label}`;
    if (visibility === 'private' && !(kind === 'trait' && request.profile.hasAbstractPrivateMethods)) {
      return `${what} cannot be declared private`;
    }
    if (node.body !== null) return `${what} cannot contain body`;
  } else if (node.body === null) {
    return `Non-abstract method ${label} must contain body`;
  }
  return template.methods.has(lowerCase(node.name)) ? `Cannot redeclare ${label}` : null;
}

export function compileMethod(node: Method, template: ClassTemplate, outer: Context): void {
  const { file } = outer.unit;
  const key = lowerCase(node.name);
  const modifiers = compileModifiers(node.modifiers);
  const { isStatic, isFinal } = modifiers;
  const visibility = modifiers.visibility ?? 'public';
  const isAbstract = modifiers.isAbstract || template.kind === 'interface';
  if (visibility === 'private' && isFinal && key !== '__construct') {
    warnOfFinalPrivateMethod(file, node.line);
  }
  const problem = file === null ? null : findProblem(node, modifiers, template);
  if (problem !== null) fail(problem, outer, node.line);

  const promote = (param: Parameter, info: ParameterInfo): void => {
    if (isAbstract) fail('Cannot declare promoted property in an abstract constructor', outer, param.line);
    compilePromotedProperty(param, info, template, outer);
  };
  const options: SignatureOptions = { kind: 'method', isStatic, promote: key === '__construct' ? promote : undefined };
  const context = beginSignature(node, node.name, options, outer);
  const signature = context.fn!;
  if (key === '__tostring' && request.profile.hasStringable) addStringable(template, context);
  compileParameters(node.params, options, context);
  const method = { signature, visibility, isStatic, isAbstract, isFinal };
  template.methods.set(key, method);
  if (file === null) return;
  if (node.body !== null) attachBody({ body: node.body, isOfInstance: !isStatic }, node.params, context);
  checkMagicMethod(template.displayName, node.name, method);
}

function addStringable({ kind, name, interfaceNames }: ClassTemplate, context: Context): void {
  context.fn!.returnType ??= { mask: TYPE_STRING, classes: [] };
  if (kind !== 'trait' && ![name, ...interfaceNames].some((known) => lowerCase(known) === 'stringable')) {
    interfaceNames.push('Stringable');
  }
}
