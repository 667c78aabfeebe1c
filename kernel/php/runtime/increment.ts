// `++` and `--` on a value.
import { parseNumeric } from '../values/numbers.ts';
import { valueName } from '../values/type-names.ts';
import { isNumber } from '../values/value.ts';
import type { Value } from '../values/value.ts';
import { add } from './arithmetic.ts';
import { deprecated, warn } from './diagnostics.ts';
import { phpError, throwIfPending } from './exceptions.ts';
import { request } from './request.ts';

const WRAPS: Record<string, [next: string, carried: string]> = { z: ['a', 'a'], Z: ['A', 'A'], 9: ['0', '1'] };

/** Perl's increment: `Az` becomes `Ba`. */
export function incrementText(text: string): string {
  let tail = '';
  for (let at = text.length - 1; at >= 0; at--) {
    const character = text[at];
    if (!/[a-zA-Z0-9]/.test(character)) return text.slice(0, at + 1) + tail;
    const wrap = WRAPS[character];
    if (wrap === undefined) return text.slice(0, at) + String.fromCharCode(character.charCodeAt(0) + 1) + tail;
    tail = wrap[0] + tail;
  }
  return (WRAPS[text[0]]?.[1] ?? '1') + tail;
}

function stepText(text: string, by: 1 | -1): Value {
  if (by === 1) deprecated('Increment on non-numeric string is deprecated, use str_increment() instead');
  else if (text === '') deprecated('Decrement on empty string is deprecated as non-numeric');
  else deprecated('Decrement on non-numeric string has no effect and is deprecated');
  throwIfPending();
  return by === 1 ? incrementText(text) : text === '' ? -1 : text;
}

export function stepped(value: Value, by: 1 | -1): Value {
  if (isNumber(value)) return add(value, by);
  if (typeof value === 'string') {
    const number = parseNumeric(value);
    return number === undefined ? stepText(value, by) : add(number, by);
  }
  if (value === null && by === 1) return 1;
  if (!request.profile.misuseThrows) return value;
  if (value !== null && typeof value !== 'boolean') throw phpError('TypeError', `Cannot ${by === 1 ? 'increment' : 'decrement'} ${valueName(value)}`);
  const what = `${by === 1 ? 'Increment' : 'Decrement'} on type ${value === null ? 'null' : 'bool'}`;
  warn(`${what} has no effect, this will change in the next major version of PHP`);
  return value;
}
