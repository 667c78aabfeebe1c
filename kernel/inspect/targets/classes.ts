// Classes by the names that people type: in full, or without their namespace. No autoloader runs.
import { PhpClass } from '../../php/runtime/classes/class.ts';
import { request } from '../../php/runtime/request.ts';
import { library } from '../../php/runtime/versions/library.ts';
import { encodeUtf8, lowerCase } from '../../php/values/bytes.ts';
import type { PhpObject } from '../../php/values/object.ts';
import { isTracked } from '../heap-index.ts';
import { className, type NamedClass, oneLine } from '../labels.ts';
import { missing } from './target-error.ts';

const CLASS_NAME = /^[\w\\\u0080-\uffff]+(?:@anonymous)?$/;
const MAX_CANDIDATES = 6;

export interface ClassTarget {
  /** In full. */
  name: string;
  /** As `instanceof` would say. A class of an ended request is known only by its name. */
  includes(cls: NamedClass): boolean;
}

/** Whether a class goes by this name, with or without its namespace. Any class goes by none. */
export function isCalled(fullName: string, name: string): boolean {
  return name === '' || `\\${fullName}`.toLowerCase().endsWith(`\\${name.replace(/^\\/, '').toLowerCase()}`);
}

export function findByName<Named extends { name: string }>(all: Named[], name: string): Named | undefined {
  return all.find((each) => each.name === name) ?? all.findLast((each) => isCalled(each.name, name));
}

/** A class that the request has met, by its full name or the end of it. The name is bytes. */
export function declaredClass(name: string): PhpClass | undefined {
  return request.classes.get(lowerCase(name)) ?? findByName([...request.classes.values()], name);
}

function targetFor(name: string, key: string): ClassTarget {
  return { name, includes: (cls) => (cls instanceof PhpClass && cls.isA(key)) || className({ cls }) === name };
}

/** Null if no class has that name. A full name wins; a short one that several classes share is an error. */
export function findClassTarget(text: string): ClassTarget | null {
  if (!CLASS_NAME.test(text)) return null;
  const name = text.replace(/^\\/, '');
  const key = lowerCase(encodeUtf8(name));
  const exact = request.classes.get(key);
  if (exact !== undefined) return targetFor(className({ cls: exact }), exact.key);
  if (library().classes.has(key) || name.endsWith('@anonymous')) return targetFor(name, key);
  if (name !== text) return null;
  const all = [...new Set(request.classes.values())];
  const candidates = all.filter((cls) => !cls.isAnonymous && isCalled(className({ cls }), name));
  const names = candidates.map((cls) => className({ cls }));
  if (names.length <= 1) return names.length === 0 ? null : targetFor(names[0], candidates[0].key);
  const listed = names.length > MAX_CANDIDATES ? [...names.slice(0, MAX_CANDIDATES), '…'] : names;
  return missing(`${name} is ambiguous: write one of ${listed.join(', ')}`);
}

export function resolveClass(text: string): ClassTarget {
  return findClassTarget(text) ?? missing(`no class ${oneLine(text)} has been declared or loaded`);
}

/** In order of handle, garbage included. */
export function liveInstances(target: ClassTarget): PhpObject[] {
  const verdicts = new Map<PhpClass, boolean>();
  return request.objects.all().filter((object) => {
    if (!verdicts.has(object.cls)) verdicts.set(object.cls, target.includes(object.cls));
    return verdicts.get(object.cls) && isTracked(object);
  });
}
