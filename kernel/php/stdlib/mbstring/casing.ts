import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { subjectIfUnchanged } from '../../runtime/natives/string-results.ts';
import { paceAt } from '../../values/pacing.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { joinTexts, TextBuilder } from '../../values/text-builder.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { type Encoding, MALFORMED, mapCodePoints, partsOf, UTF8 } from './encodings.ts';
import { encodeOne, encodingFrom } from './settings.ts';
import { substring } from './slicing.ts';
import { isAscii } from './utf8.ts';

type Mapping = (character: string) => string;

/** A lone surrogate carries a malformed sequence through a JavaScript string. */
const MALFORMED_STAND_IN = '\udfff';
const CAPITAL_SIGMA = '\xce\xa3';
const DIGRAPH_TITLES = ['ǅ', 'ǈ', 'ǋ', 'ǲ'];

const upper: Mapping = (character) => character.toUpperCase();
const lower: Mapping = (character) => character.toLowerCase();

function title(character: string): string {
  const capital = upper(character);
  if (character < '\x80') return capital;
  // Georgian has capitals, but does not start words with them.
  if (/[\u10d0-\u10ff]/.test(character)) return character;
  const digraph = DIGRAPH_TITLES.find((letter) => upper(letter) === capital);
  return digraph ?? capital.replace(/(?<=\p{Lu}).+/u, lower);
}

function fold(character: string): string {
  // The dotless i folds to itself, and Cherokee to its capitals.
  if (character === 'ı') return character;
  return /\p{Script=Cherokee}/u.test(character) ? upper(character) : lower(upper(lower(character)));
}

/** The mapping, where it keeps one character one. */
function simple(mapping: Mapping, fallback: Mapping = (character) => character): Mapping {
  return (character) => [mapping(character), fallback(character)].find((mapped) => /^.$/su.test(mapped)) ?? character;
}

const simpleLower: Mapping = (character) => (character === 'İ' ? 'i' : lower(character));
const simpleFold = simple(fold, lower);

export function foldSimply(codePoint: number): number {
  return simpleFold(String.fromCodePoint(codePoint)).codePointAt(0)!;
}

function each(mapping: Mapping): Mapping {
  return (text) => replaceMatches(text, /./gsu, mapping);
}

/**
 * A word goes on through characters such as the apostrophe, which Unicode calls case-ignorable, and through malformed
 * ones.
 */
function eachWord(first: Mapping, lowerWord: Mapping): Mapping {
  return (text) =>
    isAscii(text)
      ? titleOfAscii(text)
      : replaceMatches(
          text,
          /((?!\p{CI})\p{Cased})[\p{Cased}\p{CI}\udfff]*/gu,
          (word, initial: string) => first(initial) + lowerWord(word).slice(lowerWord(initial).length),
        );
}

/** The same rule, without Unicode's tables, which take long to compile into a pattern. */
function titleOfAscii(text: string): string {
  const result = new TextBuilder();
  let done = 0;
  let isInWord = false;
  for (let at = 0; at < text.length; at++) {
    paceAt(at);
    const code = text.charCodeAt(at);
    const isLetter = (code | 32) >= 97 && (code | 32) <= 122;
    if (isLetter && isInWord === code < 97) {
      result.add(text.slice(done, at) + String.fromCharCode(code ^ 32));
      done = at + 1;
    }
    isInWord = isLetter || (isInWord && "'.:^`".includes(text[at]));
  }
  return result.text() + text.slice(done);
}

/** In the order of their constants. */
const MODES = {
  MB_CASE_UPPER: upper,
  MB_CASE_LOWER: lower,
  MB_CASE_TITLE: eachWord(title, lower),
  MB_CASE_FOLD: each(fold),
  MB_CASE_UPPER_SIMPLE: each(simple(upper)),
  MB_CASE_LOWER_SIMPLE: each(simpleLower),
  MB_CASE_TITLE_SIMPLE: eachWord(simple(title), each(simpleLower)),
  MB_CASE_FOLD_SIMPLE: each(simpleFold),
};

const MAPPINGS = Object.values(MODES);

function convert(text: string, mapping: Mapping, encoding: Encoding): string {
  if (encoding.unitSize === 1 && isAscii(text)) return mapping(text);
  const decode = (part: string): string =>
    mapCodePoints(part, encoding, (code) => (code === MALFORMED ? MALFORMED_STAND_IN : String.fromCodePoint(code)));
  const encode = (mapped: string): string =>
    encodeOne(mapped === MALFORMED_STAND_IN ? MALFORMED : mapped.codePointAt(0)!, encoding);
  // Only words, and a sigma that may end one, depend on their neighbours.
  const staysWhole =
    mapping === MODES.MB_CASE_TITLE ||
    mapping === MODES.MB_CASE_TITLE_SIMPLE ||
    (mapping === lower && (encoding !== UTF8 || text.includes(CAPITAL_SIGMA)));
  return joinTexts(staysWhole ? [text] : partsOf(text, encoding), (part) => joinTexts(mapping(decode(part)), encode));
}

builtinConstants(Object.fromEntries(Object.keys(MODES).map((name, mode) => [name, mode])));

builtin('mb_convert_case(string $string, int $mode, ?string $encoding = null): string', (text, mode, name) => {
  const encoding = encodingFrom(name, 3);
  if (mode < 0 || mode >= MAPPINGS.length) throw argumentValueError(2, 'must be one of the MB_CASE_* constants');
  return convert(text, MAPPINGS[mode], encoding);
});

builtin('mb_strtoupper(string $string, ?string $encoding = null): string', (text, name) =>
  convert(text, upper, encodingFrom(name, 2)),
);
builtin('mb_strtolower(string $string, ?string $encoding = null): string', (text, name) =>
  convert(text, lower, encodingFrom(name, 2)),
);

for (const [functionName, mapping] of [
  ['mb_ucfirst', title],
  ['mb_lcfirst', lower],
] as const) {
  builtin(
    `${functionName}(string $string, ?string $encoding = null): string`,
    (text, name) => {
      const encoding = encodingFrom(name, 2);
      const first = substring(text, 0, 1, encoding);
      const changed = convert(first, mapping, encoding);
      return changed === first ? text : changed + substring(text, 1, null, encoding);
    },
    { result: subjectIfUnchanged },
  );
}
