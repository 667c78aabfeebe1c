import { mkdirSync, readdirSync, readFileSync, realpathSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createNodeHost } from '../../../kernel/node/host.ts';
import { attempt, FileError, readWholeFile } from '../../../kernel/php/runtime/file-system.ts';
import type { FileSystem } from '../../../kernel/php/runtime/file-system.ts';
import { previewHost } from '../../../kernel/php/runtime/preview-host.ts';
import { scratchFolder } from '../../support/paths.ts';

function sampleFolder() {
  const folder = realpathSync(scratchFolder());
  mkdirSync(join(folder, 'dir'));
  writeFileSync(join(folder, 'a'), 'first file');
  writeFileSync(join(folder, 'dir', 'b'), 'second file');
  symlinkSync('dir', join(folder, 'link'));
  return folder;
}

function realContents(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort().map((name) => {
    const status = statSync(join(folder, name));
    return [name, status.mtimeMs, status.isFile() ? readFileSync(join(folder, name), 'latin1') : null];
  });
}

function withFile(files: FileSystem, path: string, truncate: boolean, use: (file: ReturnType<FileSystem['open']>) => void) {
  const file = files.open(path, { read: true, write: true, create: true, truncate });
  use(file);
  files.close(file);
}

type Step = { action: string; path: string; other: string; number: number };
const ACTIONS: Record<string, (files: FileSystem, step: Step) => unknown> = {
  read: (files, { path }) => readWholeFile(files, path),
  list: (files, { path }) => files.list(path).sort(),
  replace: (files, { path, number }) => withFile(files, path, true, (file) => files.write(file, `new ${number}`, 0)),
  patch: (files, { path, number }) => withFile(files, path, false, (file) => files.write(file, `<${number}>`, number)),
  truncate: (files, { path, number }) => withFile(files, path, false, (file) => files.truncate(file, number)),
  remove: (files, { path }) => files.remove(path),
  rename: (files, { path, other }) => files.rename(path, other),
  makeFolder: (files, { path }) => files.makeFolder(path, 0o777),
  removeFolder: (files, { path }) => files.removeFolder(path),
};
const NAMES = ['a', 'c', 'dir', 'dir/b', 'dir/c', 'link/b', 'c/b', 'dir/../a'];

function outcomes(files: FileSystem, folder: string, steps: Step[]) {
  const finalReads = NAMES.flatMap((path) => ['read', 'list'].map((action) => ({ action, path, other: path, number: 0 })));
  return [...steps, ...finalReads].map((step) => {
    const result = attempt(() => ACTIONS[step.action](files, { ...step, path: `${folder}/${step.path}`, other: `${folder}/${step.other}` }));
    return result instanceof FileError ? 'fails' : result;
  });
}

describe('the host of a preview', () => {
  it('behaves as the real files would, and leaves them alone', () => {
    const name = fc.constantFrom(...NAMES);
    const step = fc.record({ action: fc.constantFrom(...Object.keys(ACTIONS)), path: name, other: name, number: fc.nat(15) });
    fc.assert(fc.property(fc.array(step, { minLength: 4, maxLength: 12 }), (steps) => {
      const [previewed, real] = [sampleFolder(), sampleFolder()];
      const before = realContents(previewed);
      const host = createNodeHost();
      expect(outcomes(previewHost(host).files, previewed, steps)).toEqual(outcomes(host.files, real, steps));
      expect(realContents(previewed)).toEqual(before);
    }), { seed: 1, numRuns: 150 });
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
