// The part of openssl that frameworks use for cookies and sessions: AES, and random bytes.
import { loadLibrary } from '../../runtime/assets.ts';
import { failWithWarning, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { secureBytes } from '../../runtime/randomness.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { fromByteArray, lowerCase, toByteArray } from '../../values/bytes.ts';
import { mapChunks } from '../../values/scanning.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { decodeBase64 } from '../standard/strings/encodings.ts';
import type * as Aes from './aes-asset.ts';

const OPENSSL_RAW_DATA = 1;
const OPENSSL_ZERO_PADDING = 2;
const OPENSSL_DONT_ZERO_PAD_KEY = 4;
const IV_LENGTHS = { ecb: 0, cbc: 16, ctr: 16, gcm: 12 };
const TAG_LENGTH = 16;
const SHORTEST_GCM_IV = 8;
/** The library's work cannot be interrupted. */
const MOST_BYTES = 16 * 2 ** 20;
const OTHER_CIPHER = /^(?:aes|aria|bf|blowfish|camellia|cast|chacha|des|id|rc\d|seed|sm4)/i;

builtinConstants({ OPENSSL_RAW_DATA, OPENSSL_ZERO_PADDING, OPENSSL_DONT_ZERO_PAD_KEY });

interface Algorithm {
  mode: keyof typeof IV_LENGTHS;
  keyLength: number;
}

interface Secrets {
  passphrase: string;
  iv: string;
  /** Additional data that the tag covers. */
  aad: string;
}

/** False, after a warning, for a name that OpenSSL does not know either. */
function findAlgorithm(name: string, position: number): Algorithm | false {
  if (name === '' && position === 1) throw argumentValueError(1, 'must not be empty');
  const match = /^aes(?:-(128|192|256)-(ecb|cbc|ctr|gcm)|(128|192|256))$/.exec(lowerCase(name));
  if (match === null && OTHER_CIPHER.test(name)) throw lacks(`the cipher ${name}`);
  if (match === null) return failWithWarning('Unknown cipher algorithm');
  return { mode: (match.at(2) ?? 'cbc') as Algorithm['mode'], keyLength: Number(match.at(1) ?? match[3]) / 8 };
}

function fitted(bytes: string, length: number): string {
  return bytes.slice(0, length).padEnd(length, '\0');
}

/** GCM takes an IV of any length. For the others, PHP cuts or pads it. */
function ivFor({ mode }: Algorithm, iv: string): string | false {
  const wanted = IV_LENGTHS[mode];
  if (mode === 'gcm' && iv === '') return failWithWarning('Setting of IV length for AEAD mode failed');
  if (mode === 'gcm' && iv.length < SHORTEST_GCM_IV) throw lacks(`GCM with an IV of under ${SHORTEST_GCM_IV} bytes`);
  if (mode === 'gcm') return iv;
  if (iv.length > wanted) {
    warnInFunction(
      `IV passed is ${iv.length} bytes long which is longer than the ${wanted} expected by selected cipher, truncating`,
    );
  } else if (iv !== '' && iv.length < wanted) {
    warnInFunction(
      `IV passed is only ${iv.length} bytes long, cipher expects an IV of precisely ${wanted} bytes, padding with \\0`,
    );
  }
  return fitted(iv, wanted);
}

/** For GCM, the tag is at the end of the encrypted text. */
function transform(
  direction: 'encrypt' | 'decrypt',
  data: string,
  algorithm: Algorithm,
  options: number,
  { passphrase, iv: givenIv, aad }: Secrets,
): string | false {
  if (data.length + aad.length > MOST_BYTES) throw lacks('encryption of more than 16 MB at once');
  const { mode, keyLength } = algorithm;
  const iv = ivFor(algorithm, givenIv);
  if (iv === false) return false;
  if (passphrase.length < keyLength && options & OPENSSL_DONT_ZERO_PAD_KEY) {
    return failWithWarning('Key length cannot be set for the cipher algorithm');
  }
  const { cbc, ctr, ecb, gcm } = loadLibrary<typeof Aes>('aes');
  const [key, nonce, input] = [fitted(passphrase, keyLength), iv, data].map((bytes) => toByteArray(bytes));
  const padding = { disablePadding: (options & OPENSSL_ZERO_PADDING) !== 0 };
  const cipher = {
    ecb: () => ecb(key, padding),
    cbc: () => cbc(key, nonce, padding),
    ctr: () => ctr(key, nonce),
    gcm: () => gcm(key, nonce, toByteArray(aad)),
  }[mode]();
  let output: Uint8Array;
  try {
    output = cipher[direction](input);
  } catch {
    // The length, the padding or the tag is wrong.
    return false;
  }
  return fromByteArray(output);
}

builtin(
  'openssl_encrypt(string $data, string $cipher_algo, string $passphrase, int $options = 0, string $iv = "", &$tag = null, string $aad = "", int $tag_length = 16): string|false',
  (data, name, passphrase, options, iv, tag, aad, tagLength) => {
    const algorithm = findAlgorithm(name, 2);
    if (algorithm === false) return false;
    const hasTag = algorithm.mode === 'gcm';
    if (iv === '' && !hasTag && algorithm.mode !== 'ecb') {
      warnInFunction('Using an empty Initialization Vector (iv) is potentially insecure and not recommended');
    }
    const output = transform('encrypt', data, algorithm, options, { passphrase, iv, aad });
    if (output === false) return false;
    if (hasTag && tag === undefined) return failWithWarning('A tag should be provided when using AEAD mode');
    if (hasTag && (tagLength < 1 || tagLength > TAG_LENGTH)) {
      return failWithWarning('Retrieving verification tag failed');
    }
    if (tag !== undefined) assignToRef(tag, hasTag ? output.slice(data.length, data.length + tagLength) : null);
    const encrypted = hasTag ? output.slice(0, data.length) : output;
    return options & OPENSSL_RAW_DATA ? encrypted : mapChunks(encrypted, btoa);
  },
);

builtin(
  'openssl_decrypt(string $data, string $cipher_algo, string $passphrase, int $options = 0, string $iv = "", ?string $tag = null, string $aad = ""): string|false',
  (data, name, passphrase, options, iv, tag, aad) => {
    if (name === '') throw argumentValueError(2, 'must not be empty');
    const algorithm = findAlgorithm(name, 2);
    if (algorithm === false) return false;
    const encrypted = options & OPENSSL_RAW_DATA ? data : decodeBase64(data);
    const secrets = { passphrase, iv, aad };
    if (algorithm.mode !== 'gcm') return transform('decrypt', encrypted, algorithm, options, secrets);
    if (tag === null || tag === '') return false;
    if (tag.length > TAG_LENGTH) return failWithWarning('Setting tag for AEAD cipher decryption failed');
    // The library checks only whole tags. Encrypting twice gives the plain text, and once more gives its tag.
    const once = (bytes: string): string | false => transform('encrypt', bytes, algorithm, options, secrets);
    const opened = once(encrypted);
    if (opened === false) return false;
    const plain = opened.slice(0, encrypted.length);
    return (once(plain) as string).startsWith(tag, plain.length) && plain;
  },
);

builtin('openssl_cipher_iv_length(string $cipher_algo): int|false', (name) => {
  const algorithm = findAlgorithm(name, 1);
  return algorithm && IV_LENGTHS[algorithm.mode];
});

builtin('openssl_cipher_key_length(string $cipher_algo): int|false', (name) => {
  const algorithm = findAlgorithm(name, 1);
  return algorithm && algorithm.keyLength;
});

builtin('openssl_random_pseudo_bytes(int $length, &$strong_result = null): string', (length, isStrong) => {
  if (length < 1) throw argumentValueError(1, 'must be greater than 0');
  if (isStrong !== undefined) assignToRef(isStrong, true);
  return secureBytes(length);
});
