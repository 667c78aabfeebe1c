// `$value->name` as compiled code uses it: on any value, and with a cache at each place in the source.
import { keep, owned, pooled, scoped } from '../../heap/pool.ts';
import { notePossibleRoot } from '../../heap/release.ts';
import { OBJECT_LAZY, PhpObject } from '../../values/object.ts';
import { CountedString, type PhpString, textOf } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, isCounted, Ref, type Value } from '../../values/value.ts';
import type { FetchMode, PhpClass, PropertyInfo } from '../classes/class.ts';
import { warn } from '../errors/diagnostics.ts';
import { guarded, phpError } from '../errors/exceptions.ts';
import { toStr } from '../operators/conversions.ts';
import { overloadedPlace, Place, temporaryPlace, type Update, updatePlace, updateThrough } from '../operators/place.ts';
import { request } from '../request.ts';
import { typeBit } from '../types/type-checks.ts';
import { TYPE_MIXED } from '../types/type.ts';
import { reportMisuse } from '../versions/leniency.ts';
import { writableProperties } from './dynamic-properties.ts';
import { isLazySlot } from './lazy-objects.ts';
import { getProperty, hasProperty, readProperty, unsetProperty, writeProperty } from './properties.ts';
import {
  admitDynamicProperty,
  findProperty,
  IN_GET,
  isGuarded,
  isInsideHook,
  isUntouched,
  maySet,
  onInitialized,
  setVisibilityError,
  uninitializedError,
} from './property-lookup.ts';

/** The cache of one `->name` in the source. While objects of one class come by, their slot is used directly. */
export class PropertySite {
  readonly name: string;
  /** The name as the program gave it, for a new property to share. A counted one is pooled. */
  readonly heldName: PhpString;
  readonly scope: PhpClass | null;
  /** The class whose slot may be read here, and the same if it may also be written. */
  cls: PhpClass | null = null;
  writableClass: PhpClass | null = null;
  slot = 0;
  isReadonly = false;
  /** The types that are stored with no further check, and the classes that are. */
  mask = 0;
  accepted: PhpClass | null = null;
  alsoAccepted: Set<PhpClass> | null = null;
  /** True once it has seen a second class. Until then, optimized code may assume the first. */
  isMixed = false;
  dependent: { deoptimize(): void } | null = null;
  private info: PropertyInfo | null = null;
  private alike: Set<PhpClass> | null = null;

  constructor(name: Value, scope: PhpClass | null) {
    this.heldName = name instanceof CountedString ? keep(name) : toStr(name);
    this.name = textOf(this.heldName);
    this.scope = scope;
  }

  /** Points the cache at this class, if it has seen the class before and the property is the same, as in a subclass. */
  recall(cls: PhpClass | undefined): boolean {
    if (this.alike === null || !this.alike.has(cls!)) return false;
    this.cls = cls!;
    if (this.writableClass !== null) this.writableClass = cls!;
    return true;
  }

  /** Points the cache at this class, if the property is a plain slot in it. */
  learn(cls: PhpClass): boolean {
    if (cls === this.cls || this.recall(cls)) return true;
    const info = findProperty(cls, this.name, this.scope, true);
    if (typeof info === 'string' || info.hasHooks) return false;
    if (cls.handlers.readProperty !== undefined || cls.handlers.writeProperty !== undefined) return false;
    if (this.cls !== null && !this.isMixed) {
      this.isMixed = true;
      this.dependent?.deoptimize();
    }
    if (info === this.info) (this.alike ??= new Set([this.cls!])).add(cls);
    else this.alike = this.accepted = this.alsoAccepted = null;
    this.info = info;
    this.cls = cls;
    this.writableClass = maySet(info, this.scope) ? cls : null;
    this.slot = info.slot;
    this.isReadonly = info.isReadonly;
    this.mask = info.type?.mask ?? TYPE_MIXED;
    return true;
  }

  /** Notes that an object of this class has passed the property's type. */
  accept(cls: PhpClass): void {
    if (this.accepted !== null && this.accepted !== cls) (this.alsoAccepted ??= new Set()).add(this.accepted);
    this.accepted = cls;
  }
}

/** Whether the value can go straight into the cached slot. */
export function canStore(object: PhpObject, site: PropertySite, value: Value): boolean {
  if (object.cls !== site.cls) site.recall(object.cls);
  if (object.cls !== site.writableClass) return false;
  const old = object.slots[site.slot];
  if (old === undefined ? object.extras !== null : site.isReadonly || old instanceof Ref) return false;
  if (site.mask === TYPE_MIXED || (typeBit(value) & site.mask) !== 0) return true;
  return value instanceof PhpObject && (value.cls === site.accepted || site.alsoAccepted?.has(value.cls) === true);
}

export function fetchProperty(container: Value, site: PropertySite, mode: 'read' | 'quiet'): Value {
  if (container instanceof PhpObject) {
    const slot = site.learn(container.cls) ? container.slots[site.slot] : undefined;
    return deref(slot === undefined ? readProperty(container, site.heldName, site.scope, mode) : slot);
  }
  if (mode === 'read') warn(`Attempt to read property "${site.name}" on ${valueName(container)}`);
  return null;
}

export function testProperty(container: Value, site: PropertySite, checkEmpty: boolean): boolean {
  if (!(container instanceof PhpObject)) return false;
  site.learn(container.cls);
  return hasProperty(container, site.heldName, site.scope, checkEmpty ? 'notEmpty' : 'isset');
}

function objectFor(container: Value | undefined, site: PropertySite, action: string): PhpObject | null {
  if (!(container instanceof PhpObject)) {
    if (container === undefined && !request.profile.misuseThrows) return null;
    reportMisuse('Error', `Attempt to ${action} property "${site.name}" on ${valueName(container)}`);
    return null;
  }
  site.learn(container.cls);
  return container;
}

