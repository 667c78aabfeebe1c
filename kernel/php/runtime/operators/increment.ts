// `++` and `--` on a value.
import { keep } from '../../heap/pool.ts';
import { replaceEachByte } from '../../values/bytes.ts';
import { parseNumeric } from '../../values/numbers.ts';
import { paceAt } from '../../values/pacing.ts';
import { isString, newString, type PhpString, textOf } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { isNumber, retain, type Value } from '../../values/value.ts';
import { deprecated, warn } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { add } from './arithmetic.ts';

const WRAPS: Record<string, string> = { z: 'a', Z: 'A', 9: '0' };

/** Perl's increment: `Az` becomes `Ba`. */
function incrementText(text: string): string {
  let at = text.length - 1;
  while (at >= 0 && text[at] in WRAPS) paceAt(at--);
  const tail = replaceEachByte(text.slice(at + 1), /[zZ9]/g, (byte) => WRAPS[byte]);
  if (at < 0) return (text[0] === '9' ? '1' : tail[0]) + tail;
  const step = /[a-zA-Z0-9]/.test(text[at]) ? 1 : 0;
  return text.slice(0, at) + String.fromCharCode(text.charCodeAt(at) + step) + tail;
}

function stepText(string: PhpString, by: 1 | -1): Value {
  const text = textOf(keep(string));
  if (by === -1 && text === '') deprecated('Decrement on empty string is deprecated as non-numeric');
  else if (by === -1) deprecated('Decrement on non-numeric string has no effect and is deprecated');
  else if (request.profile.deprecatesTextIncrement) {
    deprecated('Increment on non-numeric string is deprecated, use str_increment() instead');
  } else if (!/^[a-z\d]+$/i.test(text)) deprecated('Increment on non-alphanumeric string is deprecated');
  throwIfPending();
  if (text === '') return by === 1 ? '1' : -1;
  return by === 1 ? newString(incrementText(text)) : retain(string);
}

/** Owned. */
export function stepped(value: Value, by: 1 | -1): Value {
  if (isNumber(value)) return add(value, by);
  if (isString(value)) {
    const number = parseNumeric(textOf(value));
    return number === undefined ? stepText(value, by) : add(number, by);
  }
  if (value === null && by === 1) return 1;
  if (!request.profile.misuseThrows) return retain(value);
  if (value !== null && typeof value !== 'boolean') {
    throw phpError('TypeError', `Cannot ${by === 1 ? 'increment' : 'decrement'} ${valueName(value)}`);
  }
  const what = `${by === 1 ? 'Increment' : 'Decrement'} on type ${value === null ? 'null' : 'bool'}`;
  warn(`${what} has no effect, this will change in the next major version of PHP`);
  return value;
}
