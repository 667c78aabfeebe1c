import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { notebookWith } from '../support/session.ts';

describeWith(['php8.5'], 'a cell that is edited and run again', (php) => {
  // In each, `{old|new}` marks the edit.
  it.each([
    'class Child extends Base {} class Base { const V = {1|2}; } echo Child::V;',
    'namespace A; class Child extends Base {} class Base { const V = {1|2}; } echo Child::V;',
    'class B extends A {} class C extends B {} class A { const V = {1|2}; } echo C::V;',
    'class Child extends Base { function f({|$a}) {} } class Base { function f({|$a}) {} } echo 1;',
    'class C implements I {} interface I { const V = {1|2}; } echo C::V;',
    'class C { use T; } trait T { static function v() { return {1|2}; } } echo C::v();',
    'enum E implements I { case A; } interface I { const V = {1|2}; } echo E::V;',
    'class P { function f(): A {} } class Q extends P { function f(): {A|B} {} } ' +
      'class A {} class B {|extends A} {} echo 1;',
    'const X = {1|2}; class A { const Y = X; public $p = X; } class B extends A {} echo B::Y, (new B)->p;',
    'const X = {1|2}; class A { const Y = X; } class B extends A { const Z = {1|2}; } echo B::Y;',
    'class A { const Y = B::Y; } class B { const Y = C::X; } class C { const X = {1|2}; } echo A::Y;',
    'class A { const D = E::One; } enum E: int { case One = {1|2}; } echo A::D->value;',
    'const X = {1|2}; enum E: int { case One = X; } function f($x = X) { return $x; } echo E::One->value, f();',
    'namespace N; use {ArrayObject|SplStack} as Base; class C extends Base {} function f() { return Base::class; ' +
      '} echo get_parent_class(new C), f();',
    '{|declare(strict_types=1);} function f() { try { return strlen(1); } ' +
      'catch (TypeError) { return "strict"; } } echo f();',
  ])('prints what its script does: %s', async (template) => {
    const [before, after] = ['$1', '$2'].map((side) => template.replace(/\{([^{}|]*)\|([^{}|]*)\}/g, side));
    const { run } = await notebookWith(before);
    const { stdout, text } = await run(after);
    expect(stdout).toBe(execFileSync(php, phpFlags, { input: `<?php ${after}`, encoding: 'utf8' }));
    expect(text).not.toMatch(/build on/);
    expect((await run(after)).displays).toEqual([]);
  });
});

describe('a class that is declared again', () => {
  it('builds on a base that comes later in the cell and is declared only at run time', async () => {
    const { run } = await notebookWith('interface I {} class Base { const V = 1; } class Child extends Base {}');
    expect((await run('class Child extends Base {} class Base implements I { const V = 2; } Child::V')).result).toBe(
      '2',
    );
  });

  it('takes up a constant that another cell has replaced', async () => {
    const { run } = await notebookWith('const X = 1;', 'class A { const Y = X; } A::Y;', 'const X = 2;');
    expect((await run('class A { const Y = X; } A::Y')).result).toBe('2');
  });

  it('comes to an end where two extend each other', async () => {
    const { run } = await notebookWith('const X = 1; class A {} class B {}');
    expect((await run('class A extends B {} class B extends A {} const X = 2; X')).result).toBe('2');
  });
});

describe('the note on a replacement', () => {
  it.each([
    ['class A { public $v; } $a = new A;', 'Replaced the class A.'],
    ['class A { public $v; }\n%trace off\n$a = null;', 'Replaced the class A.'],
    ['class A { public $v; } exit;', 'Replaced the class A.'],
    ['class A { public $v; } $b = new A;', 'Replaced the class A. 1 object keeps the old class.'],
    ['enum E { case One; case Two; case Three; }', 'Replaced the enum E. 1 object keeps the old enum.'],
    ['const X = 2;', 'Replaced the constant X.'],
  ])('is true at the end of %j', async (code, note) => {
    const { run } = await notebookWith(
      'class A {} $a = new A; enum E { case One; case Two; } [$e] = E::cases(); const X = 1;',
    );
    expect((await run(code)).displays.at(-1)['text/plain']).toBe(note);
  });
});