export function assignProperty(container: Value | undefined, site: PropertySite, value: Value): Value {
  const object = objectFor(container, site, 'assign');
  if (object === null) return null;
  const stored = writeProperty(object, site.heldName, value, site.scope);
  if (stored instanceof PhpObject && object.cls === site.cls && object.slots[site.slot] === stored) {
    site.accept(stored.cls);
  }
  return stored;
}

function declaredPlace(
  object: PhpObject,
  info: PropertyInfo,
  { name, scope }: PropertySite,
  mode: FetchMode,
): Place | null {
  if (info.hasHooks && (info.isVirtual || !isInsideHook(object, info))) return null;
  if (object.slots[info.slot] === undefined) {
    if (object.cls.magic.get !== null && !isGuarded(object, name, IN_GET) && !isUntouched(object, info)) return null;
    if (mode === 'readWrite' && info.type !== null) throw uninitializedError(info);
    if (mode === 'write' && !info.isReadonly && !maySet(info, scope)) {
      throw setVisibilityError(info, 'indirectly modify', scope);
    }
    if (mode === 'readWrite') warn(`Undefined property: ${object.cls.displayName}::$${name}`);
    if (info.type === null) object.slots[info.slot] ??= null;
  }
  return info.isReadonly || !maySet(info, scope) ? null : new Place(object.slots, info.slot, info);
}

function dynamicPlace(object: PhpObject, { name, heldName }: PropertySite, mode: FetchMode): Place | null {
  if (!object.dynamic?.has(name)) {
    if (object.cls.magic.get !== null && !isGuarded(object, name, IN_GET)) return null;
    admitDynamicProperty(object, name);
    if (mode === 'readWrite') warn(`Undefined property: ${keep(object).cls.displayName}::$${name}`);
  }
  const table = writableProperties(object);
  return new Place(table.values, table.has(name) ? table.find(name) : table.insert(heldName, null));
}

function reachesLazyStorage(object: PhpObject, found: PropertyInfo | 'dynamic', name: string): boolean {
  if (found === 'dynamic') return object.cls.magic.get === null || isGuarded(object, name, IN_GET);
  return isLazySlot(object, found.slot) && (!found.hasHooks || isInsideHook(object, found));
}

/** Null if the property can only be read and written whole (zend_std_get_property_ptr_ptr). */
function directPlace(object: PhpObject, site: PropertySite, mode: FetchMode): Place | null {
  const { cls } = object;
  const found = findProperty(cls, site.name, site.scope, cls.magic.get !== null);
  if (found === 'hidden') return null;
  if (object.flags & OBJECT_LAZY && reachesLazyStorage(object, found, site.name)) {
    return onInitialized(object, site.name, IN_GET, (real) => directPlace(real, site, mode));
  }
  return found === 'dynamic' ? dynamicPlace(object, site, mode) : declaredPlace(object, found, site, mode);
}

export function propertyPlace(container: Value | undefined, site: PropertySite, mode: FetchMode): Place {
  if (mode === 'unset' && !(container instanceof PhpObject)) return temporaryPlace(null);
  const object = objectFor(container, site, 'modify');
  if (object === null) return Object.assign(temporaryPlace(null), { hasFailed: true });
  const { handlers } = object.cls;
  return (
    (handlers.readProperty && overloadedPlace(() => handlers.readProperty!(object, site.name, mode))) ??
    directPlace(object, site, mode) ??
    overloadedPlace(() => readProperty(object, site.name, site.scope, mode))
  );
}

export function propertyPlaceToBind(container: Value | undefined, site: PropertySite): Place {
  const special =
    container instanceof PhpObject ? container.cls.handlers.placeToBind?.(container, site.name, true) : undefined;
  if (special !== undefined) return special;
  const info = container instanceof PhpObject ? findProperty(container.cls, site.name, site.scope, true) : 'hidden';
  const find = (): Place => propertyPlace(container, site, 'write');
  // If the get hook throws, that exception becomes the previous one of the error below.
  const place = typeof info !== 'string' && info.getHook !== null ? guarded(find) : find();
  if (place !== undefined && !(place.isTemporary && container instanceof PhpObject)) return place;
  // Zend releases the fetched value like a variable, which adds it to the root buffer.
  if (isCounted(place?.slot)) notePossibleRoot(place.slot);
  throw phpError('Error', 'Cannot assign by reference to overloaded object');
}

function directPlaceToUpdate(object: PhpObject, site: PropertySite): Place | null {
  const { handlers } = object.cls;
  const isHandled =
    handlers.readProperty && scoped(() => handlers.readProperty!(object, site.name, 'readWrite')) !== undefined;
  return isHandled ? null : directPlace(object, site, 'readWrite');
}

export function updateProperty(
  container: Value | undefined,
  site: PropertySite,
  update: Update,
  operand: Value,
): Value {
  const object = objectFor(container, site, update.step === 0 ? 'assign' : 'increment/decrement');
  if (object === null) return null;
  const special = object.cls.handlers.placeToUpdate?.(object, site.name);
  if (special !== undefined) return pooled(owned(() => updatePlace(special, update, operand)));
  const place = directPlaceToUpdate(object, site);
  if (place !== null && !place.isTemporary) return updatePlace(place, update, operand);
  const old = keep(getProperty(keep(object), site.name, site.scope));
  return updateThrough(old, (value) => writeProperty(object, site.heldName, value, site.scope), update, operand);
}

export function removeProperty(container: Value | undefined, site: PropertySite): void {
  if (container instanceof PhpObject) unsetProperty(container, site.heldName, site.scope);
}
