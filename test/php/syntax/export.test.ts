import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exportExpression } from '../../../kernel/php/syntax/export.ts';
import type { Release } from '../../../kernel/php/syntax/features.ts';
import { parse } from '../../../kernel/php/syntax/parse.ts';
import { PhpSyntaxError } from '../../../kernel/php/syntax/syntax-error.ts';
import { describeWith } from '../../support/needs.ts';
import { askPhp, samples } from './support.ts';

const INFIX = `+ - * / % ** . << >> & | ^ == != <> === !== < <= > >= <=> && || and or xor ?? ?: = += .= ??= =&`.split(
  ' ',
);
const PREFIX = ['!', '~', '-', '+', '@', '(int)', '(string)', 'print', 'yield from', 'include', '++'];
const NEWER_INFIX = ['|>', '? $t :', 'instanceof'];
const NEWER_PREFIX = ['throw', 'clone', 'yield', 'yield $k =>', 'fn() =>', 'new'];

/** Operators and operands in a row, so that only precedence decides the tree. Some are invalid, and must be refused. */
function expressions(infix: string[], prefix: string[], count: number) {
  const operand = fc
    .tuple(fc.array(fc.constantFrom(...prefix), { maxLength: 2 }), fc.constantFrom('$a', '$b[0]', '$c->d', '($e)'))
    .map(([prefixes, variable]) => [...prefixes, variable].join(' '));
  const tail = fc.array(fc.tuple(fc.constantFrom(...infix), operand), { minLength: 1, maxLength: 4 });
  return fc.sample(
    fc.tuple(operand, tail).map((parts) => parts.flat(2).join(' ')),
    { seed: 1, numRuns: count },
  );
}

/** The message of a failed assertion shows PHP's tree. What follows `0 &&` is never compiled. */
const PHP_EXPORT = `ini_set('assert.exception', '1');
  try { eval("assert(0 && ($source));"); } catch (AssertionError $e) { return $e->getMessage(); }
  catch (ParseError $e) { return 'refused'; }`;

function dtorExport(source: string, version: Release) {
  try {
    const [statement] = parse(`assert(0 && (${source}));`, { startInCode: true, version }).statements;
    return statement.kind === 'expression' ? exportExpression(statement.expression) : statement.kind;
  } catch (error) {
    if (error instanceof PhpSyntaxError) return 'refused';
    throw error;
  }
}

describeWith(['php8.5'], 'the tree, beside that of PHP 8.5', (php) => {
  it('is the same for generated expressions', () => {
    const sources = expressions([...INFIX, ...NEWER_INFIX], [...PREFIX, ...NEWER_PREFIX], 10_000);
    const expected = askPhp(php, PHP_EXPORT, sources);
    expect(expected.filter((text) => text !== 'refused').length).toBeGreaterThan(3000);
    const results = sources.map((source, index) => ({ source, php: expected[index], dtor: dtorExport(source, '8.5') }));
    expect(results.filter(({ php, dtor }) => php !== dtor).slice(0, 10)).toEqual([]);
  });

  it('prints statements, declarations and literals alike', () => {
    const [declarations, statements] = samples;
    const sources = [
      `function () { ${declarations.slice(declarations.indexOf('/**'), declarations.indexOf('__halt'))} }`,
      `function () { ?>${statements} }`,
      '[9223372036854775807, 9223372036854775808, 0x7FFF_FFFF_FFFF_FFFF, 0xFFFFFFFFFFFFFFFFF, 0o17, ' +
        '017, 0b11, 1e3, 1., .5e-7]',
      String.raw`["\400\xFF\xg\u{FF}\u{20AC}\u\e\q\$\"", b'\\\'\n', ` +
        '"$a[-0] $a[-1] $a[00] $a[0x1] $a[$b] $a?->b $a->b->c"]',
      '<<<A\n  a\\"\\r\n\n \n  $b\n   c\r\n  A . <<<"B"\nB . b<<<\'C\'\n\t\\n$a\n\tC',
    ];
    expect(sources.map((source) => dtorExport(source, '8.5'))).toEqual(askPhp(php, PHP_EXPORT, sources));
  });
});

describe('the tree', () => {
  it('gives `.` the precedence of `+` under 7.4, with its deprecation', () => {
    const program = parse('$a . $b + $c;', { startInCode: true, version: '7.4' });
    expect(program.statements[0]).toMatchObject({ expression: { operator: '+', left: { operator: '.' } } });
    expect(program.notices).toMatchObject([{ level: 'deprecated', line: 1 }]);
  });

  it('holds and prints a chain of 50,000 concatenations', () => {
    const chain = Array.from({ length: 50_000 }, () => '$a').join(' . ');
    expect(dtorExport(chain, '8.5')).toBe(`assert(0 && ${chain})`);
  });
});
