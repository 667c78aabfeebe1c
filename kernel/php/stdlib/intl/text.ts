// The part of intl that Symfony's console needs to measure text: normal forms and grapheme clusters.
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { decodeUtf8, encodeUtf8 } from '../../values/bytes.ts';
import { paceOver } from '../../values/pacing.ts';
import { builtin, builtinClass } from '../declare.ts';
import { findMalformed, isAscii } from '../mbstring/utf8.ts';

const FORMS = { D: 4, KD: 8, C: 16, KC: 32, KC_CF: 48 };
/** JavaScript's own work on Unicode cannot be interrupted. */
const MOST_BYTES = 2 ** 20;

/** Null for malformed UTF-8. */
function unicodeOf(bytes: string): string | null {
  if (bytes.length > MOST_BYTES) throw lacks("intl's functions for more than 1 MB of text");
  return findMalformed(bytes) < 0 ? decodeUtf8(bytes) : null;
}

function normalize(bytes: string, form: number): string | false {
  const name = Object.entries(FORMS).find(([, number]) => number === form)?.[0];
  if (name === undefined) throw argumentValueError(2, 'must be a a valid normalization form');
  if (form === FORMS.KC_CF) throw lacks('the normal form NFKC_CF');
  if (isAscii(bytes)) return bytes;
  const text = unicodeOf(bytes);
  return text !== null && encodeUtf8(text.normalize(`NF${name}`));
}

function isNormalized(bytes: string, form: number): boolean {
  return normalize(bytes, form) === bytes;
}

builtinClass('class Normalizer')
  .members(
    Object.entries(FORMS)
      .map(([name, number]) => `public const int FORM_${name} = ${number}; public const int NF${name} = ${number};`)
      .join(' '),
  )
  .method(
    'public static function normalize(string $string, int $form = Normalizer::FORM_C): ~string|false',
    (_, bytes, form) => normalize(bytes, form),
  )
  .method(
    'public static function isNormalized(string $string, int $form = Normalizer::FORM_C): ~bool',
    (_, bytes, form) => isNormalized(bytes, form),
  )
  .method(
    'public static function getRawDecomposition(string $string, int $form = Normalizer::FORM_C): ~?string',
    () => {
      throw lacks('Normalizer::getRawDecomposition()');
    },
  );

builtin('normalizer_normalize(string $string, int $form = Normalizer::FORM_C): string|false', normalize);
builtin('normalizer_is_normalized(string $string, int $form = Normalizer::FORM_C): bool', isNormalized);

function clustersOf(bytes: string): string[] | null {
  const text = unicodeOf(bytes);
  if (text === null) return null;
  return Array.from(new Intl.Segmenter('en').segment(text), ({ segment }) => {
    // V8 copies the whole text for each cluster.
    paceOver(text);
    return segment;
  });
}

builtin('grapheme_strlen(string $string): int|false|null', (bytes) =>
  isAscii(bytes) && !bytes.includes('\r') ? bytes.length : (clustersOf(bytes)?.length ?? null),
);

builtin(
  'grapheme_substr(string $string, int $offset, ?int $length = null, string $locale = ""): string|false',
  (bytes, offset, length) => {
    const clusters = clustersOf(bytes);
    return (
      clusters !== null &&
      encodeUtf8(
        clusters
          .slice(offset)
          .slice(0, length ?? undefined)
          .join(''),
      )
    );
  },
);
