// Each line of older-versions.txt is a script that tries a feature or a rule that came after PHP 7.4.
import { describeOneLiners } from '../support/one-liners.ts';

for (const version of ['7.4', '8.2'] as const) {
  describeOneLiners(
    `the profile does what real PHP ${version} does`,
    new URL('older-versions.txt', import.meta.url),
    version,
  );
}
