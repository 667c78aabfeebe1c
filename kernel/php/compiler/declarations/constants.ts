// Class constants and enum cases.
import type { ClassTemplate, ConstantTemplate } from '../../runtime/classes/class-template.ts';
import { request } from '../../runtime/request.ts';
import { TYPE_CALLABLE, TYPE_NEVER, TYPE_VOID, typeToString } from '../../runtime/types/type.ts';
import type { Member } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { typeName } from '../../values/type-names.ts';
import { compileConstantExpression } from '../constant-expression.ts';
import type { Context } from '../context.ts';
import { compileAttributes } from './attributes.ts';
import { fail } from './errors.ts';
import { compileModifiers } from './modifiers.ts';
import { compileType, isValidDefault } from './types.ts';

function declareConstant(constant: ConstantTemplate, template: ClassTemplate, context: Context): void {
  const { name, line } = constant;
  const label = `${template.displayName}::${name}`;
  if (template.kind === 'interface' && constant.visibility !== 'public') {
    fail(`Access type for interface constant ${label} must be public`, context, line);
  }
  if (lowerCase(name) === 'class') {
    fail("A class constant must not be called 'class'; it is reserved for class name fetching", context, line);
  }
  if (template.constants.has(name)) fail(`Cannot redefine class constant ${label}`, context, line);
  template.constants.set(name, constant);
}

export function compileConstants(
  group: Member & { kind: 'constants' },
  template: ClassTemplate,
  context: Context,
): void {
  const { visibility, isFinal } = compileModifiers(group.modifiers);
  const { line } = group.items[0];
  if (template.kind === 'trait' && !request.profile.hasTraitConstants) {
    fail('Traits cannot have constants', context, line);
  }
  if (isFinal && context.unit.file !== null && !request.profile.hasFinalConstants) {
    fail("Cannot use 'final' as constant modifier", context, line);
  }
  for (const { name, value, docComment } of group.items) {
    const label = `${template.displayName}::${name}`;
    const type = group.type && compileType(group.type, context, line);
    if (type !== null && type.mask & (TYPE_VOID | TYPE_NEVER | TYPE_CALLABLE)) {
      fail(`Class constant ${label} cannot have type ${typeToString(type)}`, context, line);
    }
    if (visibility === 'private' && isFinal) {
      fail(`Private constant ${label} cannot be final as it is not visible to other classes`, context, line);
    }
    const initializer = compileConstantExpression(value, context, 'member', line);
    if (type !== null && initializer.folded !== undefined && !isValidDefault(type, initializer.folded)) {
      fail(
        `Cannot use ${typeName(initializer.folded)} as value for class constant ${label} of type ${typeToString(type)}`,
        context,
        line,
      );
    }
    const attributes = compileAttributes(group.attributes, 'class constant', context, { line });
    const constant = {
      name,
      visibility: visibility ?? 'public',
      isFinal,
      isEnumCase: false,
      type,
      initializer,
      attributes,
      docComment,
      line,
    };
    declareConstant(constant, template, context);
  }
}

export function compileEnumCase(node: Member & { kind: 'enumCase' }, template: ClassTemplate, context: Context): void {
  const { name, value, docComment, line } = node;
  if (template.kind !== 'enum') fail('Case can only be used in enums', context, line);
  if (template.backingType !== null && value === null) {
    fail(`Case ${name} of backed enum ${template.name} must have a value`, context, line);
  }
  if (template.backingType === null && value !== null) {
    fail(`Case ${name} of non-backed enum ${template.name} must not have a value`, context, line);
  }
  const initializer = value && compileConstantExpression(value, context, 'enumCase', line);
  const attributes = compileAttributes(node.attributes, 'class constant', context, { line });
  const constant: ConstantTemplate = {
    name,
    visibility: 'public',
    isFinal: false,
    isEnumCase: true,
    type: null,
    initializer,
    attributes,
    docComment,
    line,
  };
  declareConstant(constant, template, context);
}
