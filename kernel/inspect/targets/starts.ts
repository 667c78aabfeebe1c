// What the start of a path names: a variable, a constant, a handle, a class, or something that PHP itself holds.
import type { PhpClass } from '../../php/runtime/classes/class.ts';
import { request } from '../../php/runtime/request.ts';
import { library } from '../../php/runtime/versions/library.ts';
import type { ClassReference, Expression } from '../../php/syntax/ast.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { PhpObject } from '../../php/values/object.ts';
import { isString } from '../../php/values/strings.ts';
import { deref, isInt, type Ref, type Slot, type Value } from '../../php/values/value.ts';
import { HeapIndex } from '../heap-index.ts';
import { className, labelOf, readable, rootName, variableName } from '../labels.ts';
import { visitAllRoots } from '../roots.ts';
import { declaredClass, findByName, findClassTarget, isCalled, liveInstances } from './classes.ts';
import { heldUnder } from './steps.ts';
import { HANDLE, malformed, type Name, parseExpression } from './syntax.ts';
import { missing, unlessMissing } from './target-error.ts';

const RESOURCE = /^resource\((\d+)\)(?: [\w -]+)?$/;
/** Garbage that no object leads to has no other name. */
const NAMELESS = /^(?:array\([\d,]+\)|& reference)$/;

function present(slot: Slot, message: string): Value | Ref {
  return slot === undefined ? missing(message) : slot;
}

export function asName(value: Value): string {
  return isString(value) || isInt(value) ? String(value) : missing(`${labelOf(value)} is not a name`);
}

export function readGlobal(name: string): Value | Ref {
  if (name === 'GLOBALS') return missing('$GLOBALS is the symbol table itself: %who lists it');
  return present(request.globals.find(name)?.value, `${variableName(name)} is not set`);
}

export function readHandle(text: string): PhpObject {
  const match = HANDLE.exec(text);
  if (match?.[0] !== text) return malformed(text);
  const { name, handle, generation } = match.groups!;
  const object = request.objects.byHandle[Number(handle)];
  if (generation !== undefined) missing(`only %why takes a handle's earlier owners, such as ${text}`);
  if (!object) missing(`no live object has the handle #${handle}`);
  return isCalled(className(object), name) ? object : missing(`#${handle} is ${labelOf(object)} now`);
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
  visitAllRoots((slot, kind, key) => kind === 'staticVariable' && statics.push({ name: String(key), slot }));
  return present(findByName(statics, path)?.slot, `${readable(path)} has no value yet`);
}

function classOf(reference: ClassReference): PhpClass {
  if (reference.kind === 'name') {
    return declaredClass(reference.text) ?? missing(`there is no class ${readable(reference.text)}`);
  }
  const value = deref(read(reference));
  return value instanceof PhpObject ? value.cls : missing(`${labelOf(value)} is not an object`);
}

function nameOf(node: Expression | string): string {
  if (typeof node === 'string') return node;
  return asName(node.kind === 'string' || node.kind === 'int' ? node.value : deref(read(node)));
}

function readConstant(bytes: string): Value | Ref {
  const name = readable(bytes);
  return present(
    findByName([...request.constants.values()], bytes)?.value,
    library().constants.has(bytes)
      ? `${name} is not on the heap`
      : `there is no class or constant ${name} (a variable is written $${name})`,
  );
}

function read(node: Expression): Value | Ref {
  switch (node.kind) {
    case 'variable':
      return readGlobal(nameOf(node.name));
    case 'staticProperty': {
      const owner = calledName(node.class);
      if (owner !== null) return readStaticVariable(`${owner}()::$${nameOf(node.name)}`);
      const [cls, name] = [classOf(node.class), nameOf(node.name)];
      return present(
        cls.properties.get(name)?.cell?.value,
        `${className({ cls })}::${variableName(name)} has no value yet`,
      );
    }
    case 'classConstant': {
      const [cls, name] = [classOf(node.class), nameOf(node.name)];
      return present(cls.constants.get(name)?.value, `${className({ cls })}::${readable(name)} has no value yet`);
    }
    case 'constant':
      return readConstant(node.name.text);
    default:
      return missing('a target is a variable, a path, a handle or a class; it cannot run code');
  }
}

/** The case has to match, so that `JOB` does not stand in for the class `Job`. */
export function isConstant(text: string): boolean {
  const ending = `\\${encodeUtf8(text.replace(/^\\/, ''))}`;
  return [...request.constants.values()].some(({ name }) => `\\${name}`.endsWith(ending));
}

/** What the request holds under this name. */
export function readRoots(name: Name): (Value | Ref)[] {
  return heldUnder(name, visitAllRoots, (hold) => [rootName(hold)]);
}

function readNameless(label: string): (Value | Ref)[] {
  const { nodes } = new HeapIndex();
  const found = nodes.filter(({ garbage, via, value }) => garbage && via === null && labelOf(value) === label);
  return found.length > 0 ? found.map(({ value }) => value) : missing(`no garbage goes by the name ${label}`);
}

export function readStart(name: Name): (Value | Ref)[] {
  const { text, ordinal } = name;
  if (HANDLE.exec(text)?.[0] === text) return [readHandle(text)];
  if (NAMELESS.test(text)) return readNameless(text);
  const id = RESOURCE.exec(text)?.[1];
  if (id !== undefined) return [present(request.resources.get(Number(id)), `there is no ${text} now`)];
  const node = ordinal === undefined ? parseExpression(text) : null;
  const value =
    node?.kind === 'constant' && !isConstant(text) ? undefined : unlessMissing(() => read(node ?? malformed(text)));
  if (value !== undefined) return [value];
  const roots = node?.kind === 'variable' ? [] : readRoots(name);
  if (roots.length > 0) return roots;
  const cls = findClassTarget(text);
  if (cls === null) return [read(node ?? malformed(text))];
  const instances = liveInstances(cls);
  return instances.length > 0 ? instances : missing(`no instance of ${cls.name} is alive`);
}
