// Property declarations, plain and promoted (zend_compile_prop_decl).
import type { ParameterInfo } from '../../runtime/calls/function.ts';
import type { ClassTemplate, PropertyTemplate } from '../../runtime/classes/class-template.ts';
import { VISIBILITY_RANK } from '../../runtime/classes/class.ts';
import { hookedPropertyProblem } from '../../runtime/classes/linking/verify.ts';
import { request } from '../../runtime/request.ts';
import {
  type PhpType,
  TYPE_CALLABLE,
  TYPE_NEVER,
  TYPE_NULL,
  TYPE_VOID,
  typeToString,
} from '../../runtime/types/type.ts';
import type { Member, Parameter, PropertyHook, PropertyItem } from '../../syntax/ast.ts';
import { valueName } from '../../values/type-names.ts';
import { compileConstantExpression } from '../constant-expression.ts';
import type { Context } from '../context.ts';
import { compileAttributes } from './attributes.ts';
import { fail } from './errors.ts';
import { compileHooks, usesBackingValue } from './hooks.ts';
import { compileModifiers, type Modifiers } from './modifiers.ts';
import { compileType, isIntersection, isValidDefault } from './types.ts';

type PropertyGroup = Member & { kind: 'properties' };

function labelOf(template: ClassTemplate, name: string): string {
  return `${template.displayName}::$${name}`;
}

function describeProperty(
  item: Omit<PropertyItem, 'default'>,
  modifiers: Modifiers,
  type: PhpType | null,
  template: ClassTemplate,
): PropertyTemplate {
  const { name, hooks, docComment, line } = item;
  const { isStatic, isFinal, setVisibility } = modifiers;
  const inInterface = template.kind === 'interface';
  return {
    name,
    type,
    docComment,
    line,
    isStatic,
    isFinal,
    setVisibility,
    visibility: modifiers.visibility ?? 'public',
    isReadonly: modifiers.isReadonly || template.isReadonly,
    isAbstract: modifiers.isAbstract || inInterface,
    isVirtual: inInterface || (hooks !== null && !usesBackingValue(hooks, name)),
    isPromoted: false,
    default: null,
    attributes: [],
    getHook: null,
    setHook: null,
  };
}

function declarationProblem(property: PropertyTemplate, template: ClassTemplate): string | null {
  const { type, isReadonly, visibility, setVisibility } = property;
  const label = labelOf(template, property.name);
  if (template.properties.has(property.name)) return `Cannot redeclare ${label}`;
  if (type !== null && type.mask & (TYPE_VOID | TYPE_NEVER | TYPE_CALLABLE)) {
    return `Property ${label} cannot have type ${typeToString(type)}`;
  }
  if (isReadonly && type === null) return `Readonly property ${label} must have type`;
  if (isReadonly && property.default !== null) return `Readonly property ${label} cannot have default value`;
  if (isReadonly && property.isStatic) return `Static property ${label} cannot be readonly`;
  if (setVisibility === null) return null;
  if (type === null) return `Property with asymmetric visibility ${label} must have type`;
  return VISIBILITY_RANK[visibility] > VISIBILITY_RANK[setVisibility]
    ? `Visibility of property ${label} must not be weaker than set visibility`
    : null;
}

function declareProperty(
  property: PropertyTemplate,
  hooks: PropertyHook[] | null,
  template: ClassTemplate,
  context: Context,
): void {
  const problem = declarationProblem(property, template);
  if (problem !== null) fail(problem, context, property.line);
  if (property.isReadonly && property.visibility === 'public') property.setVisibility ??= 'protected';
  if (property.setVisibility === property.visibility) property.setVisibility = null;
  if (property.setVisibility === 'private') property.isFinal = true;
  template.properties.set(property.name, property);
  if (hooks !== null) compileHooks(hooks, property, template, context);
  // With a parent, hooks may still be inherited.
  const hookProblem =
    hooks !== null && template.parentName === null ? hookedPropertyProblem(property, template.displayName) : null;
  if (hookProblem !== null) fail(hookProblem, context, hooks!.at(-1)!.endLine);
}

function modifierProblem(
  { visibility, isFinal, isAbstract }: Modifiers,
  { hooks }: PropertyItem,
  inInterface: boolean,
): string | null {
  if (isFinal && visibility === 'private') return 'Property cannot be both final and private';
  if (!inInterface) return isAbstract && hooks === null ? 'Only hooked properties may be declared abstract' : null;
  if (isFinal) return 'Property in interface cannot be final';
  if ((visibility ?? 'public') !== 'public') return 'Property in interface cannot be protected or private';
  if (isAbstract) {
    return 'Property in interface cannot be explicitly abstract. All interface members are implicitly abstract';
  }
  return hooks === null ? 'Interfaces may only include hooked properties' : null;
}

function defaultProblem({ name, type, default: initial }: PropertyTemplate, template: ClassTemplate): string | null {
  const value = initial?.folded;
  if (type === null || value === undefined || isValidDefault(type, value)) return null;
  const text = typeToString(type);
  if (value !== null || isIntersection(type)) {
    return `Cannot use ${valueName(value)} as default value for property ${labelOf(template, name)} of type ${text}`;
  }
  const nullable = typeToString({ ...type, mask: type.mask | TYPE_NULL });
  return (
    `Default value for property of type ${text} may not be null. ` +
    `Use the nullable type ${nullable} to allow null default value`
  );
}

export function compileProperties(group: PropertyGroup, template: ClassTemplate, outer: Context): void {
  const { line } = group;
  const modifiers = compileModifiers(group.modifiers);
  if (template.kind === 'enum') fail(`Enum ${template.name} cannot include properties`, outer, line);
  for (const item of group.items) {
    const context = { ...outer, property: item.name };
    if (modifiers.isFinal && !request.profile.hasFinalProperties) {
      const where = request.profile.hasFinalConstants ? 'methods, classes, and class constants' : 'methods and classes';
      fail(
        `Cannot declare property ${labelOf(template, item.name)} final, ` +
          `the final modifier is allowed only for ${where}`,
        context,
        line,
      );
    }
    const badModifier = modifierProblem(modifiers, item, template.kind === 'interface');
    if (badModifier !== null) fail(badModifier, context, line);
    const property = describeProperty(
      { ...item, line },
      modifiers,
      group.type && compileType(group.type, context, line),
      template,
    );
    property.default = item.default && compileConstantExpression(item.default, context, 'member', line);
    const badDefault = defaultProblem(property, template);
    if (badDefault !== null) {
      fail(declarationProblem({ ...property, default: null }, template) ?? badDefault, context, line);
    }
    declareProperty(property, item.hooks, template, context);
    property.attributes = compileAttributes(group.attributes, 'property', context, { line });
  }
}

export function compilePromotedProperty(
  node: Parameter,
  parameter: ParameterInfo,
  template: ClassTemplate,
  outer: Context,
): void {
  const { line } = node;
  const context = { ...outer, property: node.name };
  if (node.variadic) fail('Cannot declare variadic promoted property', context, line);
  const property = describeProperty(node, compileModifiers(node.modifiers), parameter.type, template);
  property.isPromoted = true;
  declareProperty(property, node.hooks, template, context);
  property.attributes = compileAttributes(node.attributes, 'property', context, { line, alsoTarget: 'parameter' });
}
