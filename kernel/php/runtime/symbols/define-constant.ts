// Global constants that scripts define.
import { retain, type Value } from '../../values/value.ts';
import { deprecationSuffix } from '../calls/deprecation.ts';
import { E_DEPRECATED, E_USER_DEPRECATED, report, warn } from '../errors/diagnostics.ts';
import { currentPosition } from '../frames/stack.ts';
import { type GlobalConstant, request } from '../request.ts';
import { constantKey, findConstant } from './lookup.ts';

export function defineConstant(name: string, value: Value): boolean {
  const key = constantKey(name);
  if (findConstant(name) !== null || /^(?:true|false|null)$/i.test(name) || name === '__COMPILER_HALT_OFFSET__') {
    warn(`Constant ${key} already defined, this will be an error in PHP 9`);
    return false;
  }
  request.constants.set(key, { name, value: retain(value), file: currentPosition().file, attributes: [] });
  return true;
}

export function constantValue({ name, value, file, attributes }: GlobalConstant): Value {
  const suffix = deprecationSuffix(attributes, null);
  if (suffix !== null) {
    report(file === null ? E_DEPRECATED : E_USER_DEPRECATED, `Constant ${name} is deprecated${suffix}`);
  }
  return value;
}
