// Declaring functions, and what happens when a notebook runs a declaration again.
import type { ClassTemplate } from '../compiler/declarations/template.ts';
import type { Context } from '../compiler/context.ts';
import type { ClassDeclaration, FunctionDeclaration } from '../syntax/ast.ts';
import { lowerCase } from '../values/bytes.ts';
import type { PhpClass } from './class.ts';
import { compileError } from './diagnostics.ts';
import { PhpFunction } from './function.ts';
import type { Signature } from './function.ts';
import { Immutable } from './immutable.ts';
import { findFunction } from './lookup.ts';
import { request, requestState } from './request.ts';

/** A declaration with its surroundings, from which it can be compiled again for another request. */
export class Declaration extends Immutable {
  readonly node: FunctionDeclaration | ClassDeclaration;
  readonly context: Context;

  constructor(node: Declaration['node'], context: Context) {
    super();
    this.node = node;
    this.context = context;
  }
}

/** The tree without its positions, so that layout and comments make no difference. */
export function fingerprintOf(node: Declaration['node']): string {
  const skipped = new Set(['line', 'endLine', 'start', 'end']);
  return JSON.stringify(node, (key, value: unknown) => (skipped.has(key) ? undefined : typeof value === 'bigint' ? `${value}n` : value));
}

export interface Replacement { kind: PhpClass['kind'] | 'function'; name: string; /** Objects that keep the old class. */ survivors: number }

export const declarations = requestState(() => ({
  /** The user's functions, by lower-case name. */
  functions: new Map<string, Declaration>(),
  /** For the notebook to report, and clear. */
  replacements: [] as Replacement[],
}));

/** Whether a declaration is one that is run again. What `eval` declares is never a new version of what a cell spells out, nor the reverse. */
export function isFromEarlierCell(earlierFile: string | null, file: string | null): boolean {
  const [earlier, later] = [earlierFile, file].map((name) => /^cell (\d+)(.?)/.exec(name ?? ''));
  return request.interactive && earlier !== null && later !== null && earlier[1] !== later[1] && earlier[2] === later[2];
}

function basesOf({ parent, interfaces, traits }: PhpClass): PhpClass[] {
  return [...(parent === null ? [] : [parent]), ...interfaces, ...traits];
}

/** The named classes that build on an earlier version of this one. */
export function staleHeirsOf(name: string): PhpClass[] {
  const key = lowerCase(name);
  const isStale = (cls: PhpClass): boolean => basesOf(cls).some((base) => (base.key === key ? base !== request.classes.get(key) : isStale(base)));
  return [...new Set(request.classes.values())].filter((cls) => !cls.isBuiltin && !cls.isAnonymous && isStale(cls));
}

/** A class that is unchanged is still replaced if something that it builds on was. */
export function redeclareClass(existing: PhpClass, template: ClassTemplate): 'keep' | 'replace' {
  const bases = basesOf(existing);
  if (fingerprintOf(existing.template.node) === fingerprintOf(template.node) && bases.every((base) => request.classes.get(base.key) === base)) return 'keep';
  const survivors = request.objects.all().filter(({ cls }) => cls.isA(existing.key)).length;
  declarations().replacements.push({ kind: existing.kind, name: existing.name, survivors });
  return 'replace';
}

export function declareFunction(signature: Signature, declaration: Declaration): void {
  const key = lowerCase(signature.name);
  const existing = findFunction(key)?.signature;
  const { functions, replacements } = declarations();
  if (existing !== undefined) {
    if (!isFromEarlierCell(existing.file, signature.file)) {
      const previously = existing.file === null ? '' : ` (previously declared in ${existing.file}:${existing.line})`;
      throw compileError(`Cannot redeclare function ${signature.name}()${previously}`, signature.file, signature.line);
    }
    if (fingerprintOf(functions.get(key)!.node) === fingerprintOf(declaration.node)) return;
    replacements.push({ kind: 'function', name: signature.name, survivors: 0 });
  }
  // In a notebook, a call that fell back to a global function may now mean this one.
  if (request.interactive) request.invalidateCaches();
  functions.set(key, declaration);
  request.functions.set(key, new PhpFunction(signature, null));
}
