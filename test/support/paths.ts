import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The built `dtor` command; run it with process.execPath. */
export const dtor = join(root, 'dist', 'dtor.js');

/** A new folder, removed when the run ends. Its name has a space, so every test also checks that such paths work. */
export function scratchFolder(): string {
  return mkdtempSync(join(process.env.DTOR_TEST_SCRATCH ?? tmpdir(), 'a b-'));
}
