// `npm run tables:record`: stores the tables that real PHP carries, IANA's tz database and iconv's transliterations.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeMissing, findOrFetchProgram, phpFlags } from '../support/programs.mjs';

// Debian's PHP uses glibc's iconv, as most servers do.
const TABLES = [
  ['time-zones', 'date', 'php8.5'],
  ['transliterations', 'mbstring', 'php8.2'],
];

for (const [name, extension, program] of TABLES) {
  const php = findOrFetchProgram(program);
  if (php === null) throw new Error(describeMissing(program));
  const table = execFileSync(php, [...phpFlags, fileURLToPath(new URL(`${name}.php`, import.meta.url))]);
  writeFileSync(new URL(`../../kernel/php/stdlib/${extension}/${name}.json`, import.meta.url), table);
}
