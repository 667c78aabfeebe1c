// Declaring functions, and what happens when a notebook runs a declaration again.
import type { ClassDeclaration, FunctionDeclaration, UseItem } from '../../syntax/ast.ts';
import { descendantsOf, type SyntaxNode } from '../../syntax/walk.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpFunction, type Signature } from '../calls/function.ts';
import type { ClassTemplate } from '../classes/class-template.ts';
import type { PhpClass } from '../classes/class.ts';
import { rerun } from '../classes/linking/rerun.ts';
import type { Surroundings } from '../compiler.ts';
import { compileError } from '../errors/diagnostics.ts';
import { Immutable } from '../immutable.ts';
import { request, requestState } from '../request.ts';
import { findFunction } from './lookup.ts';

/** A declaration with its surroundings, from which it can be compiled again for another request. */
export class Declaration extends Immutable {
  readonly node: FunctionDeclaration | ClassDeclaration;
  readonly context: Surroundings;

  constructor(node: Declaration['node'], context: Surroundings) {
    super();
    this.node = node;
    this.context = context;
  }
}

type ImportOf = (type: UseItem['type'], alias: string) => string | undefined;

/** The tree with what its names import, and without its positions, so that layout and comments make no difference. */
export function fingerprintOf(node: SyntaxNode, importOf: ImportOf): string {
  const skipped = new Set(['line', 'endLine', 'start', 'end']);
  const aliases = descendantsOf(node).flatMap((each) => (each.kind === 'name' ? each.text.split('\\', 1) : []));
  const imports = aliases.map((alias) =>
    (['class', 'function', 'const'] as const).map((type) => importOf(type, alias)),
  );
  return JSON.stringify([node, imports], (key, value: unknown) => {
    return skipped.has(key) ? undefined : typeof value === 'bigint' ? `${value}n` : value;
  });
}

function meaningOf({ node, context: { unit } }: Pick<Declaration, 'node' | 'context'>): string {
  const fingerprint = fingerprintOf(node, (type, alias) => unit.names.importOf(type, alias));
  return `${unit.strictTypes} ${unit.ticks ?? 0} ${fingerprint}`;
}

export interface Replacement {
  kind: PhpClass['kind'] | 'function' | 'constant';
  name: string;
}

export const declarations = requestState(() => ({
  /** The user's functions, by lower-case name. */
  functions: new Map<string, Declaration>(),
  /** For the notebook to report, and clear. */
  replacements: [] as Replacement[],
}));

/**
 * Whether a later cell is declaring this again, which replaces it. A declaration inside `eval` never replaces one in a
 * cell's own code, nor the reverse.
 */
export function isFromEarlierCell(earlierFile: string | null, file: string | null): boolean {
  const [earlier, later] = [earlierFile, file].map((name) => /^cell (\d+)(.?)/.exec(name ?? ''));
  return (
    request.interactive && earlier !== null && later !== null && earlier[1] !== later[1] && earlier[2] === later[2]
  );
}

function basesOf({ parent, interfaces, traits }: PhpClass): PhpClass[] {
  return [...(parent === null ? [] : [parent]), ...interfaces, ...traits];
}

function isCurrent(cls: PhpClass): boolean {
  return request.classes.get(cls.key) === cls;
}

/** Whether it is, or builds on, an earlier version of the class with this key. */
function hasOldVersion(cls: PhpClass, key: string): boolean {
  return cls.key === key ? !isCurrent(cls) : basesOf(cls).some((base) => hasOldVersion(base, key));
}

/** The named classes that build on an earlier version of this one. */
export function staleHeirsOf(name: string): PhpClass[] {
  const key = lowerCase(name);
  return [...new Set(request.classes.values())].filter((cls) => !cls.isAnonymous && hasOldVersion(cls, key));
}

/**
 * How many objects have an earlier version of this class. An enum's case counts only if something besides its enum
 * holds it.
 */
export function countSurvivors(name: string): number {
  const key = lowerCase(name);
  return request.objects.all().filter(({ cls, rc }) => hasOldVersion(cls, key) && (cls.kind !== 'enum' || rc > 1))
    .length;
}

/** A class that is unchanged is still replaced if something that it builds on was. */
export function isUpToDate(existing: PhpClass, template: ClassTemplate): boolean {
  if (!basesOf(existing).every(isCurrent) || rerun().outdated.has(existing)) return false;
  return existing.template === template || meaningOf(existing.template) === meaningOf(template);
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
    if (meaningOf(functions.get(key)!) === meaningOf(declaration)) return;
    replacements.push({ kind: 'function', name: signature.name });
  }
  // In a notebook, a call that fell back to a global function may now mean this one.
  if (request.interactive) request.invalidateCaches();
  functions.set(key, declaration);
  request.functions.set(key, new PhpFunction(signature, null));
}
