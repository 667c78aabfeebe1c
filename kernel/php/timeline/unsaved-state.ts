// For tests: finds the state that a snapshot would pass over without a word.
import { request } from '../runtime/request.ts';
import { BUILTIN_WRAPPERS } from '../stdlib/standard/streams/opening.ts';
import { takeSnapshot } from './snapshot.ts';

const PLAIN_TAG = /^\[object (?:Object|Array|Map|Set|\w+Array|DataView)\]$/;
const PRIVATE_FIELD = /\bthis\.#\w/;

function classesOf(item: object): object[] {
  const prototype = Object.getPrototypeOf(item) as object | null;
  return prototype === null ? [] : [prototype.constructor, ...classesOf(prototype)];
}

function ownerName(item: object): string {
  const name = (classesOf(item)[0] as { name?: string } | undefined)?.name;
  return name && name !== 'Object' ? name : `{${Object.keys(item).slice(0, 3).join(', ')}}`;
}

/** It lists the fields of its own record. */
function isVisitMethod(key: unknown, method: object): boolean {
  return key === 'visit' && /^visit\([^]*\bthis\./.test(Function.prototype.toString.call(method));
}

/** Tables of functions that the library makes as it loads, and so cannot close over anything of a request. */
function tablesOfCode(): Set<object> {
  const classes = [...request.linkedClasses, ...request.classes.values()];
  const builtinWrappers = [...BUILTIN_WRAPPERS].map(([, wrapper]) => wrapper);
  return new Set([request.compiler, ...classes.map(({ handlers }) => handlers), ...builtinWrappers]);
}

function problemsOf(item: object): string[] {
  const tag = Object.prototype.toString.call(item);
  if (!PLAIN_TAG.test(tag)) return [`a ${tag.slice('[object '.length, -1)}`];
  if (ArrayBuffer.isView(item)) return [];
  const owner = ownerName(item);
  const entries = item instanceof Map || item instanceof Set ? [...item.values()].entries() : Object.entries(item);
  const functions = [...entries].filter(([key, value]) => typeof value === 'function' && !isVisitMethod(key, value));
  const hasPrivateField = classesOf(item).some((cls) => PRIVATE_FIELD.test(Function.prototype.toString.call(cls)));
  const isFrozenOverMore = Object.isFrozen(item) && Object.values(item).some((value) => !Object.isFrozen(value));
  return [
    ...functions.map(([key]) => `a function in ${owner}.${key}`),
    ...(hasPrivateField ? [`a #private field of ${owner}`] : []),
    ...(isFrozenOverMore ? [`what the frozen ${owner} holds`] : []),
  ];
}

/**
 * What the request reaches that is not plain data, and is neither `Immutable` nor `Restorable`. A function is listed
 * because nothing can tell whether it closes over a variable that changes.
 */
export function findUnsavedState(): string[] {
  const problems = new Set<string>();
  const tables = tablesOfCode();
  takeSnapshot({
    onCopy(item) {
      if (!tables.has(item)) for (const problem of problemsOf(item)) problems.add(problem);
    },
  });
  return [...problems];
}
