// Finds what a magic's argument names, by reading storage directly: no `__get`, hook, `offsetGet` or autoloader runs.
import { visitRoots } from '../php/heap/roots.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { request } from '../php/runtime/request.ts';
import { library } from '../php/runtime/versions/library.ts';
import type { ClassReference, Expression } from '../php/syntax/ast.ts';
import { parse } from '../php/syntax/parse.ts';
import { PhpSyntaxError } from '../php/syntax/syntax-error.ts';
import { PhpArray } from '../php/values/array.ts';
import { encodeUtf8, lowerCase } from '../php/values/bytes.ts';
import { type EdgeKind, visitChildren } from '../php/values/children.ts';
import { stringKey } from '../php/values/keys.ts';
import { PhpObject } from '../php/values/object.ts';
import { isString, textOf } from '../php/values/strings.ts';
import { deref, isInt, type Key, type Ref, type Slot, type Value } from '../php/values/value.ts';
import { className, keyLabel, labelOf, oneLine, readable, variableName } from './labels.ts';

/** `#3`, `Connection#3`, or `#3.2` for the second object that had handle 3. */
export const HANDLE = /^(?<name>[^\s#$]*)#(?<handle>\d+)(?:\.(?<generation>\d+))?/;
/** Stands for the handle while the rest of the path is parsed. */
const HANDLE_VARIABLE = '\x80handle';

/** The text names nothing. The message says why, in one line. */
export class TargetError extends Error {}

export function resolveTarget(text: string): Value | Ref {
  const match = HANDLE.exec(text);
  if (match === null) return read(parseTarget(encodeUtf8(text), text), null);
  const { name, handle, generation } = match.groups!;
  const object = request.objects.byHandle[Number(handle)];
  if (generation !== undefined) throw new TargetError(`only %why takes a handle's earlier owners, such as ${match[0]}`);
  if (!object) throw new TargetError(`no live object has the handle #${handle}`);
  if (!isCalled(className(object), name)) throw new TargetError(`#${handle} is ${labelOf(object)} now`);
  return read(parseTarget(`$${HANDLE_VARIABLE}${encodeUtf8(text.slice(match[0].length))}`, text), object);
}

/** Undefined if the text names nothing. */
export function valueAt(text: string): Value | undefined {
  try {
    return deref(resolveTarget(text));
  } catch (error) {
    if (error instanceof TargetError) return undefined;
    throw error;
  }
}

/** Whether a class goes by this name, with or without its namespace. Any class goes by none. */
export function isCalled(fullName: string, name: string): boolean {
  return name === '' || `\\${fullName}`.toLowerCase().endsWith(`\\${name.replace(/^\\/, '').toLowerCase()}`);
}

function parseTarget(source: string, text: string): Expression {
  try {
    const [first, ...rest] = parse(`${source};`, { startInCode: true }).statements.filter(({ kind }) => kind !== 'nop');
    if (first?.kind === 'expression' && rest.length === 0) return first.expression;
  } catch (error) {
    if (!(error instanceof PhpSyntaxError)) throw error;
  }
  throw new TargetError(`${oneLine(text)} is not a variable, a path or a handle`);
}

function missing(message: string): never {
  throw new TargetError(message);
}

function present(slot: Slot, message: string): Value | Ref {
  return slot === undefined ? missing(message) : slot;
}

function read(node: Expression, handleObject: PhpObject | null): Value | Ref {
  const valueOf = (inner: Expression): Value => deref(read(inner, handleObject));
  const nameOf = (inner: Expression | string): string => {
    const name = typeof inner === 'string' ? inner : operand(inner, valueOf);
    return isString(name) || isInt(name) ? String(name) : missing(`${labelOf(name)} is not a name`);
  };
  switch (node.kind) {
    case 'variable':
      return node.name === HANDLE_VARIABLE ? handleObject : readGlobal(nameOf(node.name));
    case 'property':
      return readProperty(valueOf(node.base), nameOf(node.name));
    case 'dim':
      if (node.offset === null) break;
      if (node.base.kind === 'variable' && node.base.name === 'GLOBALS') return readGlobal(nameOf(node.offset));
      return readElement(valueOf(node.base), operand(node.offset, valueOf));
    case 'staticProperty': {
      const owner = calledName(node.class);
      if (owner !== null) return readStaticVariable(`${owner}()::$${nameOf(node.name)}`);
      const [cls, name] = [classOf(node.class, valueOf), nameOf(node.name)];
      return present(
        cls.properties.get(name)?.cell?.value,
        `${readable(cls.displayName)}::${variableName(name)} has no value yet`,
      );
    }
    case 'classConstant': {
      const [cls, name] = [classOf(node.class, valueOf), nameOf(node.name)];
      return present(
        cls.constants.get(name)?.value,
        `${readable(cls.displayName)}::${readable(name)} has no value yet`,
      );
    }
    case 'constant': {
      const name = readable(node.name.text);
      const constant = findByName([...request.constants.values()], node.name.text);
      const isBuiltIn = library().constants.has(node.name.text);
      return present(
        constant?.value,
        isBuiltIn ? `${name} is not on the heap` : `there is no constant ${name} (a variable is written $${name})`,
      );
    }
  }
  return missing('a target is a variable, a path or a handle; it cannot run code');
}

function operand(node: Expression, valueOf: (node: Expression) => Value): Value {
  if (node.kind === 'string' || node.kind === 'int') return node.value;
  return node.kind === 'unary' && node.operator === '-' && node.operand.kind === 'int'
    ? -node.operand.value
    : valueOf(node);
}

function readGlobal(name: string): Value | Ref {
  if (name === 'GLOBALS') return missing('$GLOBALS is the symbol table itself: %who lists it');
  return present(request.globals.find(name)?.value, `${variableName(name)} is not set`);
}

/** `f` for `f()`, and `A::f` for `A::f()`. */
function calledName(node: ClassReference): string | null {
  if (node.kind === 'call' && node.callee.kind === 'name') return node.callee.text;
  return node.kind === 'staticCall' && node.class.kind === 'name' && node.name.kind === 'string'
    ? `${node.class.text}::${node.name.value}`
    : null;
}

/** By the name that it has as a holder, `counter()::$n`. */
function readStaticVariable(path: string): Value | Ref {
  const statics: { name: string; slot: Slot }[] = [];
  visitRoots((slot, kind, key) => kind === 'staticVariable' && statics.push({ name: String(key), slot }));
  return present(findByName(statics, path)?.slot, `${readable(path)} has no value yet`);
}

/** The object's own class comes last in its slots, and wins over an ancestor's private property. */
export function storedProperty(object: PhpObject, name: string): Slot {
  const slot = object.cls.slotProperties.findLastIndex((property) => property.name === name);
  return slot >= 0 ? object.slots[slot] : object.dynamic?.slot(name);
}

function readProperty(base: Value, name: string): Value | Ref {
  if (!(base instanceof PhpObject)) {
    return missing(`${labelOf(base)} is not an object, so it has no ->${readable(name)}`);
  }
  return present(storedProperty(base, name), `${labelOf(base)} stores no ->${readable(name)}`);
}

function readElement(base: Value, offset: Value): Value | Ref {
  if (!(base instanceof PhpArray || base instanceof PhpObject)) return missing(`${labelOf(base)} is not an array`);
  if (base instanceof PhpObject && offset instanceof PhpObject) {
    return present(
      heldBy(base, 'weakMapValue', offset.handle),
      `${labelOf(base)} stores nothing under ${labelOf(offset)}`,
    );
  }
  if (!isString(offset) && !isInt(offset)) return missing(`${labelOf(offset)} is not an array key`);
  const key = isString(offset) ? stringKey(textOf(offset)) : offset;
  if (base instanceof PhpArray) return present(base.slot(key), `${labelOf(base)} has no key ${keyLabel(key)}`);
  // ArrayObject and ArrayIterator keep an array; the other containers list their elements themselves.
  const storage = heldBy(base, 'internal', 'storage');
  const found = storage instanceof PhpArray ? storage.slot(key) : heldBy(base, 'element', key);
  return present(found, `${labelOf(base)} stores nothing under ${keyLabel(key)}`);
}

function heldBy(object: PhpObject, wantedKind: EdgeKind, wantedKey: Key): Slot {
  let found: Slot;
  visitChildren(object, (slot, kind, key) => {
    if (kind === wantedKind && key === wantedKey) found = slot;
  });
  return found;
}

function classOf(reference: ClassReference, valueOf: (node: Expression) => Value): PhpClass {
  if (reference.kind === 'name') {
    return declaredClass(reference.text) ?? missing(`there is no class ${readable(reference.text)}`);
  }
  const value = valueOf(reference);
  return value instanceof PhpObject ? value.cls : missing(`${labelOf(value)} is not an object`);
}

/** A class that the request has met, by its full name or the end of it. */
export function declaredClass(name: string): PhpClass | undefined {
  return request.classes.get(lowerCase(name)) ?? findByName([...request.classes.values()], name);
}

function findByName<Named extends { name: string }>(all: Named[], name: string): Named | undefined {
  return all.find((each) => each.name === name) ?? all.findLast((each) => isCalled(each.name, name));
}
