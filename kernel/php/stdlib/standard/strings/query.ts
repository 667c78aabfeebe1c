// Query strings, to and from arrays.
import { madeString, newArray, push, put, remove } from '../../../heap/elements.ts';
import { warn } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { currentScope } from '../../../runtime/frames/stack.ts';
import { declareIni, INI_PERDIR, INI_SYSTEM, iniBool, iniInt, iniString } from '../../../runtime/ini.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { peekProperty, visibleProperties } from '../../../runtime/objects/property-table.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import { PhpArray } from '../../../values/array.ts';
import { stringKey } from '../../../values/keys.ts';
import { isEnumCase, PhpObject } from '../../../values/object.ts';
import { mapPaced } from '../../../values/pacing.ts';
import { Resource } from '../../../values/resource.ts';
import { replaceMatches, splitBytes } from '../../../values/scanning.ts';
import { newUnlessShort } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { valueName } from '../../../values/type-names.ts';
import type { Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { byteSet, skipWhile, untilNul } from './characters.ts';
import { rawUrlEncode, urlDecode, urlEncode } from './url.ts';

const PHP_QUERY_RFC3986 = 2;

builtinConstants({ PHP_QUERY_RFC1738: 1, PHP_QUERY_RFC3986 });
declareIni({
  'arg_separator.output': { default: '&', onChange: (value) => value !== '' },
  'arg_separator.input': { default: '&', access: INI_SYSTEM | INI_PERDIR },
  max_input_vars: { default: '1000', access: INI_SYSTEM | INI_PERDIR },
  max_input_nesting_level: { default: '64', access: INI_SYSTEM | INI_PERDIR },
});

function scalarText(value: Value): string {
  if (!isEnumCase(value)) return value === false ? '0' : toStr(value);
  if (value.cls.backingType === null) {
    throw phpError('ValueError', `Unbacked enum ${value.cls.name} cannot be converted to a string`);
  }
  return toStr(peekProperty(value, 'value') as Value);
}

builtin(
  'http_build_query(@object|array $data, string $numeric_prefix = "", ?string $arg_separator = null, int $encoding_type = PHP_QUERY_RFC1738): string',
  (data, numericPrefix, separator, encoding) => {
    if (!(data instanceof PhpArray || data instanceof PhpObject)) {
      throw argumentTypeError(1, `must be of type array, ${valueName(data)} given`);
    }
    if (isEnumCase(data)) throw argumentTypeError(1, `must not be an enum, ${data.cls.name} given`);
    const encode = encoding === PHP_QUERY_RFC3986 ? rawUrlEncode : urlEncode;
    const query = new TextBuilder();
    const between = separator ?? iniString('arg_separator.output');
    const open = new Set<Value>();
    const addAll = (container: PhpArray | PhpObject, parent: string | null): void => {
      checkInterrupt();
      open.add(container);
      for (const [key, value] of (container instanceof PhpArray
        ? container
        : visibleProperties(container, currentScope())
      ).entries()) {
        if (value === null || value instanceof Resource || open.has(value)) continue;
        const own = encode(String(key));
        const name =
          parent !== null
            ? `${parent}%5B${own}%5D`
            : typeof key === 'string' || container instanceof PhpObject
              ? own
              : numericPrefix + own;
        if (value instanceof PhpArray || (value instanceof PhpObject && value.cls.kind !== 'enum')) addAll(value, name);
        else query.add(`${query.length === 0 ? '' : between}${name}=${encode(scalarText(value))}`);
      }
      open.delete(container);
    };
    addAll(data, null);
    return query.text();
  },
);

/** `a.b[c][]` is the path `a_b`, `c` and null, which appends. */
function variablePath(name: string): (string | null)[] {
  const [, base, indexes, rest] = /^ *([^[]*)((?:\[[^\]]*\])*)(.*)$/s.exec(name)!;
  if (base === '') return [];
  if (indexes === '') return [replaceMatches(base + rest, /[ .[]/g, '_')];
  const keys = mapPaced(splitBytes(indexes.slice(1, -1), ']['), (index) => (/^[ \t-\r]?$/.test(index) ? null : index));
  return [replaceMatches(base, /[ .]/g, '_'), ...keys];
}

/** php_register_variable_ex */
function register(root: PhpArray, path: (string | null)[], value: string): void {
  const limit = iniInt('max_input_nesting_level');
  if (path.length - 1 > limit) {
    remove(root, stringKey(path[0]!));
    if (!iniBool('display_errors')) {
      warn(
        `Input variable nesting level exceeded ${limit}. ` +
          'To increase the limit change max_input_nesting_level in php.ini.',
      );
    }
    return;
  }
  let array = root;
  for (const [depth, index] of path.entries()) {
    const existing = index === null ? undefined : array.get(stringKey(index));
    const next =
      depth === path.length - 1
        ? madeString(value, newUnlessShort)
        : existing instanceof PhpArray
          ? existing
          : newArray();
    if (index === null && !push(array, next)) return;
    if (index !== null && !(next instanceof PhpArray && next === existing)) put(array, stringKey(index), next);
    if (next instanceof PhpArray) array = next;
  }
}

builtin('parse_str(string $string, &$result): void', (string, result) => {
  const variables = newArray();
  const limit = iniInt('max_input_vars');
  const separators = byteSet(iniString('arg_separator.input'));
  const query = untilNul(string);
  for (let at = 0, index = 0; ; index++) {
    const start = skipWhile(query, at, (code) => separators[code] !== 0);
    at = skipWhile(query, start, (code) => separators[code] === 0);
    if (at === start) break;
    const pair = query.slice(start, at);
    if (index >= limit) {
      warn(`Input variables exceeded ${limit}. To increase the limit change max_input_vars in php.ini.`);
      break;
    }
    const [name] = pair.split('=', 1);
    register(variables, variablePath(untilNul(urlDecode(name))), urlDecode(pair.slice(name.length + 1)));
  }
  assignToRef(result, variables);
});
