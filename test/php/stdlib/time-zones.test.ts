import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runInProcess } from '../../../tools/conformance/run-case.mjs';
import { phpFlags } from '../../../tools/support/programs.mjs';
import { describeWith } from '../../support/needs.ts';
import { scratchFolder } from '../../support/paths.ts';

const VERSION = '<?php echo timezone_version_get();';
const EVERY_TABLE = `<?php
foreach (timezone_identifiers_list(DateTimeZone::ALL_WITH_BC) as $name) {
    date_default_timezone_set($name);
    $zone = (new DateTime)->getTimezone();
    $transitions = [...$zone->getTransitions(), ...$zone->getTransitions(3700000000, 3900000000)];
    $times = array_slice(array_column($transitions, 'ts'), 1);
    $around = array_map(fn($time) => date('c T I', $time - 1) . date('c T I', $time), $times);
    echo $name, json_encode($zone->getLocation()), md5(json_encode($transitions)), ' ', md5(implode($around)), "\\n";
}
foreach (timezone_abbreviations_list() as $name => $uses) {
    echo date_create("2020-01-01 $name")->format('c e T I '), md5(json_encode($uses)), "\\n";
}
echo implode(' ', timezone_identifiers_list());`;

describeWith(['php8.5'], 'the time zone tables', (php) => {
  function onBoth(source: string) {
    const script = join(scratchFolder(), 'zones.php');
    writeFileSync(script, source);
    return [runInProcess(script, source, {}).output, execFileSync(php, [...phpFlags, script], { encoding: 'latin1' })];
  }

  it("give real PHP's answers for every zone and abbreviation", ({ skip }) => {
    const [stored, installed] = onBoth(VERSION);
    skip(stored !== installed, `This PHP has tz ${installed}, and dtor ${stored}: see npm run tables:record`);
    const [ours, real] = onBoth(EVERY_TABLE);
    expect(ours).toBe(real);
  });
});
