import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { phpFlags } from '../support/programs.mjs';
import { withoutFolder } from './cases.mjs';

/** What real PHP prints for a script, as a .out file records it. */
export function outputOfRealPhp(php, script) {
  return new Promise((resolve, reject) => {
    const child = execFile(
      php,
      [...phpFlags, script],
      { cwd: dirname(script), encoding: 'latin1' },
      (error, stdout) => {
        // A case may well end with an exit status other than 0, or by a signal to itself.
        if (typeof error?.code === 'string') reject(error);
        else resolve(withoutFolder(stdout, script));
      },
    );
    child.stdin.end();
  });
}
