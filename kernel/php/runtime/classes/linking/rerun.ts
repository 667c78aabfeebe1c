// When a cell is run again, its classes must build on its new declarations, not on those of its last run.
import type { Statement } from '../../../syntax/ast.ts';
import { descendantsOf } from '../../../syntax/walk.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { request, requestState } from '../../request.ts';
import { constantKey } from '../../symbols/lookup.ts';
import { isFromEarlierCell } from '../../symbols/redeclaration.ts';
import type { ClassTemplate } from '../class-template.ts';
import type { PhpClass } from '../class.ts';

/** A class or a global constant, by its key. */
export interface Dependency {
  type: 'class' | 'const';
  key: string;
}

export const rerun = requestState(() => ({
  /** The classes of earlier cells that the running code has yet to declare again. Null until it is compiled. */
  upcoming: new Map<string, ClassTemplate | null>(),
  /** Declared before their turn, because another class needed them. */
  declaredAhead: new Set<ClassTemplate>(),
  /** The last declaration of each class in a cell, even if it changed nothing. */
  latest: new Map<string, ClassTemplate>(),
  /** Their constants or defaults name something that has been replaced. */
  outdated: new Set<PhpClass>(),
}));

/** Runs `body`, which compiles and runs these statements of a cell. They start in `namespace`. */
export function expectingClasses(statements: Statement[], namespace: string, file: string, body: () => void): void {
  const { upcoming, declaredAhead } = rerun();
  for (const key of topLevelClassKeys(statements, namespace)) {
    if (isFromEarlierCell(request.classes.get(key)?.file ?? null, file)) upcoming.set(key, null);
  }
  try {
    body();
  } finally {
    upcoming.clear();
    declaredAhead.clear();
  }
}

function topLevelClassKeys(statements: Statement[], outer: string): string[] {
  let namespace = outer;
  return statements.flatMap((node) => {
    if (node.kind === 'class') return lowerCase(namespace === '' ? node.name! : `${namespace}\\${node.name!}`);
    if (node.kind === 'namespace') namespace = node.name ?? '';
    return node.kind === 'namespace' || node.kind === 'block' ? topLevelClassKeys(node.body ?? [], namespace) : [];
  });
}

/** Whether the class of this name is an old version, whose place the running cell is about to fill. */
export function isUpcoming(key: string): boolean {
  return request.interactive && rerun().upcoming.has(key);
}

/** A class works out its constants and defaults once, so it would hold on to the old value of what they name. */
export function noteOutdated(replaced: Dependency, file: string | null): void {
  for (const cls of request.classes.values()) {
    if (isFromEarlierCell(cls.file, file) && initializersName(cls.template, replaced)) rerun().outdated.add(cls);
  }
}

function initializersName({ node, context }: ClassTemplate, { type, key }: Dependency): boolean {
  const { names } = context.unit;
  const nodes = node.members.filter(({ kind }) => kind !== 'method').flatMap((member) => descendantsOf(member));
  return nodes.some((each) => {
    if (each.kind === 'classConstant' && each.class.kind === 'name') {
      return type === 'class' && lowerCase(names.resolveClass(each.class)) === key;
    }
    if (each.kind !== 'constant' || type !== 'const') return false;
    const { name, fallback } = names.resolveConstant(each.name);
    return constantKey(name) === key || fallback === key;
  });
}
