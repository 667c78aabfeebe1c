// The functions and classes that cells declare, with all that it takes to compile them again in a new request.
import type { SourceText } from '../runtime/frames/code.ts';
import { request } from '../runtime/request.ts';
import { loadedClass } from '../runtime/symbols/lookup.ts';
import { declarations } from '../runtime/symbols/redeclaration.ts';
import type { ClassDeclaration, FunctionDeclaration, Program, Statement, StatementOf } from '../syntax/ast.ts';
import { parse } from '../syntax/parse.ts';
import { PhpSyntaxError } from '../syntax/syntax-error.ts';
import { descendantsOf, type SyntaxNode } from '../syntax/walk.ts';
import { lowerCase } from '../values/bytes.ts';

/** Always in its form without braces. */
export type Directive = StatementOf<'namespace' | 'use' | 'declare'>;

interface Origin {
  node: FunctionDeclaration | ClassDeclaration;
  source: SourceText;
  /** Those in force where it stands. */
  directives: Directive[];
}

export interface KeptDeclaration extends Origin {
  /** In full. */
  name: string;
  /** The parent, interfaces and traits of a class. */
  bases: string[];
}

const origins = new WeakMap<SyntaxNode, Origin>();

/** Notes where each declaration stands, and returns the directives in force after the program. */
export function noteDeclarations(
  { statements }: Pick<Program, 'statements'>,
  source: SourceText,
  before: Directive[],
): Directive[] {
  let directives = before;
  for (const statement of statements) {
    if (statement.kind === 'namespace') {
      const outside = directives.filter(({ kind }) => kind === 'declare');
      directives = statement.name === null ? outside : [...outside, { ...statement, body: null }];
      if (statement.body === null) continue;
      noteDeclarations({ statements: statement.body }, source, directives);
      directives = outside;
    } else if (statement.kind === 'use' || (statement.kind === 'declare' && statement.body === null)) {
      directives = [...directives, statement];
    } else {
      for (const node of declarationsIn(statement)) origins.set(node, { node, source, directives });
    }
  }
  return directives;
}

function declarationsIn(statement: Statement): Origin['node'][] {
  const nodes = descendantsOf(statement);
  return nodes.filter(
    (node) => node.kind === 'function' || (node.kind === 'class' && node.name !== null),
  ) as Origin['node'][];
}

/** What the current request has from cells, as opposed to files and `eval`. */
export function declaredInCells(): KeptDeclaration[] {
  const functions = [...declarations().functions].map(([key, { node }]) => ({
    node,
    name: request.functions.get(key)!.name,
    bases: [],
  }));
  const classes = [...new Set(request.classes.values())].map(
    ({ name, template: { node, parentName, interfaceNames, traitNames } }) => {
      return { node, name, bases: [...(parentName === null ? [] : [parentName]), ...interfaceNames, ...traitNames] };
    },
  );
  return [...functions, ...classes].flatMap((each) =>
    origins.has(each.node) ? [{ ...each, ...origins.get(each.node)! }] : [],
  );
}

/**
 * Parses the declaration again for the current version; null if that refuses it. If the rest of its cell does not
 * parse, it tries the declaration alone.
 */
export function readAgain(declaration: KeptDeclaration): KeptDeclaration | null {
  const {
    node: { start, end },
    source: { text },
  } = declaration;
  for (const code of [text, text.slice(0, start).replace(/[^\n]/g, ' ') + text.slice(start, end)]) {
    try {
      const { statements } = parse(code, { version: request.profile.version, startInCode: true });
      const node = statements.flatMap(declarationsIn).find((each) => each.end === end);
      if (node !== undefined) return { ...declaration, node };
    } catch (error) {
      if (!(error instanceof PhpSyntaxError)) throw error;
    }
  }
  return null;
}

export function hasBases({ bases }: KeptDeclaration): boolean {
  return bases.every((name) => loadedClass(lowerCase(name)) !== null);
}
