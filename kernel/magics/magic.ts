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
  /** It may be given several times, and its value is a list. */
  repeats?: boolean;
}

export interface Call {
  operands: string[];
  options: Record<string, string | string[] | boolean | undefined>;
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
   * With `ARGS`, the line is split as a shell would, and options end at the first operand.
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

export const ONLY: Option = {
  value: 'CLASS',
  help: 'Only objects of this class, or of one that extends or implements it',
};

/** The magic was called wrongly. The message is one line, and is shown with the usage. */
export class UsageError extends Error {}

/** A word may have spaces inside quotes or brackets, as `$a['b c']` has. */
const WORD = /(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\[[^[\]'"]*\]|\S)+/g;
const TRAILING_COMMENT = /(?:^|\s)(?:\/\/|#(?!\d)).*$/;
const LONG_OPTION = /^--(.[^=]*)(?:=(.*))?$/s;
const SHORT_OPTION = /^-([^>])(.+)?$/su;
const SHELL_WORD = /(?:'[^']*'|"[^"]*"|\S)+/g;
/** No PHP starts or ends so. */
const ONLY_BESIDE_CODE = /^--only(?:[=\s]\s*(\S*)\s*|$)|\s--only(?:[=\s]\s*([^\s'";]*);?)?$/;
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

export function flagOf(name: string): string {
  return `${name.length > 1 ? '--' : '-'}${name}`;
}

export function optionUsage(name: string, { value }: Option): string {
  return value === undefined ? flagOf(name) : `${flagOf(name)} ${Array.isArray(value) ? value.join('|') : value}`;
}

export function usageOf({ name, operands, options = {} }: Magic): string {
  const flags = Object.entries(options).map(([flag, option]) => `[${optionUsage(flag, option)}]`);
  if (operands === undefined) return [name, ...flags].join(' ');
  return [name, ...(takesArguments(operands) ? [...flags, operands] : [operands, ...flags])].join(' ');
}

function takesArguments(operands = ''): boolean {
  return operands.includes('ARGS');
}

function parseCode(magic: Magic, argument: string): Pick<Call, 'operands' | 'options'> {
  const only = magic.options?.only && ONLY_BESIDE_CODE.exec(argument);
  const source = only ? argument.replace(only[0], '') : argument;
  const options = only ? { only: only[1] || only[2] || true } : {};
  if (only) checkOption('only', ONLY, options.only);
  return { operands: checkOperands(magic, source === '' ? [] : [source]), options };
}

function parseCommand(magic: Magic, argument: string): Pick<Call, 'operands' | 'options'> {
  const words = argument.replace(/;$/, '').match(SHELL_WORD) ?? [];
  const comment = words.findIndex((word) => word === '//' || /^#(?!\d)/.test(word));
  const { options, operands } = sortWords(
    magic,
    words.slice(0, comment < 0 ? undefined : comment).map((word) => word.replace(/(['"])(.*?)\1/g, '$2')),
  );
  return { operands: checkOperands(magic, operands), options };
}

export function parseCall(magic: Magic, argument: string): Pick<Call, 'operands' | 'options'> {
  if (magic.operands === 'CODE') return parseCode(magic, argument);
  if (takesArguments(magic.operands)) return parseCommand(magic, argument);
  const words = argument.match(WORD) ?? [];
  const takesTarget = ONE_TARGET.test(magic.operands ?? '');
  const comment = words.findIndex((word) => TRAILING_COMMENT.exec(word)?.index === 0);
  const { options, operands } = sortWords(
    magic,
    words
      .slice(0, comment < 0 ? undefined : comment)
      // Commas join the names of a `&` reference into one target.
      .map((word) => word.replace(takesTarget ? /;$/ : /[;,]$/, ''))
      .filter((word) => word !== ''),
  );
  const isOne = magic.operands === 'FILE' || (takesTarget && !operands.every((word) => VARIABLE.test(word)));
  const given = isOne && operands.length > 1 ? [operands.join(' ')] : operands;
  return { operands: checkOperands(magic, given), options };
}

/** Takes `--name`, `--name=value` and `--name value`. All that follows `--` is operands. */
function sortWords(magic: Magic, words: string[]): Pick<Call, 'operands' | 'options'> {
  const declared = new Map(Object.entries(magic.options ?? {}));
  const options: Call['options'] = {};
  const operands: string[] = [];
  for (let at = 0; at < words.length; at++) {
    if (words[at] === '--') return { options, operands: [...operands, ...words.slice(at + 1)] };
    const [, name, attached]: (string | undefined)[] =
      LONG_OPTION.exec(words[at]) ?? SHORT_OPTION.exec(words[at]) ?? [];
    if (name === undefined && takesArguments(magic.operands)) return { options, operands: words.slice(at) };
    if (name === undefined) operands.push(words[at]);
    else {
      const option = declared.get(name);
      const given = attached ?? (option?.value ? words[++at] : undefined) ?? true;
      checkOption(name, option, given);
      options[name] = option!.repeats ? [...((options[name] ?? []) as string[]), given as string] : given;
    }
  }
  return { options, operands };
}

function checkOption(name: string, option: Option | undefined, given: unknown): void {
  if (option === undefined) throw new UsageError(`there is no option ${oneLine(flagOf(name))}`);
  if (option.value === undefined && given !== true) throw new UsageError(`--${name} takes no value`);
  if (option.value !== undefined && typeof given !== 'string') throw new UsageError(`${flagOf(name)} needs a value`);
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
