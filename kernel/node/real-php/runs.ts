// Runs one script on dtor and then on real PHP, both from the same files.
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readable } from '../../inspect/labels.ts';
import type { RealPhp, Script, Side } from '../../magics/scripts/verifier.ts';
import { CannotCopy, isWithin, removeTree, ScratchCopy } from '../scratch/scratch-copy.ts';
import { attempt, orNull } from '../../php/runtime/file-system.ts';
import { request } from '../../php/runtime/request.ts';
import { previewHost } from '../../php/timeline/preview-host.ts';
import { decodeUtf8, encodeUtf8 } from '../../php/values/bytes.ts';
import { guardedUseIn, guardMetIn, guardSettings } from './guard.ts';
import { confined, moveWrittenPaths, type Strays, withoutRoot } from './mirrored-paths.ts';
import { mapToCells, SCRIPT_NAME } from './positions.ts';
import { runOnPhp } from './processes.ts';
import { type ApartOptions, runApart, type ScriptRun, Stopped } from '../../magics/scripts/run-apart.ts';
import type { Written } from '../../magics/scripts/script-writer.ts';

/** dtor reads these where PHP asks the C library, which open_basedir does not bind. */
const SYSTEM_TABLE = /^\/etc\/(?:passwd|services|protocols)$/;
/** These would end the folder's name in a setting or in a string. */
const SPECIAL = /["'$;:\\]/;

export interface Runs extends Written {
  ours: Side;
  real: Side;
}

/** The message is a clause that says why there is nothing to compare. */
export class NotRun extends Error {}

async function runSide(name: string, run: () => ScriptRun | Promise<ScriptRun>): Promise<Side> {
  try {
    const { output, status } = await run();
    return { name, output, status };
  } catch (error) {
    throw error instanceof Stopped ? new NotRun(`on ${name}, the script ${error.message}`) : error;
  }
}

/** dtor changes no file, so PHP starts from the same ones. */
function runOnDtor(script: Parameters<typeof runApart>[0], options: ApartOptions): Promise<Side> {
  return runSide('dtor', () => {
    const run = runApart(script, options);
    if (run.effects.some(({ action }) => action === 'read')) throw new NotRun('the script reads input');
    return run;
  });
}

/** `use` gets the folder and the path for a script in it, as bytes. */
async function inNewFolder(use: (folder: string, file: string) => Promise<Runs>): Promise<Runs> {
  let folder: string;
  try {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'dtor-')));
  } catch (error) {
    throw new NotRun(`no folder could be made in ${tmpdir()} (${(error as NodeJS.ErrnoException).code})`);
  }
  const file = encodeUtf8(join(folder, SCRIPT_NAME));
  try {
    const runs = await use(encodeUtf8(folder), file);
    for (const side of [runs.ours, runs.real]) side.output = mapToCells(side.output, file, runs.origins);
    return runs;
  } finally {
    // What cannot be removed is only a leftover in the temporary folder, and no reason to lose the verdict.
    attempt(() => removeTree(encodeUtf8(folder)));
  }
}

export function runInPlace(script: Script, php: RealPhp, seconds: number): Promise<Runs> {
  const { workingFolder } = request.host;
  const written = script.write(workingFolder);
  return inNewFolder(async (_, file) => {
    writeFileSync(decodeUtf8(file), written.source, 'latin1');
    const ours = await runOnDtor({ source: written.source, version: script.version, file }, { seconds });
    const launch = { folder: decodeUtf8(workingFolder), settings: [], seconds };
    return {
      ...written,
      ours,
      real: await runSide(`PHP ${php.version}`, () => runOnPhp(php, decodeUtf8(file), launch)),
    };
  });
}

/**
 * Throws a CannotCopy where the user's files would not be safe. With `withNeighbours`, more is copied than dtor
 * touches.
 */
export function runOnCopy(script: Script, php: RealPhp, seconds: number, withNeighbours: boolean): Promise<Runs> {
  const { host } = request;
  return inNewFolder(async (folder, file) => {
    if (SPECIAL.test(process.platform === 'win32' ? folder.slice(2).replaceAll('\\', '/') : folder)) {
      throw new CannotCopy(`PHP cannot be confined to ${readable(folder)}, because of a character in its name`);
    }
    const copy = new ScratchCopy(script.files, `${folder}/root`);
    const [workingFolder, temporaryFolder] = [host.workingFolder, host.system.temporaryFolder].map((path) =>
      copy.inside(path),
    );
    const { source: original, origins } = script.write(workingFolder);
    refuse(guardedUseIn(original, script.version));
    const newView = (): ReturnType<typeof confined> => previewHost({ ...host, files: copy.files }).files;
    for (const path of [workingFolder, temporaryFolder]) orNull(() => newView().status(path, true));
    mkdirSync(decodeUtf8(workingFolder), { recursive: true });

    const rehearse = async (source: string): Promise<{ source: string; ours: Side; strays: Strays }> => {
      writeFileSync(decodeUtf8(file), source, 'latin1');
      const strays: Strays = { paths: new Set(), devices: new Set() };
      const place = {
        files: confined(newView(), copy, strays),
        workingFolder,
        system: { ...host.system, temporaryFolder },
      };
      return { source, strays, ours: await runOnDtor({ source, version: script.version, file }, { seconds, place }) };
    };
    let rehearsal = await rehearse(original);
    if (rehearsal.strays.paths.size > 0) {
      const move = (source: string): string => moveWrittenPaths(source, [...rehearsal.strays.paths], copy.root);
      copy.editScripts(move);
      rehearsal = await rehearse(move(original));
    }
    const { ours, strays } = rehearsal;
    refuse(
      describeStray(
        [...strays.paths].find((path) => !SYSTEM_TABLE.test(path)),
        copy.root,
      ) ?? guardMetIn(ours.output),
    );
    const sources = [original, ...copy.scripts().map(([, source]) => source)];
    if (withNeighbours) copy.copyNeighbours(host.workingFolder);

    const settings = [...guardSettings(folder, strays.devices, sources), `sys_temp_dir=${temporaryFolder}`].map(
      decodeUtf8,
    );
    const launch = { folder: decodeUtf8(workingFolder), settings, seconds };
    const real = await runSide(`PHP ${php.version}`, () => runOnPhp(php, decodeUtf8(file), launch));
    for (const side of [ours, real]) side.output = withoutRoot(side.output, copy.root);
    return { source: original, origins, ours, real };
  });
}

function describeStray(path: string | undefined, root: string): string | null {
  if (path === undefined) return null;
  const why = isWithin(path, root)
    ? 'climbs out of a scratch copy'
    : 'is put together as it runs, and lies outside a scratch copy';
  return `the script uses the path ${readable(withoutRoot(path, root))}, which ${why}`;
}

function refuse(reason: string | null): void {
  if (reason !== null) throw new CannotCopy(reason);
}
