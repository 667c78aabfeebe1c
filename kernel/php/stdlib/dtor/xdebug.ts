// xdebug_debug_zval(), which PHP's manual uses to teach refcounts. It is all of Xdebug that dtor has.
import { scoped } from '../../heap/pool.ts';
import { PropertyInfo } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { callerFrame } from '../../runtime/frames/stack.ts';
import { floatToString } from '../../runtime/operators/conversions.ts';
import { echo } from '../../runtime/output.ts';
import { typeToString } from '../../runtime/types/type.ts';
import { PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import { isInterned, isString, textOf } from '../../values/strings.ts';
import { deref, IMMORTAL, isCounted, isInt, numberOf, Ref, type Slot, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { addCSlashes } from '../standard/strings/escapes.ts';
import { debugProperties, type DebugProperty, enumCaseName, splitPropertyKey } from '../standard/variables/dumping.ts';

/** Xdebug's default limits. */
const DEEPEST = 2;
const MOST_ENTRIES = 128;
const LONGEST_TEXT = 512;

const PATH = /^\$?([^[-]*)(.*)$/s;
const STEP = /\[(?:'([^']*)'|"([^"]*)"|(-?\d+))\]|->([^[-]+)/g;

function attributes(slot: Slot): string {
  if (isInterned(slot)) return '(interned, is_ref=0)=';
  if (isCounted(slot) && slot.rc > IMMORTAL / 2) return '(immutable, is_ref=0)=';
  return `(refcount=${isCounted(slot) ? slot.rc : 0}, is_ref=${Number(slot instanceof Ref)})=`;
}

function quoted(text: string): string {
  const escaped = addCSlashes(text.slice(0, LONGEST_TEXT + 1), "'\\\0..\x1f");
  return escaped.length > LONGEST_TEXT ? `'${escaped.slice(0, LONGEST_TEXT)}'...` : `'${escaped}'`;
}

function listed<Entry>(entries: Iterable<Entry>, separator: string, describe: (entry: Entry) => string): string {
  const texts: string[] = [];
  for (const entry of entries) {
    if (texts.length === MOST_ENTRIES) return [...texts, '...'].join(separator);
    texts.push(describe(entry));
  }
  return texts.join(separator);
}

function arrayText(array: PhpArray, path: Value[]): string {
  if (path.length > DEEPEST) return 'array (...)';
  const elements = listed(array.slots(), ', ', ([key, slot]) => {
    return `${typeof key === 'string' ? `'${key.replaceAll("'", "\\'")}'` : key} => ${slotText(slot, path)}`;
  });
  return `array (${elements})`;
}

function propertyText(object: PhpObject, [key, entry]: DebugProperty, path: Value[]): string {
  const { owner, name } = splitPropertyKey(String(key));
  const declared = object.cls.slotProperties.find(({ mangledName }) => mangledName === key);
  const visibility = owner === null ? 'public' : owner === '*' ? 'protected' : 'private';
  const type = declared?.type ? `${typeToString(declared.type)} ` : '';
  const ancestor = visibility === 'private' && owner !== object.cls.name ? `{${owner}}:` : '';
  const value = entry instanceof PropertyInfo ? '*uninitialized*' : valueText(deref(entry), path);
  // Xdebug looks at the pointer to a declared property, and not at the value. So it shows no count for one.
  const isIndirect = entry instanceof PropertyInfo || (declared !== undefined && object.cls.magic.debugInfo === null);
  return `${visibility} ${type}$${ancestor}${name} = ${attributes(isIndirect ? null : entry)}${value}`;
}

function objectText(object: PhpObject, path: Value[]): string {
  const { cls } = object;
  if (cls.kind === 'enum') {
    const backing = cls.backingType === null ? '' : `(${valueText(object.slots[1] as Value, path)})`;
    return `enum ${cls.name}::${enumCaseName(object)}${backing}`;
  }
  if (path.length > DEEPEST) return `class ${cls.displayName} { ... }`;
  const properties = scoped(() =>
    listed(debugProperties(object).entries, '; ', (property) => propertyText(object, property, path)),
  );
  return `class ${cls.displayName} { ${properties} }`;
}

/** `path` has the arrays and objects around the value. */
function valueText(value: Value, path: Value[]): string {
  if (value instanceof PhpArray || value instanceof PhpObject) {
    if (path.includes(value)) return '...';
    return value instanceof PhpArray ? arrayText(value, [...path, value]) : objectText(value, [...path, value]);
  }
  if (isString(value)) return quoted(textOf(value));
  if (value instanceof Resource) return `resource(${value.id}) of type (${value.type})`;
  if (value === null || typeof value === 'boolean') return String(value).toUpperCase();
  return isInt(value) ? `${value}` : floatToString(numberOf(value));
}

function slotText(slot: Value | Ref, path: Value[]): string {
  return attributes(slot) + valueText(deref(slot), path);
}

function memberOf(holder: Slot, [, single, double, index, property]: RegExpMatchArray): Slot {
  const value = deref(holder);
  if (property === undefined) {
    return value instanceof PhpArray ? value.slot(stringKey(single ?? double ?? index)) : undefined;
  }
  if (!(value instanceof PhpObject)) return undefined;
  const slot = value.cls.slotProperties.findLastIndex(({ name }) => name === property);
  return slot >= 0 ? value.slots[slot] : value.dynamic?.slot(property);
}

/** A variable of the caller, as in `a`, `$a['key']` or `this->name`. */
function findSymbol(text: string): Slot {
  const [, name, steps] = PATH.exec(text)!;
  const frame = callerFrame();
  const self = name === 'this' && frame?.self instanceof PhpObject ? frame.self : undefined;
  return [...steps.matchAll(STEP)].reduce(memberOf, self ?? new Map(frame?.variables()).get(name));
}

builtin('xdebug_debug_zval(@string ...$varname)', (...names) => {
  if (names.length === 0) throw phpError('ArgumentCountError', 'Wrong parameter count for xdebug_debug_zval()');
  for (const name of names.filter(isString).map(textOf)) {
    const slot = findSymbol(name);
    echo(`${name}: ${slot === undefined ? 'no such symbol' : slotText(slot, [])}\n`);
  }
});
