// parse_ini_string() and parse_ini_file().
import { newArray, push, put } from '../../../heap/elements.ts';
import { warn } from '../../../runtime/errors/diagnostics.ts';
import { iniSettings, iniString } from '../../../runtime/ini.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { findConstant } from '../../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../../values/array.ts';
import { stringKey } from '../../../values/keys.ts';
import { parseNumeric } from '../../../values/numbers.ts';
import { pace } from '../../../values/pacing.ts';
import { countBytes } from '../../../values/scanning.ts';
import { isInt, type Value } from '../../../values/value.ts';
import { ALL_NEW, builtin, builtinConstants } from '../../declare.ts';
import { checkedPath, withStream } from '../streams/opening.ts';
import { STREAM_USE_PATH } from '../streams/wrapper.ts';
import { environment } from './environment.ts';

const INI_SCANNER_NORMAL = 0;
const INI_SCANNER_RAW = 1;
const INI_SCANNER_TYPED = 2;
const KEYWORDS: [RegExp, boolean | null, string][] = [
  [/^(?:true|on|yes)$/i, true, 'BOOL_TRUE'],
  [/^(?:false|off|no|none)$/i, false, 'BOOL_FALSE'],
  [/^null$/i, null, 'NULL_NULL'],
];
const VALUE_WORD = /(?:[^$= \t\n\r;&|^~()!"'\0]+|\$(?!\{))+/y;
const BRACKETED_WORD = /(?:[^$ \t\n\r;"'\]]+|\$(?!\{))+/y;

builtinConstants({ INI_SCANNER_NORMAL, INI_SCANNER_RAW, INI_SCANNER_TYPED });

class IniSyntaxError extends Error {}

function asInt(text: string): number {
  return Number.parseInt(text, 10) | 0;
}

class IniReader {
  private readonly text: string;
  private readonly mode: number;
  private hasOperator = false;
  private at = 0;

  constructor(text: string, mode: number) {
    this.text = text;
    this.mode = mode;
  }

  get line(): number {
    const read = this.text.slice(0, this.at);
    return 1 + countBytes(read, '\n') + countBytes(read, '\r') - countBytes(read, '\r\n');
  }

  private accept(pattern: RegExp): RegExpExecArray | null {
    pace();
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match !== null) this.at = pattern.lastIndex;
    return match;
  }

  private unexpected(expecting = ''): IniSyntaxError {
    const next = this.text[this.at];
    const found = next === undefined ? 'end of file' : /[\r\n]/.test(next) ? 'END_OF_LINE' : `'${next}'`;
    return new IniSyntaxError(`unexpected ${found}${expecting && `, expecting ${expecting}`}`);
  }

  private expect(pattern: RegExp, name: string): void {
    if (this.accept(pattern) === null) throw this.unexpected(name);
  }

  private variable(): string | null {
    const [, name, fallback = ''] = this.accept(/\$\{([^}\n]*?)(?::-([^}\n]*))?\}/y) ?? [];
    if (name === undefined) return null;
    return iniSettings.has(name) ? iniString(name) : (environment().variables.get(name) ?? fallback);
  }

  private quoted(): string | null {
    if (this.accept(/[ \t]*"/y) === null) return this.accept(/'([^']*)'/y)?.[1] ?? null;
    let value = '';
    while (this.accept(/"[ \t]*/y) === null) {
      // A backslash before the last quote of a line is a Windows path's, and no escape.
      const piece = this.variable() ?? this.accept(/\\([\\$]|"(?![\r\n]|$))/y)?.[1] ?? this.accept(/[^]/y)?.[0];
      if (piece === undefined) throw this.unexpected(`TC_DOLLAR_CURLY or TC_QUOTED_STRING or '"'`);
      value += piece;
    }
    return value;
  }

  private word(pattern: RegExp, readsConstants: boolean): string | null {
    const word = this.accept(pattern)?.[0] ?? null;
    const constant = readsConstants && /^[a-z_]\w*$/i.test(word ?? '') ? findConstant(word!) : null;
    return constant === null ? word : toStr(constant.value);
  }

  /** Words, strings and variables side by side. Null if there are none. */
  private pieces(pattern: RegExp, readsConstants: boolean): string | null {
    let value: string | null = null;
    for (;;) {
      const piece =
        this.quoted() ??
        this.variable() ??
        this.word(pattern, readsConstants) ??
        this.accept(/[ \t]+(?=[^ \t\r\n;&|^)])/y)?.[0];
      if (piece === undefined) return value;
      value = (value ?? '') + piece;
    }
  }

  private operand(): string {
    const operator = this.accept(/[ \t]*([~!(]?)[ \t]*/y)![1];
    this.hasOperator ||= operator !== '';
    if (operator === '~') return String(~asInt(this.operand()));
    if (operator === '!') return String(Number(!asInt(this.operand())));
    const value = operator === '(' ? this.expression() : this.pieces(VALUE_WORD, true);
    if (value === null) throw this.unexpected();
    if (operator === '(') this.expect(/[ \t]*\)/y, "'^' or '|' or '&' or ')'");
    return value;
  }

  private expression(): string {
    let value = this.operand();
    for (let match; (match = this.accept(/[ \t]*([|&^])/y)) !== null;) {
      this.hasOperator = true;
      const [left, right] = [asInt(value), asInt(this.operand())];
      value = String(match[1] === '|' ? left | right : match[1] === '&' ? left & right : left ^ right);
    }
    return value;
  }

  private rawValue(): string {
    const rest = this.accept(/[^\r\n]*/y)![0];
    return /^"(.*)"[ \t]*(?:;[^"]*)?$/.exec(rest)?.[1] ?? rest.replace(/(?<![ \t])[ \t]*(?:;.*)?$/, '');
  }

  /** In the typed mode, what an operator gives is an int. */
  private computed(isTyped: boolean): Value {
    this.hasOperator = false;
    const text = this.expression();
    return isTyped && this.hasOperator && /^-?\d+$/.test(text) ? Number(text) : text;
  }

  private value(): Value {
    if (this.mode === INI_SCANNER_RAW) return this.rawValue();
    const isTyped = this.mode === INI_SCANNER_TYPED;
    const simple = this.accept(
      /(?:true|on|yes|false|off|none|no|null|-?\d+|\d*\.\d+|\d+\.|)(?=[ \t]*(?:[;\r\n]|$))/iy,
    )?.[0];
    if (simple === undefined) return this.computed(isTyped);
    const keyword = KEYWORDS.find(([pattern]) => pattern.test(simple));
    if (keyword !== undefined) return isTyped ? keyword[1] : toStr(keyword[1]);
    const number = isTyped && !/^0\d/.test(simple) ? parseNumeric(simple) : undefined;
    return number !== undefined && (simple.includes('.') || isInt(number)) ? number : simple;
  }

  /** The whole text, as what follows the `=` of a line. */
  loneValue(): string {
    const value = toStr(this.value());
    this.expect(/[ \t]*(?:;.*)?$/y, '');
    return value;
  }

  private bracketed(readsConstants: boolean): string {
    const name =
      this.mode === INI_SCANNER_RAW && !readsConstants
        ? this.accept(/[^\]\r\n]*/y)![0].replace(/^"(.*)"$/, '$1')
        : (this.pieces(BRACKETED_WORD, readsConstants) ?? '');
    this.expect(/[ \t]*\]/y, "']'");
    return name;
  }

  private entry(target: PhpArray): void {
    const name = this.accept(/[^=\n\r\t;&|^$~(){}!"[]+/y)?.[0].replace(/(?<! ) +$/, '');
    if (name === undefined) throw this.unexpected();
    const keyword = KEYWORDS.find(([pattern]) => pattern.test(name));
    if (keyword !== undefined) throw new IniSyntaxError(`unexpected ${keyword[2]}`);
    const offset = this.accept(/\[[ \t]*/y) && this.bracketed(true);
    if (this.accept(/[ \t]*=[ \t]*/y) === null) return;
    const value = this.value();
    const key = stringKey(name);
    if (offset === null) return put(target, key, value);
    if (!(target.get(key) instanceof PhpArray)) put(target, key, newArray());
    if (offset === '') push(target.get(key) as PhpArray, value);
    else put(target.get(key) as PhpArray, stringKey(offset), value);
  }

  read(withSections: boolean): PhpArray {
    const result = newArray();
    let target = result;
    while (this.accept(/(?:[ \t\r\n]+|;[^\r\n]*)*/y) && this.at < this.text.length) {
      if (this.accept(/\[/y) === null) {
        this.entry(target);
        continue;
      }
      const section = this.bracketed(false);
      if (withSections) put(result, stringKey(section), (target = newArray()));
    }
    return result;
  }
}

/** Null if it has a syntax error. */
export function readIniValue(text: string): string | null {
  try {
    return new IniReader(text, INI_SCANNER_NORMAL).loneValue();
  } catch (error) {
    if (!(error instanceof IniSyntaxError)) throw error;
    return null;
  }
}

function parseIni(text: string, file: string, withSections: boolean, mode: number): PhpArray | false {
  if (mode < INI_SCANNER_NORMAL || mode > INI_SCANNER_TYPED) {
    warn('Invalid scanner mode');
    return false;
  }
  const reader = new IniReader(text.replace(/^\xef\xbb\xbf/, '').split('\0', 1)[0], mode);
  try {
    return reader.read(withSections);
  } catch (error) {
    if (!(error instanceof IniSyntaxError)) throw error;
    warn(`syntax error, ${error.message} in ${file} on line ${reader.line}\n`);
    return false;
  }
}

const OPTIONS = 'bool $process_sections = false, int $scanner_mode = INI_SCANNER_NORMAL';

builtin(
  `parse_ini_string(string $ini_string, ${OPTIONS}): array|false`,
  (text, withSections, mode) => parseIni(text, 'Unknown', withSections, mode),
  ALL_NEW,
);

builtin(
  `parse_ini_file(string $filename, ${OPTIONS}): array|false`,
  (file, withSections, mode) => {
    if (checkedPath(file) === '') throw argumentValueError(1, 'must not be empty');
    return withStream(file, 'rb', { options: STREAM_USE_PATH }, (stream) =>
      parseIni(stream.readToEnd(), file, withSections, mode),
    );
  },
  ALL_NEW,
);
