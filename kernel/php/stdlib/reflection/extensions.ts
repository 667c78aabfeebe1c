// ReflectionExtension, and which extension a built-in belongs to.
import { arrayOf, listOf, recordOf } from '../../heap/elements.ts';
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { iniSettings } from '../../runtime/ini.ts';
import { extensionDeclaring } from '../../runtime/natives/lacking.ts';
import PHP_NAMES from '../../runtime/natives/php-names.json' with { type: 'json' };
import { newObject } from '../../runtime/objects/objects.ts';
import { echo } from '../../runtime/output.ts';
import { type GlobalConstant, request } from '../../runtime/request.ts';
import { findConstant, findFunction, loadedClass } from '../../runtime/symbols/lookup.ts';
import { library } from '../../runtime/versions/library.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { phpVersion } from '../core/constants.ts';
import { EXTENSIONS, namesOf } from '../core/extensions.ts';
import { DEPENDENCIES, extensionInfo, extensionText } from './extension-text.ts';
import {
  bind,
  reflectClass,
  reflectFunction,
  reflectionError,
  reflectorClass,
  refuseClone,
  subjectOf,
} from './reflected.ts';

const nameOf = subjectOf<string>;

export function extensionOfClass({ isBuiltin, name }: PhpClass): string | null {
  return (isBuiltin && extensionDeclaring('class', name)) || null;
}

export function extensionOfFunction({ isBuiltin, scope, name }: PhpFunction): string | null {
  if (!isBuiltin) return null;
  if (scope === null) return extensionDeclaring('function', name) ?? null;
  return scope.methods.has(lowerCase(name)) ? extensionOfClass(scope) : null;
}

export function extensionOfConstant({ file, name }: GlobalConstant): string | null {
  return file === null ? (extensionDeclaring('constant', name) ?? 'Core') : null;
}

export function reflectExtension(name: string | null): PhpObject | null {
  return name === null ? null : bind(newObject('ReflectionExtension'), name, { name });
}

function classesOf(self: PhpObject): PhpClass[] {
  const keys = PHP_NAMES[nameOf(self) as keyof typeof PHP_NAMES].class.flatMap((line) => lowerCase(line).split(' '));
  return keys.filter((key) => library().classes.has(key)).map((key) => loadedClass(key)!);
}

/** An extension's settings start with its name, or else count as the core's. */
function iniEntries(self: PhpObject): PhpArray {
  const ownerOf = (setting: string): string =>
    EXTENSIONS.find((extension) => setting.startsWith(`${lowerCase(extension)}.`)) ?? 'Core';
  const own = [...iniSettings].filter(([setting]) => ownerOf(setting) === nameOf(self));
  return arrayOf(own.map(([setting, { default: initial }]) => [setting, request.ini.get(setting) ?? initial]));
}

reflectorClass('class ReflectionExtension implements Reflector')
  .members('public string $name;')
  .method('private function __clone(): void', refuseClone)
  .method('public function __construct(string $name)', (self, given) => {
    const name = EXTENSIONS.find((extension) => lowerCase(extension) === lowerCase(given));
    if (name === undefined) throw reflectionError(`Extension "${given}" does not exist`);
    bind(self, name, { name });
  })
  .method('public function __toString(): string', (self) =>
    extensionText(
      nameOf(self),
      [...iniEntries(self).entries()].map(([name]) => `${name}`),
      classesOf(self),
    ),
  )
  .method('public function getName(): ~string', nameOf)
  .method('public function getVersion(): ~?string', phpVersion)
  .method('public function getFunctions(): ~array', (self) =>
    arrayOf(namesOf(nameOf(self), 'function').map((name) => [name, reflectFunction(findFunction(name)!)])),
  )
  .method('public function getConstants(): ~array', (self) =>
    arrayOf(namesOf(nameOf(self), 'constant').map((name) => [name, findConstant(name)!.value])),
  )
  .method('public function getINIEntries(): ~array', iniEntries)
  .method('public function getClasses(): ~array', (self) =>
    arrayOf(classesOf(self).map((cls) => [cls.name, reflectClass(cls)])),
  )
  .method('public function getClassNames(): ~array', (self) => listOf(classesOf(self).map(({ name }) => name)))
  .method('public function getDependencies(): ~array', (self) => recordOf(DEPENDENCIES[nameOf(self)] ?? {}))
  .method('public function info(): ~void', (self) => echo(extensionInfo(nameOf(self), classesOf(self))))
  .method('public function isPersistent(): ~bool', () => true)
  .method('public function isTemporary(): ~bool', () => false);

// No Zend extension is loaded, so no instance ever has a subject.
reflectorClass('class ReflectionZendExtension implements Reflector')
  .members('public string $name;')
  .method('private function __clone(): void', refuseClone)
  .method('public function __construct(string $name)', (_, name) => {
    throw reflectionError(`Zend Extension "${name}" does not exist`);
  })
  .method('public function __toString(): string', nameOf)
  .method('public function getName(): ~string', nameOf)
  .method('public function getVersion(): ~string', nameOf)
  .method('public function getAuthor(): ~string', nameOf)
  .method('public function getURL(): ~string', nameOf)
  .method('public function getCopyright(): ~string', nameOf);
