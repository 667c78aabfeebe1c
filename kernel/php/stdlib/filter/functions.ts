import { arrayOf, listOf, newArray, put } from '../../heap/elements.ts';
import { resolveCallable } from '../../runtime/calls/callable.ts';
import { type Journal, NO_JOURNAL } from '../../runtime/coroutines/journal.ts';
import { resumable } from '../../runtime/coroutines/resumable.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { toInt, toStr } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { newString } from '../../values/strings.ts';
import { typeName } from '../../values/type-names.ts';
import type { Int, Value } from '../../values/value.ts';
import { builtin, builtinClass, builtinConstants } from '../declare.ts';
import { FILTER_CALLBACK, FILTER_DEFAULT, FILTERS } from './catalogue.ts';

const FILTER_REQUIRE_ARRAY = 1 << 24;
const FILTER_REQUIRE_SCALAR = 1 << 25;
const FILTER_FORCE_ARRAY = 1 << 26;
const FILTER_NULL_ON_FAILURE = 1 << 27;
const FILTER_THROW_ON_FAILURE = 1 << 28;
const INPUTS = { INPUT_POST: 0, INPUT_GET: 1, INPUT_COOKIE: 2, INPUT_ENV: 4, INPUT_SERVER: 5 };

builtinConstants({
  FILTER_REQUIRE_ARRAY,
  FILTER_REQUIRE_SCALAR,
  FILTER_FORCE_ARRAY,
  FILTER_NULL_ON_FAILURE,
  FILTER_THROW_ON_FAILURE,
  ...INPUTS,
});
builtinClass('class Filter\\FilterException extends Exception');
builtinClass('class Filter\\FilterFailedException extends Filter\\FilterException');

interface Settings {
  id: number;
  flags: number;
  options: Value;
}

function readSettings(id: number, given: PhpArray | Int, usualFlags = FILTER_REQUIRE_SCALAR): Settings {
  const field = (name: string): Value | undefined =>
    given instanceof PhpArray ? given.get(name) : name === 'flags' ? given : undefined;
  const settings = { id: Number(toInt(field('filter') ?? id)), flags: usualFlags, options: field('options') ?? null };
  if (settings.id === FILTER_CALLBACK && field('options') !== undefined) settings.flags = 0;
  if (field('flags') !== undefined) {
    settings.flags = Number(toInt(field('flags')!));
    if (!(settings.flags & (FILTER_REQUIRE_ARRAY | FILTER_FORCE_ARRAY))) settings.flags |= FILTER_REQUIRE_SCALAR;
  }
  if (settings.flags & FILTER_NULL_ON_FAILURE && settings.flags & FILTER_THROW_ON_FAILURE) {
    throw argumentValueError(3, 'cannot use both FILTER_NULL_ON_FAILURE and FILTER_THROW_ON_FAILURE');
  }
  return settings;
}

function failure(flags: number, problem: string): false | null {
  if (flags & FILTER_THROW_ON_FAILURE) throw phpError('Filter\\FilterFailedException', problem);
  return flags & FILTER_NULL_ON_FAILURE ? null : false;
}

function applyToText(journal: Journal, text: string, { id, flags, options }: Settings): Value {
  const [name, , , filter] =
    FILTERS.find(([, known]) => known === id) ?? FILTERS.find(([, known]) => known === FILTER_DEFAULT)!;
  if (filter !== undefined) {
    const result = filter(text, flags, options instanceof PhpArray ? options : null);
    return result === undefined
      ? failure(flags, `filter validation failed: filter ${name} not satisfied by '${text}'`)
      : result;
  }
  const callback = resolveCallable(options);
  if (typeof callback === 'string') {
    throw phpError('TypeError', `${currentFunctionName()}(): Option must be a valid callback`);
  }
  return journal.call(callback, text);
}

function defaultOf({ options }: Settings): Value | undefined {
  return options instanceof PhpArray ? options.get('default') : undefined;
}

