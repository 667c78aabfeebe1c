// Inheriting properties and their hooks (do_inherit_property), and giving them their storage.
import { Cell } from '../../../values/value.ts';
import { labelOfProperty } from '../../objects/property-lookup.ts';
import { request } from '../../request.ts';
import { type PhpClass, type PropertyInfo, VISIBILITY_RANK } from '../class.ts';
import type { Link, Verdict } from './link.ts';
import { accessLevelMessage, overrideMethod } from './methods.ts';
import { isSameType, isSubtype, scopedTypeToString } from './variance.ts';

/** A virtual property that can only be read, or only written, may vary in one direction. */
function varianceOf({ isVirtual, getHook, setHook }: PropertyInfo): 'same' | 'subtype' | 'supertype' {
  if (!isVirtual || (getHook !== null && setHook !== null)) return 'same';
  return setHook === null ? 'subtype' : 'supertype';
}

export function comparePropertyTypes(child: PropertyInfo, parent: PropertyInfo): Verdict {
  const variance = varianceOf(parent);
  if (variance === 'same' || child.type === null || parent.type === null) {
    return isSameType(child.type, child.owner, parent.type, parent.owner);
  }
  const [sub, base] = variance === 'subtype' ? [child, parent] : [parent, child];
  return isSubtype(sub.type!, sub.owner, base.type!, base.owner);
}

function checkType(link: Link, child: PropertyInfo, parent: PropertyInfo): void {
  link.require(
    () => comparePropertyTypes(child, parent),
    (verdict) => {
      if (verdict === 'yes') return;
      if (parent.type === null) {
        link.fail(
          `Type of ${labelOfProperty(child)} must be omitted to match the parent definition ` +
            `in class ${parent.owner.displayName}`,
        );
      }
      const variance = varianceOf(parent);
      const relation = variance === 'same' ? '' : `${variance} of `;
      const required = relation + scopedTypeToString(parent.type, parent.owner);
      link.fail(`Type of ${labelOfProperty(child)} must be ${required} (as in class ${parent.owner.displayName})`);
    },
  );
}

/** A property with no set hook must accept every value that the abstract set hook it implements accepts. */
function checkSetType(link: Link, child: PropertyInfo, parent: PropertyInfo): void {
  const promised = parent.setHook?.signature.params[0].type;
  if (!parent.isAbstract || !promised || child.setHook !== null || child.type === null) return;
  link.require(
    () => isSubtype(promised, parent.owner, child.type!, child.owner),
    (verdict) => {
      const { owner } = parent;
      const required = `${scopedTypeToString(promised, owner)} (as in ${owner.kind} ${owner.displayName})`;
      if (verdict !== 'yes') link.fail(`Set type of ${labelOfProperty(child)} must be supertype of ${required}`);
    },
  );
}

function checkModifiers(link: Link, child: PropertyInfo, parent: PropertyInfo): void {
  const label = `${link.cls.displayName}::$${child.name}`;
  if (child.isStatic !== parent.isStatic) {
    const [was, is] = child.isStatic ? ['non static', 'static'] : ['static', 'non static'];
    link.fail(`Cannot redeclare ${was} ${labelOfProperty(parent)} as ${is} ${label}`);
  }
  if (child.isReadonly !== parent.isReadonly && !parent.isAbstract) {
    const [was, is] = child.isReadonly ? ['non-readonly', 'readonly'] : ['readonly', 'non-readonly'];
    link.fail(`Cannot redeclare ${was} property ${labelOfProperty(parent)} as ${is} ${label}`);
  }
  const parentIsWritable = !parent.isVirtual || parent.setHook !== null;
  if (
    child.setVisibility !== null &&
    parentIsWritable &&
    VISIBILITY_RANK[child.setVisibility] > VISIBILITY_RANK[parent.setVisibility ?? parent.visibility]
  ) {
    const where = `(as in class ${parent.owner.displayName})`;
    const required = parent.setVisibility ? `${parent.setVisibility}(set) ${where} or weaker` : `omitted ${where}`;
    link.fail(`Set access level of ${label} must be ${required}`);
  }
  if (VISIBILITY_RANK[child.visibility] > VISIBILITY_RANK[parent.visibility]) {
    link.fail(accessLevelMessage(label, parent.visibility, parent.owner));
  }
}

