// What PHP 8.0 removed. The rarer functions are not here, and calling one says so.
import { arrayOf, writableArray } from '../../heap/elements.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { PhpFunction } from '../../runtime/calls/function.ts';
import { deprecated, warn } from '../../runtime/errors/diagnostics.ts';
import { runNested } from '../../runtime/frames/driver.ts';
import { currentPosition } from '../../runtime/frames/stack.ts';
import { startScript } from '../../runtime/include.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { request, requestState } from '../../runtime/request.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { isString } from '../../values/strings.ts';
import { deref, isFloat } from '../../values/value.ts';
import { before } from './declare.ts';

const DEPRECATED = '#[Deprecated] ';
const state = requestState(() => ({ hasWarnedOfEach: false, lambdas: 0 }));

before('dropsOldFeatures', 'each(&$array): array|false|null', (_, variable) => {
  if (!state().hasWarnedOfEach) {
    deprecated('The each() function is deprecated. This message will be suppressed on further calls');
  }
  state().hasWarnedOfEach = true;
  if (variable.value instanceof PhpObject) throw lacks('each() on an object');
  if (!(variable.value instanceof PhpArray)) return warn('Variable passed to each() is not an array or object');
  const array = writableArray(variable);
  const position = array.skipHoles(array.pointer);
  if (position >= array.values.length) return false;
  array.pointer = array.skipHoles(position + 1);
  const [key, value] = [array.heldKeyAt(position), deref(array.values[position]!)];
  return arrayOf([
    [1, value],
    ['value', value],
    [0, key],
    ['key', key],
  ]);
});

before('dropsOldFeatures', `${DEPRECATED}create_function(string $args, string $code): string`, (_, args, code) => {
  const { file, line } = currentPosition();
  const source = `function __lambda_func(${args}){${code}}`;
  releaseTemporary(runNested(() => startScript(source, `${file}(${line}) : runtime-created function`, 'eval')));
  const { signature } = request.functions.get('__lambda_func')!;
  const name = `\0lambda_${++state().lambdas}`;
  request.functions.delete('__lambda_func');
  request.functions.set(name, new PhpFunction(signature, null));
  return name;
});

before('dropsOldFeatures', `${DEPRECATED}get_magic_quotes_gpc(): bool`, () => false);
before('dropsOldFeatures', `${DEPRECATED}get_magic_quotes_runtime(): bool`, () => false);
before('dropsOldFeatures', `${DEPRECATED}is_real($value): bool`, (_, value) => isFloat(value));

before(
  'dropsOldFeatures',
  'define(string $constant_name, $value, bool $case_insensitive = false): bool',
  (newer, name, value, ignoresCase) => {
    if (ignoresCase) throw lacks('case-insensitive constants, which PHP 8.0 removed');
    return newer(name, value, false);
  },
);

before(
  'dropsOldFeatures',
  'assert($assertion, Throwable|string|null $description = null): bool',
  (newer, assertion, description) => {
    if (isString(assertion)) throw lacks('assert() of code in a string, which PHP 8.0 removed');
    return newer(assertion, description);
  },
);
