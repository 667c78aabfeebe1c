// Code that has run often takes names and classes for granted. A notebook can change both, and must still see all that
// happens.
import { describe, expect, it } from 'vitest';
import { NOISY, notebookWith } from '../support/session.ts';

const repeat = (code: string) => `for ($i = 0; $i < 2000; $i++) { ${code} }`;

describe('code that has run often', () => {
  it.each([
    ['function', 'function part() { return VALUE; }', 'part()'],
    ['class', 'class Part { public $size = VALUE; }', '(new Part)->size'],
    ['method', 'class Part { static function size() { return VALUE; } }', 'Part::size()'],
    ['class constant', 'class Part { const SIZE = VALUE; }', 'Part::SIZE'],
    ['static property', 'class Part { static $size = VALUE; }', 'Part::$size'],
    ['constant', 'const SIZE = VALUE;', 'SIZE'],
  ])('uses a %s that a later cell declares again', async (_, declaration, use) => {
    const { run } = await notebookWith(
      declaration.replace('VALUE', '1'),
      `function whole() { return ${use}; }`,
      repeat('whole();'),
    );
    await run(declaration.replace('VALUE', '"two"'));
    expect((await run(`echo whole(); ${repeat('$last = whole();')} echo $last;`)).stdout).toBe('twotwo');
  });

  it('forgets what it came to know in a preview', async () => {
    const { run } = await notebookWith(
      'function size() { return SIZE . Part::$count++; }',
      'class Part { static $count = 0; }',
    );
    expect((await run(`%whatif define('SIZE', 'a'); ${repeat('$last = size();')} echo $last;`)).facts.output).toBe(
      'a1999',
    );
    expect((await run("define('SIZE', 'b'); echo size();")).stdout).toBe('b0');
  });

  it('explains a death as code that has run once does', async () => {
    const explain = async (warming: string) => {
      const { run } = await notebookWith(
        NOISY,
        'function drop() {\n$box = [new Noisy];\n$box = null;\n}',
        `ob_start(); ${warming} ob_end_clean();`,
      );
      return [(await run('%%trace\ndrop();')).facts.events, (await run('%why #1')).facts.chain];
    };
    const cold = await explain('');
    expect(cold.map(({ length }) => length > 0)).toEqual([true, true]);
    expect(await explain(repeat('drop();'))).toEqual(cold);
  });
});