function inheritHook(link: Link, child: PropertyInfo, parent: PropertyInfo, field: 'getHook' | 'setHook'): void {
  const [own, inherited] = [child[field], parent[field]];
  const isGetter = field === 'getHook';
  if (own !== null && !parent.isVirtual) link.overriding.add(own);
  if (inherited === null || own === inherited) return;
  if (own === null) {
    const storageWillDo = !child.isVirtual && (isGetter || !child.isReadonly);
    if (!inherited.isAbstract || !storageWillDo) child[field] = inherited;
    return;
  }
  if (inherited.isFinal) link.fail(`Cannot override final property hook ${inherited.displayName}()`);
  overrideMethod(link, own, inherited);
}

function overrideProperty(link: Link, child: PropertyInfo, parent: PropertyInfo): void {
  const isOwn = child.owner === link.cls;
  if (isOwn && (parent.visibility === 'private' || parent.shadowsPrivate)) child.shadowsPrivate = true;
  if (parent.isFinal) link.fail(`Cannot override final property ${labelOfProperty(parent)}`);
  if (parent.visibility === 'private') return;
  if (isOwn) child.prototype = parent.prototype;
  checkModifiers(link, child, parent);
  if (parent.slot >= 0) {
    child.slot = parent.slot;
    child.isVirtual = false;
  }
  inheritHook(link, child, parent, 'getHook');
  inheritHook(link, child, parent, 'setHook');
  checkType(link, child, parent);
  checkSetType(link, child, parent);
  link.overriding.add(child);
}

export function inheritProperties(link: Link, from: PhpClass): void {
  const { properties } = link.cls;
  for (const [name, inherited] of from.properties) {
    const own = properties.get(name);
    if (own === undefined) properties.set(name, inherited);
    else if (own !== inherited) overrideProperty(link, own, inherited);
  }
}

/** Gives the class's own properties their slots, after its parent's, and its static ones their cells. */
export function layOutProperties(cls: PhpClass): void {
  cls.slotProperties = [...(cls.parent?.slotProperties ?? [])];
  const storageOrder = new Set(cls.parent?.storageOrder ?? cls.slotProperties.keys());
  for (const property of cls.properties.values()) {
    if (property.owner !== cls || property.isVirtual) continue;
    if (property.isStatic) {
      property.cell = new Cell(undefined);
      continue;
    }
    if (property.slot < 0) property.slot = cls.slotProperties.length;
    // A property that gains hooks keeps its place in dumps, but is stored with the class's own.
    else if (property.hasHooks && !cls.slotProperties[property.slot].hasHooks) storageOrder.delete(property.slot);
    storageOrder.add(property.slot);
    cls.slotProperties[property.slot] = property;
  }
  if ([...storageOrder].some((slot, position) => slot !== position)) cls.storageOrder = [...storageOrder];
  const isPlain = cls.parent === null || cls.isBuiltin || request.profile.listsParentPropertiesFirst;
  cls.listedProperties = isPlain ? cls.slotProperties : ownPropertiesFirst(cls, cls.parent!);
}

/** Then come the inherited ones, those of traits, and last the private ones that a subclass hides. */
function ownPropertiesFirst({ slotProperties, properties, traits }: PhpClass, parent: PhpClass): PropertyInfo[] {
  const named = [...properties.values()].filter((info) => slotProperties.includes(info));
  const inherited = parent.listedProperties.filter((info) => named.includes(info));
  const own = named.filter(
    (info) => !inherited.includes(info) && !traits.some((each) => each.properties.has(info.name)),
  );
  return [...new Set([...own, ...inherited, ...named, ...slotProperties])];
}
