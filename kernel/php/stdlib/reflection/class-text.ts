// Classes, properties and class constants, as __toString() prints them.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import { classConstantValue } from '../../runtime/classes/class-constants.ts';
import type { ClassConstant, PhpClass, PropertyInfo } from '../../runtime/classes/class.ts';
import { currentInstance, uninitializedState } from '../../runtime/objects/lazy-objects.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { typeToString } from '../../runtime/types/type.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { typeName } from '../../values/type-names.ts';
import { deref, type Value } from '../../values/value.ts';
import { extensionOfClass } from './extensions.ts';
import { functionText } from './function-text.ts';
import { dynamicPropertyNames, hasAbstractMembers, listedMethods, listedProperties } from './members.ts';
import { initializerText, valueText } from './value-text.ts';

const INDENT = '    ';

function words(...parts: (string | false | null)[]): string {
  return parts.filter(Boolean).join(' ');
}

function docText(docComment: string | null, indent: string): string {
  return docComment === null ? '' : `${indent}${docComment}\n`;
}

export function constantValueText(value: Value): string {
  return value instanceof PhpArray ? 'Array' : value instanceof PhpObject ? 'Object' : toStr(value);
}

export function constantText(constant: ClassConstant, indent: string): string {
  const value = classConstantValue(constant);
  const heading = words(
    constant.isFinal && 'final',
    constant.visibility,
    constant.type ? typeToString(constant.type) : typeName(value),
    constant.name,
  );
  return `${docText(constant.docComment, indent)}${indent}Constant [ ${heading} ] { ${constantValueText(value)} }\n`;
}

function caseText(constant: ClassConstant): string {
  const { slots } = classConstantValue(constant) as PhpObject;
  const value = slots.length > 1 ? ` = ${toStr(slots[1] as Value)}` : '';
  return `${docText(constant.docComment, INDENT)}${INDENT}Case ${constant.name}${value}\n`;
}

/** Once a class is initialized, its defaults are values and no longer expressions. */
function defaultText({ default: initial, type, isVirtual, isPromoted, owner, slot }: PropertyInfo): string | null {
  if (initial === null) return type === null && !isVirtual && !isPromoted ? '= NULL' : null;
  const evaluated = slot < 0 ? undefined : deref(owner.defaults?.[slot]);
  return `= ${evaluated === undefined ? initializerText(initial, type) : valueText(evaluated)}`;
}

export function propertyText(info: PropertyInfo | null, name: string, indent: string): string {
  if (info === null) return `${indent}Property [ <dynamic> public $${name} ]\n`;
  const hook = (fn: PhpFunction | null, kind: string): string | null => fn && `${fn.isFinal ? 'final ' : ''}${kind};`;
  const declaration = words(
    info.isAbstract && 'abstract',
    info.isFinal && 'final',
    info.visibility,
    info.setVisibility && `${info.setVisibility}(set)`,
    info.isStatic && 'static',
    info.isReadonly && 'readonly',
    info.isVirtual && 'virtual',
    info.type && typeToString(info.type),
    `$${name}`,
    defaultText(info),
    info.hasHooks && words('{', hook(info.getHook, 'get'), hook(info.setHook, 'set'), '}'),
  );
  return `${docText(info.docComment, indent)}${indent}Property [ ${declaration} ]\n`;
}

function section(title: string, entries: string[], separator = ''): string {
  return `\n  - ${title} [${entries.length}] {\n${entries.join(separator)}  }\n`;
}

function heading(cls: PhpClass, isObject: boolean): string {
  const extension = extensionOfClass(cls);
  const iterates =
    (cls.isA('traversable') && cls.kind !== 'interface') || [...cls.properties.values()].some((info) => info.hasHooks);
  const modifiers =
    cls.kind === 'class' &&
    words(hasAbstractMembers(cls) && 'abstract', cls.isFinal && 'final', cls.isReadonly && 'readonly');
  const interfaces = cls.interfaces.map(({ name }) => name).join(', ');
  return words(
    isObject ? 'Object of class' : cls.kindName,
    '[',
    `<${cls.isBuiltin ? 'internal' : 'user'}${extension === null ? '' : `:${extension}`}>`,
    iterates && '<iterateable>',
    modifiers,
    cls.kind,
    cls.displayName + (cls.backingType === null ? '' : `: ${cls.backingType}`),
    cls.parent && `extends ${cls.parent.name}`,
    interfaces && `${cls.kind === 'interface' ? 'extends' : 'implements'} ${interfaces}`,
    '] {\n',
  );
}

export function classText(cls: PhpClass, object: PhpObject | null): string {
  const constants = [...cls.constants.values()];
  const cases = constants.filter((constant) => constant.isEnumCase);
  const properties = (isStatic: boolean): string[] =>
    listedProperties(cls)
      .filter((info) => info.isStatic === isStatic)
      .map((info) => propertyText(info, info.name, INDENT));
  const methods = (isStatic: boolean): string[] =>
    listedMethods(cls)
      .filter((fn) => fn.isStatic === isStatic)
      .map((fn) => functionText(fn, cls, INDENT));
  const instance = object && currentInstance(object);
  const dynamic = dynamicPropertyNames(instance && uninitializedState(instance) === null ? instance : null).filter(
    (name) => name !== '' && name[0] !== '\0' && !cls.properties.has(name),
  );
  return [
    docText(cls.docComment, ''),
    heading(cls, object !== null),
    cls.isBuiltin ? '' : `  @@ ${cls.file} ${cls.line}-${cls.endLine}\n`,
    cases.length === 0 ? '' : section('Enum cases', cases.map(caseText)),
    section(
      'Constants',
      constants.filter((constant) => !constant.isEnumCase).map((constant) => constantText(constant, INDENT)),
    ),
    section('Static properties', properties(true)),
    section('Static methods', methods(true), '\n'),
    section('Properties', properties(false)),
    object === null
      ? ''
      : section(
          'Dynamic properties',
          dynamic.map((name) => propertyText(null, name, INDENT)),
        ),
    section('Methods', methods(false), '\n'),
    '}\n',
  ].join('');
}
