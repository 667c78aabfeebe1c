// What the date classes share: an immutable native value that var_dump, serialize and var_export show as properties.
import { allocateBlocks, type BlockVisitor } from '../../heap/allocator.ts';
import { arrayOf, recordOf, withNewKeys, withNewStrings } from '../../heap/elements.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { setProperty } from '../../runtime/objects/properties.ts';
import { storedProperties, unmangle } from '../../runtime/objects/property-table.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { type ClassBuilder, builtinClass } from '../declare.ts';

export const WAKEUP =
  "#[Deprecated(since: '8.5', message: 'this method is obsolete, as serialization hooks are provided by __unserialize() and __serialize()')] public function __wakeup(): ~void";

export interface StateShape<State> {
  describe(state: State): Record<string, Value>;
  /** Null if the properties are not valid. */
  restore(properties: PhpArray): State | null;
  /** Whether get_object_vars() and foreach see the properties too. */
  isEnumerable?: boolean;
}

/** A timelib_time, and the abbreviation of its zone. */
const MOMENT_BLOCKS = [256, 16];

class Holder<State> implements Native {
  readonly state: State;
  private readonly isMoment: boolean;

  constructor(state: State, isMoment: boolean) {
    this.state = state;
    this.isMoment = isMoment;
  }

  visitBlocks(visit: BlockVisitor): void {
    if (this.isMoment) for (const size of MOMENT_BLOCKS) visit(size);
  }
}

export function setState(object: PhpObject, state: object): PhpObject {
  const holder = new Holder(state, object.cls.isA('datetimeinterface'));
  if (object.native === null) holder.visitBlocks(allocateBlocks);
  object.native = holder;
  return object;
}

export function builtinAncestor(cls: PhpClass): PhpClass {
  return cls.isBuiltin || cls.parent === null ? cls : builtinAncestor(cls.parent);
}

/** The caller knows the type from the object's class. */
export function stateOf(object: PhpObject): unknown {
  if (object.native instanceof Holder) return object.native.state;
  const inheriting = object.cls.isBuiltin ? '' : ` (inheriting ${builtinAncestor(object.cls).name})`;
  const problem = 'has not been correctly initialized by calling parent::__construct() in its constructor';
  throw phpError('DateObjectError', `Object of type ${object.cls.displayName}${inheriting} ${problem}`);
}

function restoreOwnProperties(object: PhpObject, properties: PhpArray, reserved: Record<string, Value>): void {
  for (const [key, value] of properties.entries()) {
    if (typeof key !== 'string' || Object.hasOwn(reserved, key)) continue;
    const { name, owner: className } = unmangle(key);
    const scope = className === null || className === '*' ? object.cls : findClass(className);
    if (scope) setProperty(object, name, value, scope);
  }
}

export function statefulClass<State extends object>(header: string, shape: StateShape<State>): ClassBuilder {
  const described = (object: PhpObject): Record<string, Value> => shape.describe(stateOf(object) as State);
  return builtinClass(header).handlers({
    clone(copy, original) {
      original.native?.visitBlocks?.(allocateBlocks);
      copy.native = original.native;
    },
    propertiesFor(object, purpose) {
      if (object.native === null || (purpose === 'objectVars' && !shape.isEnumerable)) return undefined;
      const shown = withNewKeys(withNewStrings(recordOf(described(object))));
      return arrayOf([...storedProperties(object).slots(), ...shown.heldSlots()]);
    },
  });
}

export function addSerialization<State extends object>(
  builder: ClassBuilder,
  name: string,
  shape: StateShape<State>,
): ClassBuilder {
  const restore = (object: PhpObject, properties: PhpArray): PhpObject => {
    const state = shape.restore(properties);
    if (state === null) throw phpError('Error', `Invalid serialization data for ${name} object`);
    return setState(object, state);
  };
  return builder
    .method('public function __serialize(): array', (self) => {
      const fields = shape.describe(stateOf(self) as State);
      const own = [...storedProperties(self).slots()].filter(([key]) => !Object.hasOwn(fields, String(key)));
      return arrayOf([...Object.entries(fields), ...own]);
    })
    .method('public function __unserialize(array $data): void', (self, data) =>
      restoreOwnProperties(self, data, shape.describe(stateOf(restore(self, data)) as State)),
    )
    .method(WAKEUP, (self) => void restore(self, storedProperties(self)))
    .method(`public static function __set_state(array $array): ~${name}`, (_, properties) =>
      restore(newObject(name), properties),
    );
}
