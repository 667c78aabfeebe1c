// Which modifiers may stand where, and together.
import type { Visibility } from '../../runtime/class.ts';
import { raiseAt } from '../../runtime/include.ts';
import type { Modifier } from '../../syntax/ast.ts';
import type { Context } from '../context.ts';

export interface Modifiers {
  /** Null when none is written. */
  visibility: Visibility | null;
  setVisibility: Visibility | null;
  isStatic: boolean;
  isAbstract: boolean;
  isFinal: boolean;
  isReadonly: boolean;
}
type Target = keyof typeof ALLOWED;

const ACCESS: Modifier[] = ['public', 'protected', 'private'];
const SET_ACCESS: Modifier[] = ['public(set)', 'protected(set)', 'private(set)'];
const ALLOWED = {
  'method': [...ACCESS, 'static', 'abstract', 'final'],
  'property': [...ACCESS, ...SET_ACCESS, 'static', 'abstract', 'final', 'readonly'],
  'class constant': [...ACCESS, 'final'],
  'parameter': [...ACCESS, ...SET_ACCESS, 'final', 'readonly'],
  'property hook': ['final'],
  'class': ['abstract', 'final', 'readonly'],
  'anonymous class': ['readonly'],
} satisfies Record<string, Modifier[]>;

function groupOf(modifier: Modifier): string {
  return ACCESS.includes(modifier) ? 'access' : SET_ACCESS.includes(modifier) ? 'set access' : modifier;
}

/** PHP's parser finds these, so they are a CompileError that `eval` and `include` can catch. */
function fail(message: string, { unit }: Context, line: number): never {
  throw raiseAt('CompileError', message, unit.file ?? 'Unknown', line);
}

export function compileModifiers(list: Modifier[], target: Target, context: Context, line: number): Modifiers {
  const seen = new Map<string, Modifier>();
  for (const modifier of list) {
    if (!(ALLOWED[target] as Modifier[]).includes(modifier)) {
      fail(`Cannot use the ${modifier} modifier on ${target === 'anonymous class' ? 'an' : 'a'} ${target}`, context, line);
    }
    const group = groupOf(modifier);
    if (seen.has(group)) fail(`Multiple ${group.endsWith('access') ? 'access type' : group} modifiers are not allowed`, context, line);
    seen.set(group, modifier);
    if (seen.has('abstract') && seen.has('final')) fail(`Cannot use the final modifier on an abstract ${target}`, context, line);
  }
  return {
    visibility: (seen.get('access') ?? null) as Visibility | null,
    setVisibility: (seen.get('set access')?.replace('(set)', '') ?? null) as Visibility | null,
    isStatic: seen.has('static'),
    isAbstract: seen.has('abstract'),
    isFinal: seen.has('final'),
    isReadonly: seen.has('readonly'),
  };
}
