// Property hooks (zend_compile_property_hooks).
import type { ClassTemplate, MethodTemplate, PropertyTemplate } from '../../runtime/classes/class-template.ts';
import { TYPE_VOID } from '../../runtime/types/type.ts';
import type { Expression, Parameter, PropertyHook, Statement } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Context } from '../context.ts';
import { fail } from './errors.ts';
import { attachBody, beginSignature, checkReturnByReference, compileParameters } from './signature.ts';

function mentionsOwnProperty(tree: unknown, name: string): boolean {
  if (typeof tree !== 'object' || tree === null) return false;
  const node = tree as Expression | Statement;
  if (node.kind === 'closure' || node.kind === 'function' || node.kind === 'class') return false;
  if (node.kind === 'property' && node.base.kind === 'variable' && node.base.name === 'this') {
    if (node.name.kind === 'string' && node.name.value === name) return true;
  }
  return Object.values(tree).some((child) => mentionsOwnProperty(child, name));
}

function isShortSetter({ name, body }: PropertyHook): boolean {
  return lowerCase(name) === 'set' && body !== null && !Array.isArray(body);
}

/** Whether the property needs a slot: a hook uses `$this->name`. */
export function usesBackingValue(hooks: PropertyHook[], name: string): boolean {
  return hooks.some((hook) => isShortSetter(hook) || mentionsOwnProperty(hook.body, name));
}

function statementsOf(hook: PropertyHook, property: string): Statement[] {
  const body = hook.body!;
  if (Array.isArray(body)) return body;
  const at = { line: body.line, start: body.start, end: body.end };
  if (!isShortSetter(hook)) return [{ ...at, kind: 'return', value: body }];
  const target: Expression = {
    ...at,
    kind: 'property',
    nullsafe: false,
    base: { ...at, kind: 'variable', name: 'this' },
    name: { ...at, kind: 'string', value: property },
  };
  return [{ ...at, kind: 'expression', expression: { ...at, kind: 'assign', target, value: body } }];
}

function modifierProblem(hook: PropertyHook, property: PropertyTemplate, inInterface: boolean): string | null {
  const isFinal = hook.modifiers.includes('final');
  if (property.isStatic) return 'Cannot declare hooks for static property';
  if (isFinal && property.visibility === 'private') return 'Property hook cannot be both final and private';
  if (!inInterface && !(property.isAbstract && hook.body === null)) {
    return hook.body === null ? 'Non-abstract property hook must have a body' : null;
  }
  if (hook.body !== null) return 'Abstract property hook cannot have body';
  if (property.visibility === 'private') return 'Property hook cannot be both abstract and private';
  return isFinal ? 'Property hook cannot be both abstract and final' : null;
}

function parameterProblem({ name, params }: PropertyHook, property: PropertyTemplate, label: string): string | null {
  const kind = lowerCase(name);
  if (kind !== 'get' && kind !== 'set') return `Unknown hook "${name}" for property ${label}, expected "get" or "set"`;
  if (params === null) return null;
  if (kind === 'get') return `get hook of property ${label} must not have a parameter list`;
  if (params.length !== 1) return `${name} hook of property ${label} must accept exactly one parameters`;
  const [param] = params;
  const subject = `Parameter $${param.name} of ${name} hook ${label}`;
  if (param.byRef) return `${subject} must not be pass-by-reference`;
  if (param.variadic) return `${subject} must not be variadic`;
  if (param.default !== null) return `${subject} must not have a default value`;
  if ((param.type === null) === (property.type === null)) return null;
  return `Type of parameter $${param.name} of hook ${label}::set must be compatible with property type`;
}

function implicitParameter({ line, start, end }: PropertyHook): Parameter {
  return {
    line,
    start,
    end,
    name: 'value',
    type: null,
    default: null,
    byRef: false,
    variadic: false,
    modifiers: [],
    hooks: null,
    attributes: [],
    docComment: null,
  };
}

function compileHook(hook: PropertyHook, property: PropertyTemplate, outer: Context): MethodTemplate {
  const isGetter = lowerCase(hook.name) === 'get';
  const params = hook.params ?? (isGetter ? [] : [implicitParameter(hook)]);
  const context = beginSignature(
    { ...hook, returnType: null },
    `$${property.name}::${hook.name}`,
    { kind: 'hook' },
    outer,
  );
  const signature = context.fn!;
  signature.returnType = isGetter ? property.type : { mask: TYPE_VOID, classes: [] };
  checkReturnByReference(context);
  compileParameters(params, { kind: 'hook' }, context);
  if (!isGetter && hook.params === null) signature.params[0].type = property.type;
  if (hook.body !== null) attachBody({ body: statementsOf(hook, property.name), isOfInstance: true }, params, context);
  const isFinal = hook.modifiers.includes('final');
  return { signature, visibility: property.visibility, isStatic: false, isAbstract: hook.body === null, isFinal };
}

export function compileHooks(
  hooks: PropertyHook[],
  property: PropertyTemplate,
  template: ClassTemplate,
  context: Context,
): void {
  if (property.isReadonly) fail('Hooked properties cannot be readonly', context, property.line);
  if (hooks.length === 0) fail('Property hook list must not be empty', context, property.line);
  for (const hook of hooks) {
    const problem =
      modifierProblem(hook, property, template.kind === 'interface') ??
      parameterProblem(hook, property, `${template.displayName}::$${property.name}`);
    if (problem !== null) fail(problem, context, hook.line);
    const field = lowerCase(hook.name) === 'get' ? 'getHook' : 'setHook';
    if (property[field] !== null) fail(`Cannot redeclare property hook "${hook.name}"`, context, hook.endLine);
    property[field] = compileHook(hook, property, context);
  }
}
