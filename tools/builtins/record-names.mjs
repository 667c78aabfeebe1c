// `npm run names:record`: asks real PHP for the names that it has, so that dtor can say which of them it lacks.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeMissing, findOrFetchProgram, phpFlags } from '../support/programs.mjs';

const php = findOrFetchProgram('php8.5');
if (php === null) throw new Error(describeMissing('php8.5'));
const names = execFileSync(php, [
  ...phpFlags,
  '-d',
  'error_reporting=0',
  fileURLToPath(new URL('php-names.php', import.meta.url)),
]);
writeFileSync(new URL('../../kernel/php/runtime/natives/php-names.json', import.meta.url), names);
