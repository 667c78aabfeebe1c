import { describe, expect, it } from 'vitest';
import { parse } from '../../../kernel/php/syntax/parse.ts';
import { tokenize } from '../../../kernel/php/syntax/tokens.ts';
import { forEachChild, type SyntaxNode } from '../../../kernel/php/syntax/walk.ts';
import { samples } from './support.ts';

function walked(node: SyntaxNode): SyntaxNode[] {
  const nodes = [node];
  forEachChild(node, (child) => nodes.push(...walked(child)));
  return nodes;
}

function reachable(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  return [...('kind' in value ? [value] : []), ...Object.values(value).flatMap(reachable)];
}

describe('forEachChild', () => {
  it.each(samples)('reaches every node of sample %#, once', (sample) => {
    const { statements } = parse(sample);
    const nodes = statements.flatMap(walked);
    expect(nodes).toHaveLength(reachable(statements).length);
    expect(new Set(nodes).size).toBe(nodes.length);
  });

  it.each(samples)('goes through sample %# in source order', (sample) => {
    for (const node of parse(sample).statements.flatMap(walked)) {
      const starts = [node.start];
      forEachChild(node, (child) => starts.push(child.start));
      expect(starts).toEqual(starts.toSorted((a, b) => a - b));
    }
  });
});

describe('parse', () => {
  it('gives a declaration the line of its keyword, and its doc comment', () => {
    const [declaration] = parse(
      '<?php\r\n/** Doc. */\r#[A]\nfinal\nclass B {\n/** Lost. */ }\nfunction f() {}',
    ).statements;
    expect(declaration).toMatchObject({ line: 5, endLine: 6, start: 19, docComment: '/** Doc. */' });
  });

  it('skips a shebang line only when asked', () => {
    expect(parse('#!php\n<?php f();', { skipShebang: true }).statements).toMatchObject([
      { kind: 'expression', line: 2 },
    ]);
    expect(parse('#!php\n<?php f();').statements).toMatchObject([{ kind: 'echo' }, { kind: 'expression' }]);
  });

  it('leaves `<?` as text when short tags are off', () => {
    expect(parse('<?xml ?>', { shortOpenTag: false }).statements).toMatchObject([{ values: [{ value: '<?xml ?>' }] }]);
  });

  it('stops at __halt_compiler', () => {
    expect(parse('<?php __halt_compiler() ?>\n) "').statements).toMatchObject([{ kind: 'haltCompiler', offset: 27 }]);
  });

  it('collects what PHP reports while it reads', () => {
    const { notices } = parse('(integer) 1;\n"\\400";\nswitch (1) { case 1; }', { startInCode: true });
    expect(notices.map(({ level, line, message }) => `${level} ${line}: ${message}`)).toEqual([
      'deprecated 1: Non-canonical cast (integer) is deprecated, use the (int) cast instead',
      'warning 2: Octal escape sequence overflow \\400 is greater than \\377',
      'deprecated 3: Case statements followed by a semicolon (;) are deprecated, use a colon (:) instead',
    ]);
  });
});

describe('tokenize', () => {
  it('tells code from strings and comments, and goes on after bad input', () => {
    const kinds = tokenize('%gc "%a $b"// %c\n\x01)$a->list', { startInCode: true }).map((token) => token.kind);
    expect(kinds.join(' ')).toBe(
      '% Identifier Whitespace " StringContent Variable " Comment Whitespace BadCharacter ) Variable -> Identifier',
    );
  });
});
