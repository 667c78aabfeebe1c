// Kernel launch to first result and a trivial cell's round trip, beside ipykernel, and a cell's round trip late in a
// long notebook beside one early in it. Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeMissing, findOrFetchProgram, pythonBeside } from '../tools/support/programs.mjs';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

function measure(job, ...counts) {
  const jupyter = findOrFetchProgram('jupyter');
  if (!jupyter) throw new Error(describeMissing('jupyter'));
  const home = mkdtempSync(join(tmpdir(), 'dtor-bench-'));
  try {
    const env = {
      ...process.env,
      JUPYTER_DATA_DIR: home,
      JUPYTER_PREFER_ENV_PATH: '0',
      IPYTHONDIR: join(home, 'ipython'),
    };
    const options = { env, encoding: 'utf8', stdio: 'pipe' };
    execFileSync(process.execPath, [beside('../dist/dtor.js'), 'install'], options);
    const output = execFileSync(
      pythonBeside(jupyter),
      [beside('kernel-latency.py'), job, ...counts.map(String)],
      options,
    );
    return JSON.parse(output);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/**
 * Medians in milliseconds: `launch` and `roundTrip` for `dtor` and `ipykernel`, and `row` as `after100` and
 * `after1000`.
 */
export function measureKernelLatency({ launches = 7, cells = 200 } = {}) {
  return measure('latency', launches, cells);
}

/** In milliseconds: `{ heap: { empty, full }, framework: { boot, again } }`, and `totals` for a long notebook. */
export function measureTimeline({ cells = 200 } = {}) {
  const totals = execFileSync(process.execPath, ['--expose-gc', beside('long-notebook.mjs'), '100', '1000']);
  return { ...measure('timeline', cells), totals: JSON.parse(totals) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(measureKernelLatency());
