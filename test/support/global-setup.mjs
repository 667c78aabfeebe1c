import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findOrFetchProgram, programNames } from '../../tools/support/programs.mjs';

/** Builds dist/, which many tests launch, and settles where each real program is before any test asks. */
export default async function setUp() {
  await import('../../tools/build.mjs');
  programNames.forEach(findOrFetchProgram);

  const scratch = mkdtempSync(join(tmpdir(), 'dtor-test-'));
  const skipLog = join(scratch, 'skipped.txt');
  writeFileSync(skipLog, '');
  process.env.DTOR_TEST_SCRATCH = scratch;
  process.env.DTOR_TEST_SKIP_LOG = skipLog;

  return () => {
    const skipped = readFileSync(skipLog, 'utf8');
    if (skipped) console.error(`\nSkipped for want of a program:\n${skipped}`);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  };
}
