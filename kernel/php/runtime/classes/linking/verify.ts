// The checks on a class as a whole, once it has all its members.
import { lowerCase } from '../../../values/bytes.ts';
import type { PhpFunction } from '../../calls/function.ts';
import { capitalized } from '../../symbols/names.ts';
import { hasAttribute } from '../attributes.ts';
import type { PropertyTemplate } from '../class-template.ts';
import type { PhpClass } from '../class.ts';
import type { Link } from './link.ts';
import { isSubtype } from './variance.ts';

const LISTED_ABSTRACT_METHODS = 3;
const NOT_IN_ENUMS = [
  '__construct',
  '__destruct',
  '__clone',
  '__get',
  '__set',
  '__unset',
  '__isset',
  '__toString',
  '__debugInfo',
  '__serialize',
  '__unserialize',
  '__sleep',
  '__wakeup',
  '__set_state',
];

function hooksOf(cls: PhpClass): PhpFunction[] {
  return [...cls.properties.values()]
    .flatMap(({ getHook, setHook }) => [getHook, setHook])
    .filter((hook) => hook !== null);
}

export function abstractMembersProblem(
  missing: string[],
  cls: Pick<PhpClass, 'kind' | 'displayName' | 'isAbstract' | 'isAnonymous'>,
): string | null {
  if (missing.length === 0) return null;
  const list = [
    ...missing.slice(0, LISTED_ABSTRACT_METHODS),
    ...(missing.length > LISTED_ABSTRACT_METHODS ? ['...'] : []),
  ].join(', ');
  const methods = missing.length === 1 ? 'method' : 'methods';
  const subject = `${capitalized(cls.kind)} ${cls.displayName}`;
  if (cls.isAbstract || cls.isAnonymous || cls.kind === 'enum') {
    return `${subject} must implement ${missing.length} abstract ${methods} (${list})`;
  }
  return (
    `${subject} contains ${missing.length} abstract ${methods} and must therefore be declared abstract or ` +
    `implement the remaining ${methods} (${list})`
  );
}

/**
 * Checks that no abstract method is left (zend_verify_abstract_class). Even an abstract class must implement its
 * traits' private ones.
 */
export function verifyAbstractMembers(link: Link): void {
  const { cls } = link;
  if (cls.kind === 'interface' || cls.kind === 'trait') return;
  const missing = [...cls.methods.values(), ...hooksOf(cls)].filter(
    (fn) => fn.isAbstract && (!cls.isAbstract || fn.visibility === 'private'),
  );
  const problem = abstractMembersProblem(
    missing.map((fn) => fn.displayName),
    cls,
  );
  if (problem !== null) link.fail(problem);
}

/** The error message for hooks that do not suit their property, or null (zend_verify_hooked_property). */
export function hookedPropertyProblem(property: PropertyTemplate, className: string): string | null {
  const { isVirtual, getHook, setHook } = property;
  const label = `${className}::$${property.name}`;
  if (isVirtual && property.default !== null) {
    return `Cannot specify default value for virtual hooked property ${label}`;
  }
  if (!isVirtual && getHook?.signature.returnsRef && setHook !== null) {
    return `Get hook of backed property ${className}::${property.name} with set hook may not return by reference`;
  }
  if (property.isAbstract && !getHook?.isAbstract && !setHook?.isAbstract) {
    return `Abstract property ${label} must specify at least one abstract hook`;
  }
  if (isVirtual && property.setVisibility !== null && (getHook === null || setHook === null)) {
    const access = setHook === null ? 'Read-only' : 'Write-only';
    return `${access} virtual property ${label} must not specify asymmetric visibility`;
  }
  return null;
}

export function verifyHookedProperties(link: Link): void {
  const { cls } = link;
  for (const property of cls.properties.values()) {
    if (property.owner !== cls || !property.hasHooks) continue;
    const problem = hookedPropertyProblem(property, cls.displayName);
    if (problem !== null) link.fail(problem);
    const { type, setHook, name } = property;
    const param = setHook?.scope === cls ? setHook.signature.params[0] : null;
    if (type === null || !param?.type) continue;
    link.require(
      () => isSubtype(type, cls, param.type!, cls),
      (verdict) => {
        if (verdict !== 'yes') {
          link.fail(
            `Type of parameter $${param.name} of hook ${cls.displayName}::$${name}::set must be compatible ` +
              'with property type',
          );
        }
      },
    );
  }
}

/** Refuses what an enum may not have, even from a trait (zend_verify_enum). */
export function verifyEnum(link: Link): void {
  const { cls } = link;
  if (cls.properties.size > (cls.backingType === null ? 1 : 2)) link.fail(`Enum ${cls.name} cannot include properties`);
  const magic = NOT_IN_ENUMS.find((name) => cls.methods.has(lowerCase(name)));
  if (magic !== undefined) link.fail(`Enum ${cls.name} cannot include magic method ${magic}`);
  if (cls.isA('serializable')) link.fail(`Enum ${cls.name} cannot implement the Serializable interface`);
}

/** Checks that each member with #[Override] does override something (zend_inheritance_check_override). */
export function verifyOverrides(link: Link): void {
  const { cls, overriding } = link;
  if (cls.kind === 'trait') return;
  for (const fn of [...cls.methods.values(), ...hooksOf(cls)]) {
    if (fn.scope === cls && fn.signature.attribute('override') && !overriding.has(fn)) {
      link.fail(`${fn.displayName}() has #[\\Override] attribute, but no matching parent method exists`, fn.signature);
    }
  }
  for (const property of cls.properties.values()) {
    if (property.owner === cls && hasAttribute(property.attributes, 'override') && !overriding.has(property)) {
      link.fail(
        `${cls.displayName}::$${property.name} has #[\\Override] attribute, but no matching parent property exists`,
      );
    }
  }
}
