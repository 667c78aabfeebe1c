import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { isWasm, phpFlags, runInWasm } from '../support/programs.mjs';
import { withoutFolder } from './cases.mjs';

function runProcess(php, args, cwd) {
  return new Promise((resolve, reject) => {
    const child = execFile(php, args, { cwd, encoding: 'latin1' }, (error, output) => {
      // A case may well end with an exit status other than 0, or by a signal to itself.
      if (typeof error?.code === 'string') reject(error);
      else resolve({ output, status: error?.code ?? 0 });
    });
    child.stdin.end();
  });
}

/** `{ output, status }`, with the output as a .out file records it. Null if a WebAssembly build cannot run it. */
export async function resultOfRealPhp(php, script, settings = []) {
  const result = await (isWasm(php) ? runInWasm : runProcess)(php, [...phpFlags, ...settings, script], dirname(script));
  return result && { output: withoutFolder(result.output, script), status: result.status };
}

export async function outputOfRealPhp(php, script) {
  const result = await resultOfRealPhp(php, script);
  if (result === null) throw new Error(`${php} crashed on ${script}`);
  return result.output;
}