function applyToEach(journal: Journal, value: Value, settings: Settings, enclosing: Value[] = []): Value {
  if (value instanceof PhpArray) {
    checkInterrupt();
    return enclosing.includes(value)
      ? value
      : arrayOf(
          Array.from(value.entries(), ([key, item]) => [
            key,
            journal.once(() => applyToEach(journal, item, settings, [...enclosing, value])),
          ]),
        );
  }
  const result =
    value instanceof PhpObject && value.cls.magic.stringify === null
      ? failure(
          settings.flags,
          `filter validation failed: object of type ${value.cls.displayName} has no __toString() method`,
        )
      : applyToText(
          journal,
          journal.once(() => toStr(value)),
          settings,
        );
  const fallback = defaultOf(settings);
  return fallback !== undefined && result === (settings.flags & FILTER_NULL_ON_FAILURE ? null : false)
    ? fallback
    : result;
}

function apply(journal: Journal, value: Value, settings: Settings): Value {
  const { flags } = settings;
  if (value instanceof PhpArray) {
    return flags & FILTER_REQUIRE_SCALAR
      ? failure(flags, 'filter validation failed: not a scalar value (got an array)')
      : applyToEach(journal, value, settings);
  }
  if (flags & FILTER_REQUIRE_ARRAY) {
    return failure(flags, `filter validation failed: not an array (got ${typeName(value)})`);
  }
  return flags & FILTER_FORCE_ARRAY
    ? listOf([applyToEach(journal, value, settings)])
    : applyToEach(journal, value, settings);
}

function isKnown(id: Int): boolean {
  const known = FILTERS.some(([, each]) => each === id);
  if (!known) warnInFunction(`Unknown filter with ID ${id}`);
  return known;
}

function applyDefinitions(journal: Journal, input: PhpArray, definitions: PhpArray | Int, addsEmpty: boolean): Value {
  if (!(definitions instanceof PhpArray)) {
    return (
      isKnown(definitions) &&
      apply(journal, input, { id: Number(definitions), flags: FILTER_REQUIRE_ARRAY, options: null })
    );
  }
  const result = journal.once(() => newArray());
  for (const [key, definition] of definitions.entries()) {
    if (typeof key !== 'string') throw argumentTypeError(2, 'must contain only string keys');
    if (key === '') throw argumentValueError(2, 'cannot contain empty keys');
    const value = input.get(key);
    const settings =
      definition instanceof PhpArray
        ? readSettings(FILTER_DEFAULT, definition)
        : readSettings(Number(toInt(definition)), 0);
    if (value !== undefined || addsEmpty) {
      journal.once(() => put(result, key, value === undefined ? null : apply(journal, value, settings)));
    }
  }
  return result;
}

/** What the request started with. The command line has no form fields and no cookies. */
function inputOf(type: number): PhpArray | null {
  if (!Object.values(INPUTS).includes(type)) throw argumentValueError(1, 'must be an INPUT_* constant');
  return type >= INPUTS.INPUT_ENV ? arrayOf(request.host.environment()) : null;
}

builtin(
  'filter_var(mixed $value, int $filter = FILTER_DEFAULT, array|int $options = 0): mixed',
  resumable((journal, value, id, options) => isKnown(id) && apply(journal, value, readSettings(id, options))),
  { result: newString },
);

builtin(
  'filter_var_array(array $array, array|int $options = FILTER_DEFAULT, bool $add_empty = true): array|false|null',
  resumable(applyDefinitions),
);

builtin(
  'filter_input(int $type, string $var_name, int $filter = FILTER_DEFAULT, array|int $options = 0): mixed',
  (type, name, id, options) => {
    if (!isKnown(id)) return false;
    const [value, settings] = [inputOf(type)?.get(name), readSettings(id, options)];
    if (value !== undefined) return apply(NO_JOURNAL, value, settings);
    // Missing and failing swap their usual answers.
    return defaultOf(settings) ?? failure(settings.flags ^ FILTER_NULL_ON_FAILURE, `input value '${name}' not found`);
  },
);

builtin(
  'filter_input_array(int $type, array|int $options = FILTER_DEFAULT, bool $add_empty = true): array|false|null',
  (type, definitions, addsEmpty) => {
    const input = inputOf(type);
    return input && applyDefinitions(NO_JOURNAL, input, definitions, addsEmpty);
  },
);

builtin('filter_has_var(int $input_type, string $var_name): bool', (type, name) => inputOf(type)?.has(name) ?? false);
builtin('filter_list(): array', () => listOf(FILTERS.map(([name]) => name)), { elements: newString });
builtin('filter_id(string $name): int|false', (name) => FILTERS.find(([known]) => known === name)?.[1] ?? false);
