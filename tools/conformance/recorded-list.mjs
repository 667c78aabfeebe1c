// A list of one-line scripts, in which `\n` is a line break. Under each is what real PHP does with it, from each
// version in which that changes: the exit status and the output as JSON, or `unknown` if that build cannot run it.
//
//     var_dump(0 == 'a');
//       7.4 0 "bool(true)\n"
//       8.0 0 "bool(false)\n"
import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isWasm, requirePhps, VERSIONS } from '../support/programs.mjs';
import { readBytes } from './cases.mjs';
import { resultOfRealPhp } from './real-php.mjs';

export const UNKNOWN = 'unknown';
export const sourceOf = (script) => `<?php ${script.replaceAll('\\n', '\n')}\n`;
export const describeResult = (result) => (result ? `${result.status} ${JSON.stringify(result.output)}` : UNKNOWN);

/** `{ script, changes }`, where `changes` is a list of `[version, result]`. */
export function readList(file) {
  return readBytes(file)
    .trim()
    .split(/\r?\n(?! )/)
    .map((entry) => entry.split(/\r?\n +/))
    .map(([script, ...lines]) => ({ script, changes: lines.map((line) => [line.slice(0, 3), line.slice(4)]) }));
}

export function resultIn(version, changes) {
  return changes.findLast(([since]) => since <= version)[1];
}

/** Debian's build has the tokenizer apart. */
function settingsOf(php) {
  const isLoaded = isWasm(php) || execFileSync(php, ['-n', '-m'], { encoding: 'latin1' }).includes('tokenizer');
  return isLoaded ? [] : ['-d', 'extension=tokenizer'];
}

/** Records each script that has nothing under it yet. */
export async function recordList(file) {
  const entries = readList(file);
  const unrecorded = entries.filter(({ changes }) => changes.length === 0);
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtor-record-')));
  const path = join(folder, 'script.php');
  for (const [version, php] of requirePhps(VERSIONS)) {
    const settings = settingsOf(php);
    for (const { script, changes } of unrecorded) {
      writeFileSync(path, sourceOf(script), 'latin1');
      changes.push([version, describeResult(await resultOfRealPhp(php, path, settings))]);
    }
  }
  for (const entry of unrecorded) {
    const byAge = entry.changes.toSorted(([one], [other]) => one - other);
    entry.changes = byAge.filter(([, result], at) => result !== byAge[at - 1]?.[1]);
  }
  rmSync(folder, { recursive: true });
  const lines = entries.flatMap(({ script, changes }) => [script, ...changes.map((each) => `  ${each.join(' ')}`)]);
  writeFileSync(file, `${lines.join('\n')}\n`, 'latin1');
}
