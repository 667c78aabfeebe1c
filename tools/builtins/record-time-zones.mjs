// `npm run zones:record`: stores IANA's tz database as real PHP carries it, with PHP's table of abbreviations.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeMissing, findOrFetchProgram, phpFlags } from '../support/programs.mjs';

const php = findOrFetchProgram('php8.5');
if (php === null) throw new Error(describeMissing('php8.5'));
const tables = execFileSync(php, [...phpFlags, fileURLToPath(new URL('time-zones.php', import.meta.url))]);
writeFileSync(new URL('../../kernel/php/stdlib/date/time-zones.json', import.meta.url), tables);
