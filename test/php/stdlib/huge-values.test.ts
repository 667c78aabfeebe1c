// Built-ins on huge values. The engine has a process of its own, as a failure here may end it.
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { Sweep } from '../../../tools/sweep/sweep.mjs';
import { notebookWith } from '../../support/session.ts';

const SEED = 1;
const SAMPLED_SHAPES = ['escapes', 'name', 'list', 'shared'];
const CASES_PER_SHAPE = 10;
const CPU_SECONDS = 60;

describe('the variables survive', () => {
  const sweep = new Sweep();
  afterAll(() => sweep.close());

  it.each(SAMPLED_SHAPES)('a sample of the sweep on the shape "%s"', async (shape) => {
    const all = (await sweep.cases()).filter((each) => each.shape === shape);
    const sample = fc.sample(fc.constantFrom(...all), { seed: SEED, numRuns: CASES_PER_SHAPE, unbiased: true });
    for (const each of sample) {
      const { survived, ending } = await sweep.attempt(each, { patience: 50, seconds: CPU_SECONDS });
      expect(survived, `${each.code} ${ending}`).toBe(true);
    }
  });

  const exhausted = /Allowed memory size/;
  it.each([
    ['for ($a = [1];;) $a = array_merge($a, $a);', exhausted],
    [String.raw`ini_set("memory_limit", "100M"); for ($a = "\\";;) $a = addslashes($a);`, exhausted],
    [
      'ini_set("memory_limit", "100M"); simplexml_load_string("<a>" . str_repeat("<b/>", 15_000_000) . "</a>");',
      exhausted,
    ],
    ['var_export(array_fill(0, 3000, substr($huge, -1_000_000)), true);', exhausted],
    ['if (strlen(bin2hex($huge)) !== 140_000_000) throw new Exception;', /^ok$/],
  ])('%s', async (code, ending) => {
    const result = await sweep.attempt({ shape: 'letters', code }, { patience: 1e9, seconds: CPU_SECONDS });
    expect(result).toMatchObject({ survived: true, ending: expect.stringMatching(ending) });
  });
});

// Code without a loop does not look for an interrupt three times, unless the built-in does.
it.each([
  'str_replace("<", "ab", $huge)',
  'preg_quote($huge)',
  'strtr($huge, ["<" => "ab", "a" => ""])',
  'str_split($huge)',
  'explode("<", $huge)',
  'unpack("C*", $huge)',
  'json_decode("[" . str_repeat("[1],", 10_000_000) . "1]")',
  'htmlspecialchars($huge)',
  'strpos($huge, str_repeat("<", 50_000) . "a" . str_repeat("<", 50_000))',
])('an interrupt stops %s before its end', async (call) => {
  const notebook = await notebookWith('$huge = str_repeat("<", 15_000_000);');
  const { outcome } = await notebook.attempt(`$result = ${call};`, { interruptAfterPolls: 3 });
  expect(outcome.name).toMatch(/interrupt/i);
  expect((await notebook.run('var_dump(isset($result), strlen($huge));')).stdout).toBe('bool(false)\nint(15000000)\n');
});

it.each(['addslashes', 'preg_quote', 'quotemeta', 'urlencode', 'rawurlencode', 'str_rot13'])(
  '%s treats a long string as it treats its parts',
  async (name) => {
    const notebook = await notebookWith('$part = implode(array_map("chr", range(0, 255))) . str_repeat("0", 20_000);');
    const { stdout } = await notebook.run(
      `var_dump(${name}(str_repeat($part, 20)) === str_repeat(${name}($part), 20));`,
    );
    expect(stdout).toBe('bool(true)\n');
  },
);

it('reads a number of millions of digits', async () => {
  const notebook = await notebookWith('$ones = str_repeat("1", 50_000_000); $zeros = str_repeat("0", 5000);');
  const { stdout } = await notebook.run('var_dump($ones + 0, "-$ones" + 0, "-{$zeros}12" + 0, $zeros + 0);');
  expect(stdout).toBe('float(INF)\nfloat(-INF)\nint(-12)\nint(0)\n');
});

it('finds the keys of a list that has taken another key', async () => {
  const { stdout } = await (
    await notebookWith('$list = range(100, 119); $list[-1] = "new"; $copy = $list;')
  ).run(
    'unset($list[3], $list[4]); $list[3] = "again"; echo json_encode([$list[2], $list[3], $list[4] ?? null, ' +
      '$list[20] ?? null, $list[-1], $copy[3], array_key_last($list)]);',
  );
  expect(stdout).toBe('[102,"again",null,null,"new",103,3]');
});

it('finds nothing for a glob pattern that is too long', async () => {
  const { stdout } = await (await notebookWith()).run('echo count(@new GlobIterator(str_repeat("a", 5000)));');
  expect(stdout).toBe('0');
});
