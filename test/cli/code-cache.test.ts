import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/paths.ts';
import { runDtor } from '../support/processes.ts';

async function expectRunWithCacheIn(folder: string) {
  const script = join(scratchFolder(), 'hello.php');
  writeFileSync(script, '<?php echo "hello";');
  expect(await runDtor(['run', script], { env: { XDG_CACHE_HOME: folder } })).toEqual({
    status: 0,
    stdout: 'hello',
    stderr: '',
  });
}

it('keeps compiled code, uses it, and replaces it when it is damaged', async () => {
  const home = scratchFolder();
  await expectRunWithCacheIn(home);
  const file = join(home, 'dtor/code', readdirSync(join(home, 'dtor/code'))[0]);
  const { ino } = statSync(file);
  await expectRunWithCacheIn(home);
  expect(statSync(file).ino).toBe(ino);

  writeFileSync(file, readFileSync(file).subarray(0, 1000));
  await expectRunWithCacheIn(home);
  expect(statSync(file).size).toBeGreaterThan(1000);

  // V8 itself would accept this one: its header and its length are right.
  const damaged = readFileSync(file).fill(0xff, 1000, 200_000);
  writeFileSync(file, damaged);
  await expectRunWithCacheIn(home);
  expect(readFileSync(file).equals(damaged)).toBe(false);
});

it('runs where the cache cannot be written', async () => {
  const notAFolder = join(scratchFolder(), 'file');
  writeFileSync(notAFolder, '');
  await expectRunWithCacheIn(notAFolder);
});

it('changes flags of V8 for a large program with no complaint, and with the same cache', async () => {
  const home = scratchFolder();
  const script = join(scratchFolder(), 'large.php');
  writeFileSync(script, `<?php $sum = 0; ${'for ($i = 0; $i < 200; $i++) $sum += $i;'.repeat(1000)} echo $sum;`);
  expect(await runDtor(['run', script], { env: { XDG_CACHE_HOME: home } })).toEqual({
    status: 0,
    stdout: '19900000',
    stderr: '',
  });
  await expectRunWithCacheIn(home);
  expect(readdirSync(join(home, 'dtor/code'))).toHaveLength(1);
});
