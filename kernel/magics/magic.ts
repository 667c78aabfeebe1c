// How a magic is declared: once, for its parser, its help and its completion.
import { oneLine } from '../inspect/labels.ts';
import { isAbsolute, joinPath } from '../php/runtime/paths.ts';
import { request } from '../php/runtime/request.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import type { PieceOutcome, Workspace } from './workspace.ts';

export interface Option {
  help: string;
  /** What its value is called, or the values that it may have. Without one, it is a switch. */
  value?: string | string[];
}

export interface Call {
  operands: string[];
  options: Record<string, string | boolean | undefined>;
  /** The rest of the cell, for a `%%` magic. */
  body: string;
  /** The line of the cell that the magic stands on. */
  line: number;
}

export interface Magic {
  /** With its `%` or `%%`. */
  name: string;
  summary: string;
  description: string;
  example: string;
  /**
   * As usage shows them: `TARGET`, `[MAGIC]`, `[TARGET...]`, `on|off`.
   * `CODE` takes the whole line as it is, and a `FILE` or a `TARGET` may have spaces.
   */
  operands?: string;
  options?: Record<string, Option>;
  /**
   * What the rest of the cell is to a `%%` magic, if not PHP for it to run. `text` is its body as it stands. With
   * `cell` it has no body: the rest runs after it as usual, magics included.
   */
  body?: 'text' | 'cell';
  /** It needs Graphviz. */
  draws?: boolean;
  /** A magic that runs PHP for real returns how that ended. */
  run(call: Call, workspace: Workspace): PieceOutcome | void | Promise<PieceOutcome | void>;
}

/** The magic was called wrongly. The message is one line, and is shown with the usage. */
export class UsageError extends Error {}

/** A word may have spaces inside quotes or brackets, as `$a['b c']` has. */
const WORD = /(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\[[^[\]'"]*\]|\S)+/g;
const TRAILING_COMMENT = /(?:^|\s)(?:\/\/|#(?!\d)).*$/;
const LONG_OPTION = /^--(.[^=]*)(?:=(.*))?$/s;
const SHORT_OPTION = /^-([^>])/u;
const ONE_TARGET = /^\[?TARGET]?$/;
const VARIABLE = /^\$\w+$/;

/** A path may be in quotes, for its spaces. */
export function unquoted(word: string): string {
  return word.replace(/^(['"])(.*)\1$/, '$2');
}

/** A file that a magic names is in the notebook's folder. The path is bytes. */
export function pathOf(file: string): string {
  return isAbsolute(file) ? encodeUtf8(file) : joinPath(request.host.workingFolder, encodeUtf8(file));
}

export function optionUsage(name: string, { value }: Option): string {
  return value === undefined ? `--${name}` : `--${name} ${Array.isArray(value) ? value.join('|') : value}`;
}

export function usageOf({ name, operands, options = {} }: Magic): string {
  const flags = Object.entries(options).map(([flag, option]) => `[${optionUsage(flag, option)}]`);
  return [name, ...(operands ? [operands] : []), ...flags].join(' ');
}

export function parseCall(magic: Magic, argument: string): Pick<Call, 'operands' | 'options'> {
  if (magic.operands === 'CODE') {
    return { operands: checkOperands(magic, argument === '' ? [] : [argument]), options: {} };
  }
  const declared = new Map(Object.entries(magic.options ?? {}));
  const words = argument.match(WORD) ?? [];
  const takesTarget = ONE_TARGET.test(magic.operands ?? '');
  const comment = words.findIndex((word) => TRAILING_COMMENT.exec(word)?.index === 0);
  const { options, operands } = sortWords(
    words
      .slice(0, comment < 0 ? undefined : comment)
      // Commas join the names of a `&` reference into one target.
      .map((word) => word.replace(takesTarget ? /;$/ : /[;,]$/, ''))
      .filter((word) => word !== ''),
    declared,
  );
  for (const [name, given] of options) checkOption(name, declared.get(name), given);
  const isOne = magic.operands === 'FILE' || (takesTarget && !operands.every((word) => VARIABLE.test(word)));
  const given = isOne && operands.length > 1 ? [operands.join(' ')] : operands;
  return { operands: checkOperands(magic, given), options: Object.fromEntries(options) };
}

/** Takes `--name`, `--name=value` and `--name value`. All that follows `--` is operands. */
function sortWords(
  words: string[],
  declared: Map<string, Option>,
): { options: Map<string, string | true>; operands: string[] } {
  const options = new Map<string, string | true>();
  const operands: string[] = [];
  for (let at = 0; at < words.length; at++) {
    if (words[at] === '--') return { options, operands: [...operands, ...words.slice(at + 1)] };
    const [, name, attached]: (string | undefined)[] =
      LONG_OPTION.exec(words[at]) ?? SHORT_OPTION.exec(words[at]) ?? [];
    if (name === undefined) operands.push(words[at]);
    else options.set(name, attached ?? (declared.get(name)?.value ? words[++at] : undefined) ?? true);
  }
  return { options, operands };
}

function checkOption(name: string, option: Option | undefined, given: unknown): void {
  if (option === undefined) throw new UsageError(`there is no option ${name.length > 1 ? '--' : '-'}${oneLine(name)}`);
  if (option.value === undefined && given !== true) throw new UsageError(`--${name} takes no value`);
  if (option.value !== undefined && typeof given !== 'string') throw new UsageError(`--${name} needs a value`);
  if (Array.isArray(option.value) && !option.value.includes(given as string)) {
    throw new UsageError(`--${name} cannot be ${oneLine(given as string)}`);
  }
}

/** The words that a magic's operand may be, if it is a choice. */
export function choicesOf({ operands = '' }: Magic): string[] {
  return operands.includes('|') ? operands.replace(/[[\]]/g, '').split('|') : [];
}

function checkOperands(magic: Magic, given: string[]): string[] {
  const { operands = '' } = magic;
  const most = operands === '' ? 0 : operands.includes('...') ? Infinity : 1;
  const choices = choicesOf(magic);
  if (given.length === 0 && operands !== '' && !operands.startsWith('[')) {
    throw new UsageError(`${operands} is missing`);
  }
  const unexpected = given[most] ?? given.find((word) => choices.length > 0 && !choices.includes(word));
  if (unexpected !== undefined) throw new UsageError(`did not expect ${oneLine(unexpected)}`);
  return given;
}
