// Class, interface, trait and enum declarations (zend_compile_class_decl).
import { ClassTemplate } from '../../runtime/classes/class-template.ts';
import { abstractMembersProblem } from '../../runtime/classes/linking/verify.ts';
import { request, requestState } from '../../runtime/request.ts';
import { specialClass } from '../../runtime/symbols/names.ts';
import { TYPE_INT, TYPE_STRING, typeToString } from '../../runtime/types/type.ts';
import type { ClassDeclaration, Member, Name } from '../../syntax/ast.ts';
import { keepClass } from '../code-size.ts';
import type { Context } from '../context.ts';
import { compileAttributes } from './attributes.ts';
import { compileConstants, compileEnumCase } from './constants.ts';
import { checkClassName, deprecate, fail } from './errors.ts';
import { compileMethod } from './methods.ts';
import { compileModifiers } from './modifiers.ts';
import { compileProperties } from './properties.ts';
import { compileType } from './types.ts';

export type { ClassTemplate };

export const runtimeClasses = requestState(() => ({ count: 0 }));

function resolveReference(name: Name, role: string, context: Context, line: number): string {
  if (name.form !== 'fullyQualified' && specialClass(name.text) !== null) {
    fail(`Cannot use "${name.text}" as ${role} name, as it is reserved`, context, line);
  }
  return context.unit.names.resolveClass(name);
}

function nameOf(node: ClassDeclaration, context: Context): string {
  const { name, type, line } = node;
  if (name === null) {
    const base = request.profile.namesAnonymousClassesByParent && (node.parent ?? node.interfaces.at(0));
    const prefix = base ? resolveReference(base, node.parent ? 'class' : 'interface', context, line) : 'class';
    return `${prefix}@anonymous\0${context.unit.file}:${line}$${(runtimeClasses().count++).toString(16)}`;
  }
  if (context.cls !== null) fail('Class declarations may not be nested', context, line);
  checkClassName(name, `${type === 'interface' || type === 'enum' ? 'an' : 'a'} ${type} name`, context, line);
  return context.unit.names.declare('class', name, line);
}

function attributeMisuse(key: string, { kind, isAbstract, isReadonly, displayName }: ClassTemplate): string | null {
  if (key === 'deprecated') return kind === 'trait' ? null : `Cannot apply #[\\Deprecated] to ${kind} ${displayName}`;
  if (key === 'attribute' && (kind !== 'class' || isAbstract)) {
    return `Cannot apply #[\\Attribute] to ${isAbstract ? 'abstract class' : kind} ${displayName}`;
  }
  if (key === 'allowdynamicproperties' && (kind !== 'class' || isReadonly)) {
    return `Cannot apply #[\\AllowDynamicProperties] to ${isReadonly ? 'readonly class' : kind} ${displayName}`;
  }
  return null;
}

function compileEnumHeading(template: ClassTemplate, context: Context): void {
  const { backingType, line } = template.node;
  template.isFinal = context.unit.file !== null;
  template.interfaceNames.push('UnitEnum');
  if (backingType === null) return;
  const type = compileType(backingType, context, line);
  if (type.classes.length > 0 || (type.mask !== TYPE_INT && type.mask !== TYPE_STRING)) {
    fail(`Enum backing type must be int or string, ${typeToString(type)} given`, context, line);
  }
  template.backingType = type.mask === TYPE_INT ? 'int' : 'string';
  template.interfaceNames.push('BackedEnum');
}

function compileTraitUse(
  { traits, adaptations }: Member & { kind: 'useTraits' },
  template: ClassTemplate,
  context: Context,
): void {
  const { line, text } = traits[0];
  const resolve = (name: Name): string => resolveReference(name, 'trait', context, line);
  if (template.kind === 'interface') {
    fail(`Cannot use traits inside of interfaces. ${text} is used in ${template.name}`, context, line);
  }
  template.traitNames.push(...traits.map(resolve));
  for (const rule of adaptations) {
    if (rule.kind === 'insteadof') {
      template.traitPrecedences.push({
        trait: resolve(rule.trait),
        method: rule.method,
        excluded: rule.excluded.map(resolve),
      });
      continue;
    }
    const { method, modifier, alias } = rule;
    const isRefused =
      modifier === 'static' ||
      modifier === 'abstract' ||
      (modifier === 'final' && !request.profile.hasFinalTraitAliases);
    if (isRefused) fail(`Cannot use "${modifier}" as method modifier in trait alias`, context, line);
    template.traitAliases.push({ trait: rule.trait && resolve(rule.trait), method, modifier, alias });
  }
}

function compileMember(member: Member, template: ClassTemplate, context: Context): void {
  switch (member.kind) {
    case 'method':
      return compileMethod(member, template, context);
    case 'properties':
      return compileProperties(member, template, context);
    case 'constants':
      return compileConstants(member, template, context);
    case 'enumCase':
      return compileEnumCase(member, template, context);
    case 'useTraits':
      return compileTraitUse(member, template, context);
  }
}

/** Abstract methods are refused where they stand; that leaves abstract hooks. */
function checkAbstractHooks(template: ClassTemplate, context: Context): void {
  const { kind, displayName, isAbstract } = template;
  if (isAbstract || kind !== 'class') return;
  const hooks = [...template.properties.values()].flatMap(({ getHook, setHook }) => [getHook, setHook]);
  const missing = hooks.filter((hook) => hook?.isAbstract).map((hook) => `${displayName}::${hook!.signature.name}`);
  const problem = abstractMembersProblem(missing, {
    kind,
    displayName,
    isAbstract,
    isAnonymous: template.node.name === null,
  });
  if (problem !== null) fail(problem, context, template.node.line);
}

export function compileClass(node: ClassDeclaration, outer: Context): ClassTemplate {
  const { line } = node;
  const { isAbstract, isFinal, isReadonly } = compileModifiers(node.modifiers);
  const template = Object.assign(new ClassTemplate(nameOf(node, outer), node, outer), {
    isAbstract,
    isFinal,
    isReadonly,
  });
  const { name, kind } = template;
  template.parentName = node.parent && resolveReference(node.parent, 'class', outer, line);
  const { parentName, constants, methods } = template;
  const context: Context = {
    unit: outer.unit,
    cls: { name, kind, parentName, constants, methods },
    fn: null,
    property: null,
  };
  template.attributes = compileAttributes(node.attributes, 'class', context, {
    line,
    misuse: (key) => attributeMisuse(key, template),
  });
  template.interfaceNames.push(...node.interfaces.map((other) => resolveReference(other, 'interface', outer, line)));
  if (kind === 'enum') compileEnumHeading(template, context);
  for (const member of node.members) compileMember(member, template, context);
  keepClass(context, node.members.length);
  checkAbstractHooks(template, context);
  if (template.oldStyleConstructor !== null) {
    const future = 'Methods with the same name as their class will not be constructors in a future version of PHP';
    deprecate(`${future}; ${name} has a deprecated constructor`, context, line);
  }
  return template;
}
