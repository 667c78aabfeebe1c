import { describe, expect, it } from 'vitest';
import { NESTING_LIMIT } from '../../../kernel/php/syntax/cursor.ts';
import { parse, type ParseOptions } from '../../../kernel/php/syntax/parse.ts';
import { PhpSyntaxError } from '../../../kernel/php/syntax/syntax-error.ts';
import { isTrivia, tokenize } from '../../../kernel/php/syntax/tokens.ts';
import { describeWith } from '../../support/needs.ts';
import { askPhp, samples } from './support.ts';

const prefixes = samples.flatMap((sample) =>
  Array.from({ length: sample.length + 1 }, (_, length) => sample.slice(0, length)),
);

function errorOf(source: string, options?: ParseOptions) {
  try {
    parse(source, options);
    return null;
  } catch (error) {
    if (error instanceof PhpSyntaxError) return error;
    throw error;
  }
}

function verdict(source: string, options?: ParseOptions) {
  const error = errorOf(source, options);
  return error === null ? 'valid' : `${error.message} on line ${error.line}`;
}

const PHP_VERDICT = `try { token_get_all($source, TOKEN_PARSE); return 'valid'; }
  catch (ParseError $e) { return "{$e->getMessage()} on line {$e->getLine()}"; }
  catch (CompileError) { return 'early'; }`;

function disagreements(php: string, sources: string[]) {
  const expected = askPhp(php, PHP_VERDICT, sources);
  return (
    sources
      .map((source, index) => ({ source, php: expected[index], dtor: verdict(source) }))
      // PHP checks modifiers while it parses; here they are the compiler's.
      .filter(({ php, dtor }) => php !== dtor && php !== 'early')
  );
}

describeWith(['php8.5'], 'parse errors, beside real PHP', (php) => {
  it('accepts and refuses the same prefixes of the samples', () => {
    expect(disagreements(php, prefixes).filter(({ php, dtor }) => php === 'valid' || dtor === 'valid')).toEqual([]);
  });

  it('words the error alike when any one token outside a heredoc is dropped', () => {
    const sources = samples.flatMap((sample) =>
      tokenize(sample.split('<<<')[0])
        .filter((token) => !isTrivia(token) && token.kind !== '"' && token.kind !== '`')
        .map(({ start, end }) => sample.slice(0, start) + sample.slice(end).replace(/<<<[^]*HTML/, '1')),
    );
    expect(disagreements(php, sources).map((found) => ({ ...found, source: '' }))).toEqual([]);
  });

  it('words the errors of the scanner alike', () => {
    const sources = [
      'echo 089;',
      'echo 100_;',
      '"\\u{110000}";',
      '"\n\\u{zz}";',
      '1 /* open',
      "echo 'open\n",
      '(real) 1;',
      '{\n(\n]',
      ')',
      '\x01',
      '1 < 2 < 3;',
      '$a{0};',
      '<<<A\n  a\n b\n  A;',
      '<<<A\n\ta\n A;',
      '<<<A\n\t A;',
      '<<<A\n a\n$b\n A;',
      '"$a[ ]";',
      `1 "${'long '.repeat(9)}";`,
      'class A { function ?><?= () {} }',
    ];
    expect(
      disagreements(
        php,
        sources.map((source) => `<?php ${source}`),
      ),
    ).toEqual([]);
  });
});

const NEWER_SYNTAX = [
  '$a?->b;',
  'f(a: 1);',
  'f(...);',
  'echo match (1) { 1 => 2 };',
  'function match() {} match();',
  'enum A {}',
  'class enum {}',
  'class A { public readonly int $a; }',
  'echo readonly;',
  'function f(int|string $a) {}',
  'function f(A&B $a) {}',
  'function f($a,) {}',
  'function f(): static {}',
  'try {} catch (E) {}',
  '$a ?? throw $b;',
  'new ("A");',
  '"$a"[0];',
  '0o17;',
  '#[A] ) (\n',
  'class A { function __construct(public $a) {} }',
  'class A { const int B = 1; }',
  'A::{"b"};',
  'new A()->b;',
  'class A { public $a { get => 1; } }',
  'class A { public private(set) int $a; }',
  'new readonly class {};',
  '$a |> f(...);',
  '(void) f();',
  'clone($a, []);',
  'exit(status: 1);',
  '(real) 1;',
];

describe.each(['7.4', '8.2', '8.5'] as const)('as PHP %s', (version) => {
  describeWith([`php${version}`], 'syntax that came or went', (php) => {
    it('is accepted where that version accepts it', () => {
      const body =
        `try { eval("0 && function () { $source };"); return 'valid'; } ` +
        `catch (CompileError $e) { return 'refused'; }`;
      const verdicts = askPhp(php, body, NEWER_SYNTAX);
      expect(NEWER_SYNTAX.filter((source) => errorOf(source, { version, startInCode: true }) === null)).toEqual(
        NEWER_SYNTAX.filter((_, index) => verdicts[index] === 'valid'),
      );
    });
  });
});

describe('bad input', () => {
  it('ends in a parse error with a line, on every prefix of the samples and under every version', () => {
    for (const version of ['7.4', '8.2', '8.5'] as const) {
      const misplaced = prefixes.filter(
        (prefix) => (errorOf(prefix, { version })?.line ?? 1) > prefix.split('\n').length,
      );
      expect(misplaced).toEqual([]);
    }
  });

  it('is always split into tokens that add up to it', () => {
    expect(
      prefixes.filter(
        (prefix) =>
          tokenize(prefix)
            .map((token) => token.text)
            .join('') !== prefix,
      ),
    ).toEqual([]);
  });

  it.each(['echo 1', 'f(1,', 'if (1) {', '"a $b', "'a", '/* a', '<<<A\na', 'enum Foo', '#[A(1, '])(
    'merely ends early: %j',
    (source) => {
      expect(errorOf(source, { startInCode: true })?.atEnd).toBe(true);
    },
  );

  it.each(['echo 1 2', 'f(1]', '"\\u{"'])('cannot be completed: %j', (source) => {
    expect(errorOf(source, { startInCode: true })?.atEnd).toBe(false);
  });

  const openers = [
    '(',
    '[',
    '{',
    '!',
    '$',
    'f(',
    'list(',
    '$a = ',
    'fn() => ',
    'if (1) ',
    'function f() {',
    '"{$a[',
    'namespace {',
    'new class { function f() {',
    '#[A(',
    'class A { public $a { set($a { get {',
    '++$a[',
  ];
  it.each(openers)('meets the nesting limit with 100,000 of %j', (opener) => {
    expect(verdict(opener.repeat(100_000), { startInCode: true })).toContain(
      `nested more than ${NESTING_LIMIT} levels`,
    );
  });
});
