// Files as a report names them: from the notebook's folder, so that the report still holds once that has moved.
import { request } from '../php/runtime/request.ts';

const DRIVE = /^[A-Za-z]:[\\/]/;
/** Two paths that have only such a folder in common do not move together. */
const COMMON_GROUND = /^(?:[A-Za-z]:)?(?:\/(?:home|Users|usr|var|opt|mnt|tmp))?$/;

function namesIn(path: string): string[] {
  return path.replace(/(?<=.)[\\/]+$/, '').split(DRIVE.test(path) ? /[\\/]/ : '/');
}

/** Bytes in and out. What is no absolute path stays as it is, and so does a path far from the notebook. */
export function fromNotebook(path: string): string {
  if (!path.startsWith('/') && !DRIVE.test(path)) return path;
  const { workingFolder, system } = request.host;
  const folder = workingFolder === '/' ? [''] : namesIn(workingFolder);
  const names = namesIn(path);
  let shared = 0;
  while (shared < folder.length && folder[shared] === names[shared]) shared++;
  const ground = folder.slice(0, shared).join('/');
  const isFar = COMMON_GROUND.test(ground) || ground === namesIn(system.temporaryFolder).join('/');
  if (isFar && (shared < folder.length || ground === '')) return path;
  const steps = [...folder.slice(shared).map(() => '..'), ...names.slice(shared)];
  return steps.filter((name) => name !== '.' && name !== '').join('/') || '.';
}

/** PHP names a closure after its file: `{closure:/app/jobs.php:3}`. */
export function withFilesFromNotebook(name: string): string {
  return name.replace(/(?<=\{closure:)(?!\{closure:).+?(?=:\d+\})/, fromNotebook);
}
