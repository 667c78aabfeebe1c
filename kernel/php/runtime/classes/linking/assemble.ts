// Makes a class of a template, and gives it what its traits, parent and interfaces have (zend_do_link_class).
import { PhpFunction } from '../../calls/function.ts';
import { request } from '../../request.ts';
import { loadedClass } from '../../symbols/lookup.ts';
import type { ClassTemplate, MethodTemplate } from '../class-template.ts';
import { ClassConstant, type MagicMethods, PhpClass, PropertyInfo } from '../class.ts';
import { addEnumMembers } from '../enums.ts';
import { inheritConstants } from './constants.ts';
import { implementInterfaces } from './interfaces.ts';
import type { Link } from './link.ts';
import { inheritMethods } from './methods.ts';
import { inheritProperties, layOutProperties } from './properties.ts';
import { bindTraitConstants, bindTraitProperties } from './trait-members.ts';
import { TraitMethods } from './trait-methods.ts';
import { verifyAbstractMembers, verifyEnum, verifyHookedProperties } from './verify.ts';

const MAGIC_METHODS: Record<keyof MagicMethods, string> = {
  construct: '__construct',
  destruct: '__destruct',
  clone: '__clone',
  get: '__get',
  set: '__set',
  isset: '__isset',
  unset: '__unset',
  call: '__call',
  callStatic: '__callstatic',
  invoke: '__invoke',
  stringify: '__tostring',
  debugInfo: '__debuginfo',
};

function createMethod(method: MethodTemplate, cls: PhpClass): PhpFunction {
  return Object.assign(new PhpFunction(method.signature, cls), method);
}

/** The class with its own members only. */
export function createClass(template: ClassTemplate): PhpClass {
  const { isAbstract, isFinal, isReadonly, backingType, attributes, file, builtin } = template;
  const { line, endLine, docComment } = template.node;
  const cls = new PhpClass(template.name, template.kind);
  Object.assign(cls, { template, isAbstract, isFinal, isReadonly, backingType, attributes });
  Object.assign(cls, { file, line, endLine, docComment });
  cls.isAnonymous = template.node.name === null;
  cls.serializable = builtin?.serializable ?? !cls.isAnonymous;
  if (builtin !== null) cls.handlers = builtin.handlers;
  if (isReadonly || builtin?.strictProperties) cls.dynamicProperties = 'forbidden';
  else if (attributes.some(({ key, delayedError }) => key === 'allowdynamicproperties' && !delayedError)) {
    cls.dynamicProperties = 'allowed';
  }
  for (const [key, method] of template.methods) cls.methods.set(key, createMethod(method, cls));
  for (const [name, constant] of template.constants) {
    cls.constants.set(name, Object.assign(new ClassConstant(name, cls), constant));
  }
  for (const [name, { getHook, setHook, ...fields }] of template.properties) {
    const property = Object.assign(new PropertyInfo(name, cls), fields);
    property.getHook = getHook && Object.assign(createMethod(getHook, cls), { hookOf: property });
    property.setHook = setHook && Object.assign(createMethod(setHook, cls), { hookOf: property });
    cls.properties.set(name, property);
  }
  return cls;
}

function checkParent(link: Link, parent: PhpClass): void {
  const { cls } = link;
  if (parent.kind !== 'class') link.fail(`Class ${cls.displayName} cannot extend ${parent.kind} ${parent.name}`);
  if (parent.isFinal) link.fail(`Class ${cls.displayName} cannot extend final class ${parent.name}`);
  if (cls.isReadonly !== parent.isReadonly) {
    const [own, other] = cls.isReadonly ? ['Readonly', 'non-readonly'] : ['Non-readonly', 'readonly'];
    link.fail(`${own} class ${cls.displayName} cannot extend ${other} class ${parent.name}`);
  }
}

function extend(link: Link, parent: PhpClass): void {
  const { cls } = link;
  checkParent(link, parent);
  cls.parent = parent;
  for (const key of parent.ancestors) cls.ancestors.add(key);
  cls.handlers = { ...parent.handlers, ...cls.handlers };
  cls.serializable &&= parent.serializable;
  if (parent.dynamicProperties === 'allowed' && cls.dynamicProperties === 'deprecated') {
    cls.dynamicProperties = 'allowed';
  }
  inheritProperties(link, parent);
  inheritConstants(link, parent);
  if (cls.isBuiltin) {
    // A built-in class lists its own properties and constants after those that it inherits.
    cls.properties = new Map([...parent.properties, ...cls.properties]);
    cls.constants = new Map([...parent.constants, ...cls.constants].filter(([name]) => cls.constants.has(name)));
  }
  inheritMethods(link, parent);
}

/** Its own, or one that it inherits and does not replace. */
function oldStyleConstructorOf({ template, methods, parent }: PhpClass): PhpFunction | undefined {
  const key = template!.oldStyleConstructor;
  if (key !== null) return methods.get(key);
  const inherited = parent?.magic.construct;
  const isOldStyle = inherited && inherited !== parent.methods.get('__construct');
  return isOldStyle && methods.get('__construct') === parent.methods.get('__construct') ? inherited : undefined;
}

export function assemble(link: Link, parent: PhpClass | null, interfaces: PhpClass[]): void {
  const { cls } = link;
  if (cls.kind === 'enum') addEnumMembers(cls);
  const traitMethods = cls.traits.length > 0 ? new TraitMethods(link) : null;
  traitMethods?.bind(false);
  for (const trait of cls.traits) bindTraitConstants(link, trait);
  for (const trait of cls.traits) bindTraitProperties(link, trait);
  if (parent !== null) extend(link, parent);
  traitMethods?.bind(true);
  const isStringableByTrait =
    request.profile.hasStringable &&
    traitMethods !== null &&
    cls.kind !== 'trait' &&
    cls.methods.has('__tostring') &&
    !cls.isA('stringable') &&
    !interfaces.some((other) => other.isA('stringable'));
  implementInterfaces(link, isStringableByTrait ? [...interfaces, loadedClass('stringable')!] : interfaces);
  layOutProperties(cls);
  for (const [field, key] of Object.entries(MAGIC_METHODS)) {
    cls.magic[field as keyof MagicMethods] = cls.methods.get(key) ?? null;
  }
  if (cls.isBuiltin) return;
  cls.magic.construct = oldStyleConstructorOf(cls) ?? cls.magic.construct;
  verifyHookedProperties(link);
  verifyAbstractMembers(link);
  if (cls.kind === 'enum') verifyEnum(link);
}
