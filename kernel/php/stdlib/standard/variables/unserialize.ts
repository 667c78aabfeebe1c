import { keep } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { PhpObject } from '../../../values/object.ts';
import { isString } from '../../../values/strings.ts';
import { valueName } from '../../../values/type-names.ts';
import { deref, isInt, type Ref, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { untilNul } from '../strings/characters.ts';
import { withTable } from './back-references.ts';
import { isValidClassName } from './unserialize-classes.ts';
import { type Limits, UnserializeTable } from './unserialize-table.ts';
import { Unserializer } from './unserializer.ts';

function optionError(className: string, option: string, rule: string): Error {
  return phpError(className, `unserialize(): Option "${option}" must be ${rule}`);
}

function allowedClass(given: Value): string {
  const refusal = (className: string, what: string): Error =>
    optionError(className, 'allowed_classes', `an array of class names, ${what} given`);
  if (!isString(given) && !(given instanceof PhpObject)) throw refusal('TypeError', valueName(given));
  const name = toStr(given);
  if (!isValidClassName(name)) throw refusal('ValueError', `"${untilNul(name)}"`);
  return lowerCase(name);
}

function allowedClasses(option: Value | undefined): Set<string> | null {
  if (option === undefined || option === true) return null;
  if (option === false) return new Set();
  if (option instanceof PhpArray) return new Set(option.toValues().map(allowedClass));
  throw optionError('TypeError', 'allowed_classes', `of type array|bool, ${valueName(option)} given`);
}

/** A nested call keeps to its caller's limits, unless it gives its own. */
function limitsFor(options: PhpArray, outer: Limits): Limits {
  if (options.size === 0) return outer;
  const limits = { ...outer, allowedClasses: allowedClasses(options.get('allowed_classes')) };
  const maxDepth = options.get('max_depth');
  if (maxDepth === undefined) return limits;
  if (!isInt(maxDepth)) throw optionError('TypeError', 'max_depth', `of type int, ${valueName(maxDepth)} given`);
  if (maxDepth < 0) throw optionError('ValueError', 'max_depth', 'greater than or equal to 0');
  return { ...limits, maxDepth: Number(maxDepth), depth: 0 };
}

/** The result is pooled. Only a shared table keeps it too, or keeps the remains of a failure. */
function readWhole(reader: Unserializer, isShared: boolean): Value | Ref {
  const place = reader.table.hold(null);
  const succeeded = reader.readInto(place);
  const where = `at offset ${reader.at} of ${reader.text.length} bytes`;
  if (!succeeded && request.exception === null && reader.text !== '') warnInFunction(`Error ${where}`);
  if (succeeded && reader.remaining > 0) warnInFunction(`Extra data starting ${where}`);
  const root = place.slots[place.position]!;
  const result = succeeded && keep(root);
  if (!isShared) {
    place.slots[place.position] = undefined;
    release(root);
  }
  return result;
}

/** For native code that reads several values with one numbering. Objects are woken as `body` ends. */
export function withUnserializer<T>(text: string, body: (reader: Unserializer) => T): T {
  return withTable(UnserializeTable, (table) => body(new Unserializer(text, table)));
}

builtin('unserialize(string $data, array $options = []): mixed', (data, options) => {
  return deref(
    withTable(UnserializeTable, (table, isShared) => {
      const outer = table.limits;
      table.limits = limitsFor(options, outer);
      const result = readWhole(new Unserializer(data, table), isShared);
      table.limits = outer;
      return result;
    }),
  );
});
