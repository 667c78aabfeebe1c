import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { phpFlags } from '../../../tools/support/programs.mjs';

const folder = new URL('samples/', import.meta.url);

/** Valid programs that between them use every construct. */
export const samples = readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'latin1'));

/** Runs `body`, the body of a PHP function of `$source` that returns a string, on each source, in one process. */
export function askPhp(php: string, body: string, sources: string[]): string[] {
  const code = `function answer($source) { ${body} }
    while (($line = fgets(STDIN)) !== false) echo base64_encode(answer(base64_decode($line))), "\n";`;
  const input = sources.map((source) => `${Buffer.from(source, 'latin1').toString('base64')}\n`).join('');
  const output = execFileSync(php, [...phpFlags, '-d', 'display_errors=0', '-r', code], { input, encoding: 'latin1' });
  return output
    .split('\n')
    .slice(0, -1)
    .map((line) => Buffer.from(line, 'base64').toString('latin1'));
}
