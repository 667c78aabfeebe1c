// Constants, functions and resources, by name or as lists.
import { arrayOf, listOf, newArray, put, recordOf } from '../../heap/elements.ts';
import { relativeClass } from '../../runtime/classes/class-access.ts';
import { classConstantValue, fetchClassConstant } from '../../runtime/classes/class-constants.ts';
import { isVisible, type PhpClass } from '../../runtime/classes/class.ts';
import { deprecatedInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { callerFrame, currentScope } from '../../runtime/frames/stack.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { argumentCount } from '../../runtime/natives/native-frame.ts';
import { type GlobalConstant, request } from '../../runtime/request.ts';
import { constantValue, defineConstant } from '../../runtime/symbols/constants.ts';
import { findClass, findConstant, findFunction, requireClass } from '../../runtime/symbols/lookup.ts';
import { specialClass, withoutLeadingSlash } from '../../runtime/symbols/names.ts';
import { library } from '../../runtime/versions/library.ts';
import { PhpArray } from '../../values/array.ts';
import type { Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { EXTENSIONS, namesOf } from './extensions.ts';

const RESOURCE_TYPES = [
  'Unknown',
  'stream',
  'persistent stream',
  'stream filter',
  'stream-context',
  'stream-factory',
  'process',
];

/** A constant must not change, so it cannot share a reference. */
function withoutReferences(value: Value, enclosing: Set<PhpArray>): Value {
  if (!(value instanceof PhpArray)) return value;
  checkInterrupt();
  if (enclosing.has(value)) throw argumentValueError(2, 'cannot be a recursive array');
  enclosing.add(value);
  const copy = newArray();
  for (const [key, element] of value.entries()) put(copy, key, withoutReferences(element, enclosing));
  enclosing.delete(value);
  return copy;
}

builtin(
  'define(string $constant_name, mixed $value, bool $case_insensitive = false): bool',
  (name, value, ignoresCase) => {
    if (name.includes('::')) throw argumentValueError(1, 'cannot be a class constant');
    if (ignoresCase) {
      warnInFunction(
        'Argument #3 ($case_insensitive) is ignored since declaration of case-insensitive ' +
          'constants is no longer supported',
      );
    }
    return defineConstant(name, withoutReferences(value, new Set()));
  },
);

/** Undefined for a name other than self, parent and static. */
function classOfKeyword(name: string): PhpClass | undefined {
  const special = specialClass(name);
  return special === null ? undefined : relativeClass(special, currentScope(), callerFrame()?.self ?? null);
}

function splitClassConstant(name: string): [className: string, constant: string] | null {
  const match = /^\\?(.*)::([^:]*)$/s.exec(name);
  return match && [match[1], match[2]];
}

function globalConstant(name: string): GlobalConstant | null {
  return findConstant(/^\\?(?:true|false|null)$/i.test(name) ? name.toUpperCase() : name);
}

builtin('defined(string $constant_name): bool', (name) => {
  const parts = splitClassConstant(name);
  if (parts === null) return globalConstant(name) !== null;
  const cls = classOfKeyword(parts[0]) ?? findClass(parts[0]);
  const constant = cls?.constants.get(parts[1]);
  if (
    constant === undefined ||
    cls!.kind === 'trait' ||
    !isVisible(constant.visibility, constant.owner, currentScope())
  ) {
    return false;
  }
  classConstantValue(constant, parts[0]);
  return true;
});

builtin('constant(string $name): mixed', (name) => {
  const parts = splitClassConstant(name);
  if (parts !== null) {
    return fetchClassConstant(classOfKeyword(parts[0]) ?? requireClass(parts[0]), parts[1], currentScope(), parts[0]);
  }
  const constant = globalConstant(name);
  if (constant === null) throw phpError('Error', `Undefined constant "${withoutLeadingSlash(name)}"`);
  return constantValue(constant);
});

builtin('get_defined_constants(bool $categorize = false): array', (categorize) => {
  const ofBuiltins = [...library().constants.keys()].map((name) => findConstant(name)!);
  const ofScripts = [...request.constants.values()].filter(({ file }) => file !== null);
  const tableOf = (constants: GlobalConstant[]): PhpArray => arrayOf(constants.map(({ name, value }) => [name, value]));
  if (!categorize) return tableOf([...ofBuiltins, ...ofScripts]);
  const groups = EXTENSIONS.map(
    (extension) => [extension, namesOf(extension, 'constant').map((name) => findConstant(name)!)] as const,
  );
  return arrayOf(
    [...groups, ['user', ofScripts] as const]
      .filter(([, group]) => group.length > 0)
      .map(([name, group]) => [name, tableOf(group)]),
  );
});

builtin('function_exists(string $function): bool', (name) => findFunction(name) !== null);

builtin('get_defined_functions(bool $exclude_disabled = true): array', () => {
  if (argumentCount() > 0) deprecatedInFunction('The $exclude_disabled parameter has no effect since PHP 8.0');
  const ofScripts = [...request.functions].filter(([, fn]) => !fn.isBuiltin).map(([key]) => key);
  return recordOf({ internal: listOf(library().functions.keys()), user: listOf(ofScripts) });
});

builtin('get_resources(?string $type = null): array', (type) => {
  if (type !== null && !RESOURCE_TYPES.includes(type)) throw argumentValueError(1, 'must be a valid resource type');
  // These three come into being when they are first named.
  for (const name of ['STDIN', 'STDOUT', 'STDERR']) findConstant(name);
  const resources = [...request.resources.values()].filter((resource) => type === null || resource.type === type);
  return arrayOf(resources.sort((one, other) => one.id - other.id).map((resource) => [resource.id, resource]));
});

builtin('get_resource_type(resource $resource): string', (resource) => resource.type);
builtin('get_resource_id(resource $resource): int', (resource) => resource.id);
