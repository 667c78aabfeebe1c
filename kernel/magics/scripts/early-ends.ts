// `return` and `__halt_compiler()` end only their cell, but would end a whole script. Text is bytes.
import type { SourceText } from '../../php/runtime/frames/code.ts';
import type { Located, Statement, StatementOf } from '../../php/syntax/ast.ts';
import { descendantsOf, type SyntaxNode } from '../../php/syntax/walk.ts';

type Range = Pick<Located, 'start' | 'end'>;
interface TextEdit extends Range {
  text: string;
}

/** Holds a returned value while the loops and `finally` blocks around it are left, as `return` does. */
const RETURNED = '$dtorReturned';

export function replacing({ start, end }: Range, text: string): TextEdit {
  return { start, end, text };
}

function isInside(inner: Range, outer: Range): boolean {
  return inner.start >= outer.start && inner.end <= outer.end;
}

/** The label at the end of a cell, to which its `return` statements jump. */
export class CellEnd {
  readonly obstacles: string[] = [];
  private readonly label: string;
  private isTarget = false;
  private holdsValue = false;

  constructor(label: string) {
    this.label = label;
  }

  /** What to write after the cell. */
  get text(): string {
    return this.isTarget ? `${this.label}:${this.holdsValue ? ` unset(${RETURNED});` : ''}\n` : '';
  }

  /** `written` is where the user's text ends: a last `;` that they left out lies beyond it. */
  redirectReturns(statements: Statement[], source: SourceText, written: number): TextEdit[] {
    const isTopLevel = ({ kind }: SyntaxNode): boolean => kind !== 'function' && kind !== 'closure' && kind !== 'class';
    const nodes = statements.flatMap((statement) => descendantsOf(statement, isTopLevel));
    const inFinally = nodes.flatMap((node) => (node.kind === 'try' ? (node.finally ?? []) : []));
    const regions = nodes.filter(({ kind }) => kind === 'foreach' || kind === 'switch' || kind === 'try');
    return nodes.flatMap((node) => {
      if (node.kind !== 'return') return [];
      if (inFinally.some((statement) => isInside(node, statement))) {
        this.obstacles.push(`the return in a finally block of ${source.file} would end the whole script`);
        return [];
      }
      return this.jumpFor(
        node,
        regions.some((region) => isInside(node, region)),
        source.text,
        written,
      );
    });
  }

  private jumpFor(
    { start, end, value }: StatementOf<'return'>,
    isInRegion: boolean,
    text: string,
    written: number,
  ): TextEdit[] {
    const keyword = { start, end: start + 'return'.length };
    this.isTarget = true;
    if (value === null) return [replacing(keyword, `goto ${this.label}`)];
    this.holdsValue ||= isInRegion;
    const endsInTag = text[end - 1] !== ';';
    const at = endsInTag ? text.lastIndexOf('?>', end - 1) : Math.min(end, written);
    const jump = `${endsInTag ? ';' : ''} goto ${this.label}; }`;
    return [replacing(keyword, isInRegion ? `{ ${RETURNED} =` : '{'), replacing({ start: at, end: at }, jump)];
  }
}

/** Takes out the last statement, which is `__halt_compiler()`, and its data. */
export function withoutHalt(statements: Statement[], source: SourceText): TextEdit[] {
  const { start, offset } = statements.at(-1) as StatementOf<'haltCompiler'>;
  const offsets = statements
    .flatMap((statement) => descendantsOf(statement))
    .filter((node) => node.kind === 'constant' && node.name.text === '__COMPILER_HALT_OFFSET__');
  return [...offsets.map((node) => replacing(node, String(offset))), { start, end: source.text.length, text: '' }];
}
