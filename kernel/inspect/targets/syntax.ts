// Cuts a path, as paths.ts prints it or as PHP writes it, into its start and its steps.
import type { Expression } from '../../php/syntax/ast.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { oneLine } from '../labels.ts';
import { missing } from './target-error.ts';

/** `#3`, `Connection#3`, or `#3.2` for the second object that had handle 3. */
export const HANDLE = /^(?<name>[^\s#$]*)#(?<handle>\d+)(?:\.(?<generation>\d+))?/;

const QUOTED = /(?<![a-zA-Z])'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/sy;
const STEP_START = /→|\??->|\[|…|\.\.\.|,|\(\s*(?:→|->|\[)/y;
const CLOSERS: Record<string, string | undefined> = { '(': ')', '[': ']', '{': '}' };
const REPEAT = /^\((.*)\s[×x]\s*(\d[\d,]*)\)$/s;
const ORDINAL = /^(.*?)\s*\((\d+)(?:st|nd|rd|th)\)$/s;
const MORE_NAMES = /\sand [\d,]+ more$/;

/** `ordinal` chooses among the values that one holder has under the same name. */
export interface Name {
  text: string;
  ordinal?: number;
}

export type PathStep =
  | { kind: 'member'; name: Name }
  | { kind: 'offset'; text: string }
  /** Without `times`, once or more. */
  | { kind: 'repeat'; step: PathStep; times?: number }
  /** Any number of steps, which end at this handle if there is one. */
  | { kind: 'gap'; handle: string };

export interface WrittenPath {
  start: Name;
  steps: PathStep[];
}

export function malformed(text: string): never {
  return missing(`${oneLine(text)} is not a variable, a path or a handle`);
}

/** Null unless the text is one expression. */
export function parseExpression(text: string): Expression | null {
  try {
    const { statements } = parse(`${encodeUtf8(text)};`, { startInCode: true });
    const [first, ...rest] = statements.filter(({ kind }) => kind !== 'nop');
    return first?.kind === 'expression' && rest.length === 0 ? first.expression : null;
  } catch (error) {
    if (error instanceof PhpSyntaxError) return null;
    throw error;
  }
}

class PathReader {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  get isDone(): boolean {
    return this.at >= this.text.length;
  }

  path(): WrittenPath {
    const start = this.name();
    return { start, steps: this.steps() };
  }

  /** Up to a comma or the end. */
  steps(): PathStep[] {
    const steps: PathStep[] = [];
    while (!this.isDone) {
      const isAttached = !/\s/.test(this.text[this.at - 1] ?? ' ');
      const mark = this.match(STEP_START) ?? malformed(this.text);
      if (mark === '[') steps.push({ kind: 'offset', text: this.group().slice(1, -1).trim() });
      else if (mark.startsWith('(')) steps.push(this.repeat());
      else {
        this.at += mark.length;
        if (mark === ',') break;
        if (mark !== '…' && mark !== '...') steps.push({ kind: 'member', name: this.name() });
        else if (isAttached && steps.length > 0) steps.push({ kind: 'repeat', step: steps.pop()! });
        else steps.push({ kind: 'gap', handle: this.upToStep() });
      }
      while (/\s/.test(this.text[this.at] ?? '')) this.at++;
    }
    return steps;
  }

  private repeat(): PathStep {
    const [, inside, times] = REPEAT.exec(this.group()) ?? malformed(this.text);
    const steps = new PathReader(inside.trim()).steps();
    if (steps.length !== 1) malformed(this.text);
    return { kind: 'repeat', step: steps[0], times: Number(times.replaceAll(',', '')) };
  }

  private name(): Name {
    const text = this.upToStep() || malformed(this.text);
    const match = ORDINAL.exec(text);
    return match === null ? { text } : { text: match[1], ordinal: Number(match[2]) };
  }

  private upToStep(): string {
    const start = this.at;
    while (!this.isDone && this.match(STEP_START) === undefined) {
      if (CLOSERS[this.text[this.at]] === undefined) this.at += this.match(QUOTED)?.length ?? 1;
      else this.group();
    }
    return this.text.slice(start, this.at).trim();
  }

  /** From an opening bracket to the one that closes it. */
  private group(): string {
    const start = this.at;
    const awaited: string[] = [];
    do {
      if (this.isDone) malformed(this.text);
      const character = this.text[this.at];
      if (character === awaited.at(-1)) awaited.pop();
      else if (CLOSERS[character] !== undefined) awaited.push(CLOSERS[character]);
      this.at += this.match(QUOTED)?.length ?? 1;
    } while (awaited.length > 0);
    return this.text.slice(start, this.at);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }
}

/** There are several where the text lists the names of one `&` reference. */
export function parsePaths(text: string): WrittenPath[] {
  const reader = new PathReader(text.trim().replace(MORE_NAMES, ''));
  const paths = [reader.path()];
  while (!reader.isDone) paths.push(reader.path());
  return paths;
}
