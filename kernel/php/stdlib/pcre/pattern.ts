// PHP's wrapping of a pattern: delimiters and modifiers. Mirrors pcre_get_compiled_regex_cache.
import { pace } from '../../values/pacing.ts';
import { compilePattern } from './regex/compiler.ts';
import type { Program } from './regex/program.ts';
import { OPTION_LETTERS } from './regex/settings.ts';
import { DEFAULT_OPTIONS, type Options, PatternError } from './regex/tree.ts';

const CLOSING_DELIMITERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '<': '>' };
const WHOLE_PATTERN_MODIFIERS: Partial<Record<string, Partial<Options>>> = {
  A: { anchored: true },
  D: { dollarEndOnly: true },
  u: { utf: true, unicodeProperties: true },
  S: {},
  X: {},
  ' ': {},
  '\n': {},
  '\r': {},
};
const CACHE_SIZE = 4096;

/** Programs are immutable and depend on their text alone, so requests can share them. */
const cache = new Map<string, Program>();

function findClosingDelimiter(regex: string, start: number, closing: string): number {
  let depth = 1;
  for (let offset = start + 1; offset < regex.length; offset++) {
    pace();
    if (regex[offset] === '\\') offset++;
    else if (regex[offset] === closing) depth--;
    else if (regex[offset] === regex[start]) depth++;
    if (depth === 0) return offset;
  }
  return -1;
}

function readModifiers(modifiers: string): Options | string {
  const options = { ...DEFAULT_OPTIONS };
  for (const modifier of modifiers) {
    pace();
    const option = OPTION_LETTERS[modifier];
    const setting = option ? { [option]: true } : WHOLE_PATTERN_MODIFIERS[modifier];
    if (!setting) return modifier === '\0' ? 'NUL byte is not a valid modifier' : `Unknown modifier '${modifier}'`;
    Object.assign(options, setting);
  }
  return options;
}

function compile(regex: string): Program | string {
  const start = regex.search(/[^\t-\r ]/);
  if (start < 0) return 'Empty regular expression';
  const opening = regex[start];
  if (/[A-Za-z\d\\]/.test(opening) || opening === '\0') {
    return 'Delimiter must not be alphanumeric, backslash, or NUL byte';
  }
  const closing = CLOSING_DELIMITERS[opening] ?? opening;
  const end = findClosingDelimiter(regex, start, closing);
  if (end < 0) return `No ending ${closing === opening ? '' : 'matching '}delimiter '${closing}' found`;
  const options = readModifiers(regex.slice(end + 1));
  if (typeof options === 'string') return options;
  try {
    return compilePattern(regex.slice(start + 1, end), options);
  } catch (error) {
    if (error instanceof PatternError) return `Compilation failed: ${error.message}`;
    throw error;
  }
}

/** The program for a regex such as `/a+/i`, or the text of PHP's warning. */
export function programFor(regex: string): Program | string {
  const cached = cache.get(regex);
  if (cached) return cached;
  const program = compile(regex);
  if (typeof program === 'string') return program;
  if (cache.size >= CACHE_SIZE) cache.clear();
  cache.set(regex, program);
  return program;
}
