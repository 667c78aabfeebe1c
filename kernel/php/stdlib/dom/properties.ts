// The properties of DOM objects have no storage: each is computed from the tree when it is read.
import { madeString, newArray, put } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import type { ClassHandlers } from '../../runtime/classes/class.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { isStrict } from '../../runtime/frames/stack.ts';
import { storedProperties } from '../../runtime/objects/property-table.ts';
import { toBool, toStr } from '../../runtime/operators/conversions.ts';
import { coerceForProperty } from '../../runtime/types/type-checks.ts';
import type { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { isInterned } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import { builtinClass, type ClassBuilder } from '../declare.ts';
import { XmlNode } from '../libxml/tree/node.ts';
import { domException } from './errors.ts';
import { NodeState, objectOf } from './objects.ts';

type Getter<Subject> = (subject: Subject, self: PhpObject) => Value | XmlNode;

export interface Property<Subject> {
  get: Getter<Subject>;
  /** It has one of the setters, by its type, unless it is read-only. */
  setText?: (subject: Subject, text: string, isNull: boolean) => void;
  setFlag?: (subject: Subject, flag: boolean) => void;
  isDeprecated?: boolean;
}

/** By declaration, such as `?string $nodeValue`. */
export type Properties<Subject = XmlNode> = Record<string, Getter<Subject> | Property<Subject>>;

function propertyHandlers<Subject>(
  className: string,
  subjectOf: (self: PhpObject) => Subject,
  tables: Properties<Subject>[],
): ClassHandlers {
  let byName: Map<string, Property<Subject>> | undefined;
  const all = (): Map<string, Property<Subject>> =>
    (byName ??= new Map(
      tables
        .flatMap((table) => Object.entries(table))
        .map(([declaration, given]) => [
          declaration.split('$')[1],
          typeof given === 'function' ? { get: given } : given,
        ]),
    ));
  const read = (self: PhpObject, property: Property<Subject>): Value => {
    const found = property.get(subjectOf(self), self);
    if (isInterned(found)) return madeString(found);
    return found instanceof XmlNode ? objectOf(found) : found;
  };
  const readProperty = (self: PhpObject, name: string): Value | undefined => {
    const property = all().get(name);
    if (property?.isDeprecated) deprecated(`Property ${className}::$${name} is deprecated`);
    return property && read(self, property);
  };
  const debugInfo = (self: PhpObject): PhpArray => {
    const table = newArray();
    for (const [key, slot] of storedProperties(self).slots()) put(table, key, slot);
    for (const [name, property] of all()) {
      scoped(() => {
        const value = read(self, property);
        put(table, name, value instanceof PhpObject ? '(object value omitted)' : value);
      });
    }
    return table;
  };
  return {
    readProperty,
    writeProperty(self, name, given) {
      const property = all().get(name);
      if (property === undefined) return false;
      if (!property.setText && !property.setFlag) {
        throw phpError('Error', `Cannot modify readonly property ${self.cls.displayName}::$${name}`);
      }
      const value = coerceForProperty(self.cls.properties.get(name)!, given, isStrict());
      property.setText?.(subjectOf(self), toStr(value), value === null);
      property.setFlag?.(subjectOf(self), toBool(value));
      return true;
    },
    hasProperty(self, name, checkEmpty) {
      const value = readProperty(self, name);
      return value === undefined ? undefined : checkEmpty ? toBool(value) : value !== null;
    },
    unsetProperty(self, name) {
      if (all().has(name)) throw phpError('Error', `Cannot unset ${self.cls.displayName}::$${name}`);
      return false;
    },
    propertiesFor: (self, purpose) => (purpose === 'debug' ? debugInfo(self) : undefined),
  };
}

/** `inherited` has the tables of its ancestors, the nearest first. */
export function domClass<Subject>(
  header: string,
  subjectOf: (self: PhpObject) => Subject,
  own: Properties<Subject>,
  ...inherited: Properties<Subject>[]
): ClassBuilder {
  const declarations = Object.keys(own).map((declaration) => `public ${declaration};`);
  return builtinClass(header)
    .members(declarations.join(' '))
    .virtualProperties()
    .handlers(propertyHandlers(header.split(' ')[1], subjectOf, [own, ...inherited]));
}

/** For the object of a subclass whose constructor did not call its parent's, this throws. */
export function nodeForProperty<Node extends XmlNode = XmlNode>({ native }: PhpObject): Node {
  if (!(native instanceof NodeState)) throw domException('Invalid State');
  return native.node as Node;
}
