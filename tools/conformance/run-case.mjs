// Runs one script in this thread, with the audit.
import { dirname } from 'node:path';
import { createNodeHost, runScript } from '../../dist/engine.js';
import { toBytes } from './cases.mjs';

const OUTPUT_LIMIT = 8 << 20;

// PDO's own tests take their database from the environment, and expect the silent error mode while they set up.
Object.assign(process.env, { PDOTEST_DSN: 'sqlite::memory:', PDOTEST_ATTR: 'a:1:{i:3;i:0;}' });

export class EndlessOutput extends Error {}

/**
 * Short cases would run only in the baseline tier, so each is also run with these as the host's `warmUp`: optimized
 * code from the start, and optimized code that assumes what one call has shown, and so is often wrong.
 */
export const SHORT_WARM_UPS = [0, 1];

/** Returns `{ output, errors, status, auditProblems }`, or `{ output, fault }` if the engine itself failed. */
export function runInProcess(script, source, { ini = [], version, warmUp, beforeShutdown } = {}) {
  let [output, errors] = ['', ''];
  const host = createNodeHost({
    workingFolder: toBytes(dirname(script)),
    writeOutput(bytes) {
      output += bytes;
      if (output.length > OUTPUT_LIMIT) throw new EndlessOutput();
    },
    writeError: (bytes) => void (errors += bytes),
    readLine: () => null,
    ...(warmUp === undefined ? {} : { warmUp }),
  });
  try {
    const result = runScript({ file: toBytes(script), source, ini, version, host, audit: true, beforeShutdown });
    return { ...result, output, errors };
  } catch (fault) {
    return { output, fault };
  }
}
