import { builtinConstants, deprecatedConstant } from '../declare.ts';
import * as addresses from './addresses.ts';
import { type Filter, FLAG } from './flags.ts';
import * as sanitizers from './sanitizers.ts';
import * as scalars from './scalars.ts';

export const FILTER_DEFAULT = 516;
export const FILTER_CALLBACK = 1024;

/** In the order of filter_list(). The callback filter has no function here, as it needs its option as it was given. */
export const FILTERS: [name: string, id: number, constants: string, filter?: Filter][] = [
  ['int', 257, 'VALIDATE_INT', scalars.validateInt],
  ['boolean', 258, 'VALIDATE_BOOLEAN VALIDATE_BOOL', scalars.validateBool],
  ['float', 259, 'VALIDATE_FLOAT', scalars.validateFloat],
  ['validate_regexp', 272, 'VALIDATE_REGEXP', scalars.validateRegexp],
  ['validate_domain', 277, 'VALIDATE_DOMAIN', addresses.validateDomain],
  ['validate_url', 273, 'VALIDATE_URL', addresses.validateUrl],
  ['validate_email', 274, 'VALIDATE_EMAIL', addresses.validateEmail],
  ['validate_ip', 275, 'VALIDATE_IP', addresses.validateIp],
  ['validate_mac', 276, 'VALIDATE_MAC', addresses.validateMac],
  ['string', 513, 'SANITIZE_STRING', sanitizers.sanitizeString],
  ['stripped', 513, 'SANITIZE_STRIPPED', sanitizers.sanitizeString],
  ['encoded', 514, 'SANITIZE_ENCODED', sanitizers.sanitizeEncoded],
  ['special_chars', 515, 'SANITIZE_SPECIAL_CHARS', sanitizers.sanitizeSpecialChars],
  ['full_special_chars', 522, 'SANITIZE_FULL_SPECIAL_CHARS', sanitizers.sanitizeFullSpecialChars],
  ['unsafe_raw', FILTER_DEFAULT, 'DEFAULT UNSAFE_RAW', sanitizers.keepRaw],
  ['email', 517, 'SANITIZE_EMAIL', sanitizers.sanitizeEmail],
  ['url', 518, 'SANITIZE_URL', sanitizers.sanitizeUrl],
  ['number_int', 519, 'SANITIZE_NUMBER_INT', sanitizers.sanitizeInt],
  ['number_float', 520, 'SANITIZE_NUMBER_FLOAT', sanitizers.sanitizeFloat],
  ['add_slashes', 523, 'SANITIZE_ADD_SLASHES', sanitizers.sanitizeSlashes],
  ['callback', FILTER_CALLBACK, 'CALLBACK'],
];

for (const [, id, constants, filter] of FILTERS) {
  if (filter === sanitizers.sanitizeString) {
    deprecatedConstant(
      `FILTER_${constants}`,
      id,
      "#[Deprecated(since: '8.1', message: 'use htmlspecialchars() instead')]",
    );
  } else for (const name of constants.split(' ')) builtinConstants({ [`FILTER_${name}`]: id });
}
for (const [name, flag] of Object.entries(FLAG)) builtinConstants({ [`FILTER_FLAG_${name}`]: flag });
