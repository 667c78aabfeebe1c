// password_hash() and crypt(), with bcrypt.
import { encodeBase64, hashSync } from 'bcryptjs';
import { listOf, newArray, recordOf } from '../../heap/elements.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { toInt } from '../../runtime/operators/conversions.ts';
import { secureBytes } from '../../runtime/randomness.ts';
import type { PhpArray } from '../../values/array.ts';
import { decodeUtf8, toByteArray } from '../../values/bytes.ts';
import type { Int } from '../../values/value.ts';
import { ALL_NEW, builtin, builtinConstants } from '../declare.ts';
import { findMalformed } from '../mbstring/utf8.ts';
import { untilNul } from '../standard/strings/characters.ts';

const BCRYPT = '2y';
const DEFAULT_COST = 12;
/** A round cannot be interrupted, and this many take several seconds. */
const HIGHEST_COST = 16;
const SALT_BYTES = 16;
const BCRYPT_SETTING = /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{22}/;
const OTHER_SETTING = /^(?:\$(?:[156]|2x|argon2id?)\$|_[./A-Za-z\d]{8}|[./A-Za-z\d]{2})/;

builtinConstants({
  PASSWORD_DEFAULT: BCRYPT,
  PASSWORD_BCRYPT: BCRYPT,
  PASSWORD_BCRYPT_DEFAULT_COST: DEFAULT_COST,
  CRYPT_BLOWFISH: 1,
});

function crypt(password: string, salt: string): string {
  const [setting, cost] = BCRYPT_SETTING.exec(salt) ?? [];
  if (OTHER_SETTING.test(salt)) throw lacks('password hashes other than bcrypt');
  if (setting === undefined) return salt.startsWith('*0') ? '*1' : '*0';
  if (Number(cost) > HIGHEST_COST) throw lacks(`bcrypt with a cost above ${HIGHEST_COST}`);
  if (findMalformed(password) >= 0) throw lacks('bcrypt for a password that is not UTF-8');
  return hashSync(decodeUtf8(untilNul(password)), setting);
}

function isBcrypt(algorithm: string | Int | null): boolean {
  if (/^(?:argon2id?|2|3)$/.test(String(algorithm))) throw lacks('Argon2');
  return algorithm === null || algorithm === BCRYPT || algorithm === 0 || algorithm === 1;
}

const costOption = (options: PhpArray): number => Number(toInt(options.get('cost') ?? DEFAULT_COST));
const costOf = (hash: string): number | null =>
  hash.length === 60 && hash.startsWith('$2y$') ? Number.parseInt(hash.slice(4), 10) || 0 : null;

builtin('crypt(string $string, string $salt): string', crypt);
builtin('password_algos(): array', () => listOf([BCRYPT]));
builtin(
  'password_verify(string $password, string $hash): bool',
  (password, hash) => hash.length >= 13 && crypt(password, hash) === hash,
);

builtin(
  'password_hash(string $password, string|int|null $algo, array $options = []): string',
  (password, algorithm, options) => {
    if (!isBcrypt(algorithm)) throw argumentValueError(2, 'must be a valid password hashing algorithm');
    if (password.includes('\0')) throw phpError('ValueError', 'Bcrypt password must not contain null character');
    const cost = costOption(options);
    if (cost < 4 || cost > 31) throw phpError('ValueError', `Invalid bcrypt cost parameter specified: ${cost}`);
    if (options.has('salt')) {
      warnInFunction('The "salt" option has been ignored, since providing a custom salt is no longer supported');
    }
    return crypt(
      password,
      `$2y$${String(cost).padStart(2, '0')}$${encodeBase64(toByteArray(secureBytes(SALT_BYTES)), SALT_BYTES)}`,
    );
  },
);

builtin(
  'password_needs_rehash(string $hash, string|int|null $algo, array $options = []): bool',
  (hash, algorithm, options) => isBcrypt(algorithm) && costOf(hash) !== costOption(options),
);

builtin(
  'password_get_info(string $hash): array',
  (hash) => {
    const cost = costOf(hash);
    return recordOf(
      cost === null
        ? { algo: null, algoName: 'unknown', options: newArray() }
        : { algo: BCRYPT, algoName: 'bcrypt', options: recordOf({ cost }) },
    );
  },
  ALL_NEW,
);
