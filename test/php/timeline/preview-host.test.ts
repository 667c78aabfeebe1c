import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createNodeHost } from '../../../kernel/node/host.ts';
import {
  attempt,
  FileError,
  type FileSystem,
  isKind,
  KIND_FOLDER,
  readWholeFile,
} from '../../../kernel/php/runtime/file-system.ts';
import { previewHost } from '../../../kernel/php/timeline/preview-host.ts';
import { scratchFolder } from '../../support/paths.ts';

function sampleFolder() {
  const folder = realpathSync(scratchFolder());
  mkdirSync(join(folder, 'dir'));
  writeFileSync(join(folder, 'a'), 'first file');
  writeFileSync(join(folder, 'dir', 'b'), 'second file');
  symlinkSync('dir', join(folder, 'link'));
  symlinkSync('c', join(folder, 'dangling'));
  for (const name of ['a', 'dir', 'dir/b']) utimesSync(join(folder, name), 1, 1);
  return folder;
}

function realContents(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => {
      const status = lstatSync(join(folder, name));
      return [name, status.mode, status.mtimeMs, status.isFile() ? readFileSync(join(folder, name), 'latin1') : null];
    });
}

function withFile(
  files: FileSystem,
  path: string,
  truncate: boolean,
  use: (file: ReturnType<FileSystem['open']>) => void,
) {
  const file = files.open(path, { read: true, write: true, create: true, truncate });
  use(file);
  files.close(file);
}

const LONG_AGO = 1000;

function describeStatus(files: FileSystem, path: string, followLinks: boolean) {
  const status = files.status(path, followLinks);
  // File systems differ in a folder's size and links, and machines in their umask.
  const counts = isKind(status, KIND_FOLDER) ? [] : [status.size, status.nlink];
  return [status.mode & ~0o077, ...counts, Math.min(status.mtime, LONG_AGO)];
}

type Step = { action: string; path: string; other: string; number: number };
const ACTIONS: Record<string, (files: FileSystem, step: Step, folder: string) => unknown> = {
  read: (files, { path }) => readWholeFile(files, path),
  list: (files, { path }) => files.list(path).sort(),
  status: (files, { path }) => describeStatus(files, path, true),
  linkStatus: (files, { path }) => describeStatus(files, path, false),
  realPath: (files, { path }, folder) => files.realPath(path).replace(folder, ''),
  readLink: (files, { path }) => files.readLink(path),
  access: (files, { path, number }) => files.checkAccess(path, number % 8),
  replace: (files, { path, number }) => withFile(files, path, true, (file) => files.write(file, `new ${number}`, 0)),
  patch: (files, { path, number }) => withFile(files, path, false, (file) => files.write(file, `<${number}>`, number)),
  truncate: (files, { path, number }) => withFile(files, path, false, (file) => files.truncate(file, number)),
  createNew: (files, { path }) =>
    files.close(files.open(path, { read: false, write: true, create: true, exclusive: true })),
  remove: (files, { path }) => files.remove(path),
  rename: (files, { path, other }) => files.rename(path, other),
  makeFolder: (files, { path }) => files.makeFolder(path, 0o777),
  removeFolder: (files, { path }) => files.removeFolder(path),
  link: (files, { path, other }) => files.link(other, path, false),
  symlink: (files, { path, number }) => files.link(TARGETS[number % TARGETS.length], path, true),
  chmod: (files, { path, number }) => files.setPermissions(path, number % 2 ? 0o700 : 0o755),
  touch: (files, { path, number }) => files.setTimes(path, number, number),
};
const NAMES = ['a', 'c', 'dir', 'dir/b', 'dir/c', 'link', 'link/b', 'c/b', 'dir/../a', 'dangling'];
const ENDINGS = ['', '', '', '', '', '', '/', '/', '/.', `/${'n'.repeat(256)}`];
// No target and no name leads out of the sample folder.
const TARGETS = ['a', 'a/', 'c', 'c/', 'dir', 'b', 'link'];

function outcomes(files: FileSystem, folder: string, steps: Step[]) {
  const finalReads = NAMES.flatMap((path) =>
    ['read', 'list', 'linkStatus'].map((action) => ({ action, path, other: path, number: 0 })),
  );
  return [...steps, ...finalReads].map((step) => {
    const placed = { ...step, path: `${folder}/${step.path}`, other: `${folder}/${step.other}` };
    const result = attempt(() => ACTIONS[step.action](files, placed, folder));
    // Versions of Linux differ in which fault of such a rename they name first.
    const hasManyFaults = step.action === 'rename' && /\/\.?$/m.test(`${step.path}\n${step.other}`);
    return [step.action, step.path, result instanceof FileError ? hasManyFaults || result.code : result];
  });
}

describe('the host of a preview', () => {
  it.runIf(process.platform === 'linux')('behaves as the real files would, and leaves them alone', () => {
    const name = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...ENDINGS)).map((parts) => parts.join(''));
    const step = fc.record({
      action: fc.constantFrom(...Object.keys(ACTIONS)),
      path: name,
      other: name,
      number: fc.nat(15),
    });
    fc.assert(
      fc.property(fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }), (steps) => {
        const [previewed, real] = [sampleFolder(), sampleFolder()];
        const before = realContents(previewed);
        const host = createNodeHost();
        expect(outcomes(previewHost(host).files, previewed, steps)).toEqual(outcomes(host.files, real, steps));
        expect(realContents(previewed)).toEqual(before);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  it('neither changes nor closes a file that was open before', () => {
    const path = join(sampleFolder(), 'a');
    const host = createNodeHost();
    const file = host.files.open(path, { read: false, write: true });
    const preview = previewHost(host);
    preview.files.write(file, 'FIR', 0);
    preview.files.write(file, 'ST', 3);
    preview.files.close(file);
    expect(readWholeFile(preview.files, path)).toBe('FIRST file');
    expect(preview.effects).toEqual([{ action: 'write', path, bytes: 5 }]);
    host.files.write(file, '!', 10);
    host.files.close(file);
    expect(readFileSync(path, 'utf8')).toBe('first file!');
  });

  it('refuses input, and says so', () => {
    const preview = previewHost(createNodeHost({ readLine: () => 'typed\n' }));
    expect(preview.readLine('> ')).toBeNull();
    expect(preview.effects).toEqual([{ action: 'read', path: 'php://stdin' }]);
  });
});
