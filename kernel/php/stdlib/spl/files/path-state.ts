// What an SplFileInfo knows. Open files and folders add to it.
import { callMethod } from '../../../runtime/calls/calls.ts';
import type { PhpClass } from '../../../runtime/classes/class.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { builtins } from '../../../runtime/natives/builtin-registry.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { requireClass } from '../../../runtime/symbols/lookup.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Native, PhpObject } from '../../../values/object.ts';
import type { Value } from '../../../values/value.ts';

export class PathState implements Native {
  /** Null until a constructor has run. */
  pathName: string | null = null;
  folder = '';
  infoClass: PhpClass | null = null;
  fileClass: PhpClass | null = null;

  visit(_visit: Visitor): void {}

  get fileName(): string {
    const pathName = this.requirePathName();
    return this.folder !== '' && this.folder.length < pathName.length
      ? pathName.slice(this.folder.length + 1)
      : pathName;
  }

  requirePathName(): string {
    if (this.pathName === null) throw notInitialized();
    return this.pathName;
  }

  setPathName(path: string): void {
    this.pathName = path.replace(/(?<=^\/|[^/])\/+$/, '');
    this.folder = folderPart(this.pathName);
  }

  /** What var_dump() shows besides the names, by the class that it belongs to. */
  details(): [string, Record<string, Value>][] {
    return [];
  }
}

export function folderPart(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function pathOf<State extends PathState = PathState>(object: PhpObject): State {
  return object.native as State;
}

export function badState(): unknown {
  return phpError('Error', 'The parent constructor was not called: the object is in an invalid state');
}

export function notInitialized(): unknown {
  return phpError('Error', 'Object not initialized');
}

/** Runs a built-in function's body as a part of the running method, whose name its warnings then bear. */
export function asFunction(name: string, ...args: unknown[]): Value {
  return (builtins.functions.get(name)!.body(...args) as Value | undefined) ?? null;
}

export function baseNameOf(self: PhpObject, suffix = ''): string {
  return toStr(asFunction('basename', pathOf(self).fileName, suffix));
}

export function extensionOf(self: PhpObject): string {
  return /\.([^.]*)$/.exec(baseNameOf(self))?.[1] ?? '';
}

/** A pooled SplFileInfo for a path, which inherits the classes that `source` makes. */
export function infoFor(
  source: PathState,
  path: string,
  cls = source.infoClass ?? requireClass('SplFileInfo'),
): PhpObject {
  const info = newObject(cls);
  const state = Object.assign(pathOf(info), { infoClass: source.infoClass, fileClass: source.fileClass });
  if (cls.magic.construct?.scope?.key === 'splfileinfo') state.setPathName(path);
  else callMethod(info, '__construct', path);
  return info;
}
