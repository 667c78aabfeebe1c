import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/paths.ts';
import { runDtor } from '../support/processes.ts';

const SCRIPT = `<?php
class Shop { static function total($price, $tax) { $sum = $price + $tax; return $sum; } }
function other() {}
for ($i = 0; $i < 200; $i++) { other(); $last = Shop::total($i, 1); }
echo $last;
`;

async function dump(name) {
  const script = join(scratchFolder(), 'shop.php');
  writeFileSync(script, SCRIPT);
  return runDtor(['run', '--dump', name, script]);
}

it('shows the instructions of one function with their effects, and then its optimized code', async () => {
  const { status, stdout, stderr } = await dump('shop::TOTAL');
  expect([status, stdout]).toEqual([0, '200']);
  expect(stderr.match(/^== \w+( code)? of [\w:]+/gm)).toEqual([
    '== Instructions of Shop::total',
    '== Optimized code of Shop::total',
  ]);
  expect(stderr).toMatch(/ADD, line 2; reads \$price \$tax; writes t0; may throw/);
  expect(stderr).toMatch(/ASSIGN, line 2; .*writes \$sum; hands over t0/);
});

it('knows the script as {main}', async () => {
  expect((await dump('{main}')).stderr).toMatch(/^== Instructions of \{main\}[^]*ECHO, line 5; reads \$last/);
});
