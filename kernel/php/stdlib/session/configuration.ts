// Functions that read and change the session's settings.
import { recordOf } from '../../heap/elements.ts';
import { iniBool, iniInt, iniString, setIni } from '../../runtime/ini.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Key, Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { fail, mayChange } from './state.ts';

const COOKIE_PARAMETERS = ['lifetime', 'path', 'domain', 'secure', 'httponly', 'samesite', 'partitioned'];

/** Returns the value from before. */
function exchange(setting: string, subject: string, value: string | null): string | false {
  const previous = iniString(`session.${setting}`);
  if (value === null) return previous;
  if (!mayChange(`Session ${subject}`)) return false;
  setIni(`session.${setting}`, value);
  return previous;
}

builtin('session_name(?string $name = null): string|false', (name) => exchange('name', 'name', name));
builtin('session_save_path(?string $path = null): string|false', (path) => exchange('save_path', 'save path', path));
builtin('session_cache_limiter(?string $value = null): string|false', (value) =>
  exchange('cache_limiter', 'cache limiter', value),
);

builtin('session_cache_expire(?int $value = null): int|false', (value) => {
  const previous = exchange('cache_expire', 'cache expiration', value === null ? null : String(value));
  return previous !== false && Number.parseInt(previous, 10);
});

builtin('session_module_name(?string $module = null): string|false', (given) => {
  const module = given === null ? null : lowerCase(given);
  if (module === 'user') throw argumentValueError(1, 'cannot be "user"');
  if (module !== null && module !== 'files') return fail(`Session handler module "${given}" cannot be found`);
  return exchange('save_handler', 'save handler module', module);
});

builtin('session_get_cookie_params(): array', () =>
  recordOf({
    lifetime: iniInt('session.cookie_lifetime'),
    path: iniString('session.cookie_path'),
    domain: iniString('session.cookie_domain'),
    secure: iniBool('session.cookie_secure'),
    partitioned: iniBool('session.cookie_partitioned'),
    httponly: iniBool('session.cookie_httponly'),
    samesite: iniString('session.cookie_samesite'),
  }),
);

function cookieOptions(options: PhpArray, others: Value[]): [Key, Value][] {
  const extra = others.findIndex((other) => other !== null);
  if (extra >= 0) {
    throw argumentValueError(extra + 2, 'must be null when argument #1 ($lifetime_or_options) is an array');
  }
  const known = [...options.entries()].filter(
    ([key]) =>
      COOKIE_PARAMETERS.includes(lowerCase(String(key))) ||
      fail(`Argument #1 ($lifetime_or_options) contains an unrecognized key "${key}"`),
  );
  if (known.length === 0) throw argumentValueError(1, 'must contain at least 1 valid key');
  return known;
}

builtin(
  'session_set_cookie_params(array|int $lifetime_or_options, ?string $path = null, ?string $domain = null, ?bool $secure = null, ?bool $httponly = null): bool',
  (first, ...others) => {
    if (!mayChange('Session cookie parameters')) return false;
    const positional = [first, ...others].map((value, index): [Key, Value] => [COOKIE_PARAMETERS[index], value]);
    return (first instanceof PhpArray ? cookieOptions(first, others) : positional).every(
      ([key, value]) =>
        value === null || setIni(`session.cookie_${lowerCase(String(key))}`, value === false ? '0' : toStr(value)),
    );
  },
);
