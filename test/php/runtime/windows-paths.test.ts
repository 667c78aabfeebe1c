// Node's answers as Windows gives them, since there is no Windows to run on.
import fs from 'node:fs';
import { expect, it, vi } from 'vitest';
import { nodeFiles } from '../../../kernel/node/files.ts';
import { folderOf } from '../../../kernel/php/runtime/paths.ts';

vi.mock('node:path', async (original) => ({ ...(await original<object>()), sep: '\\' }));

it("finds a script's folder in a path of Windows", () => {
  vi.spyOn(fs.realpathSync, 'native').mockReturnValue('C:\\work\\app\\index.php');
  expect(folderOf(nodeFiles.realPath('index.php'))).toBe('C:/work/app');
});
