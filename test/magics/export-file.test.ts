import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

describe('%export over an earlier export', () => {
  async function exported() {
    const file = join(scratchFolder(), 'out.php');
    const notebook = await notebookWith('echo "é";');
    const { facts } = await notebook.run(`%export "${file}"`);
    return { file, script: facts.script as string, ...notebook };
  }

  it.each<[string, (text: string) => string]>([
    ['a new line', (text) => `${text}echo "mine";\n`],
    ['a changed letter', (text) => text.replace('é', 'è')],
    ['a comment above the header', (text) => text.replace('<?php', '<?php // mine')],
    ['a change, and no checksum', (text) => text.replace(/ Checksum.*/, '').replace('é', 'e')],
  ])('keeps one with %s', async (_, edit) => {
    const { file, run, attempt } = await exported();
    const edited = edit(readFileSync(file, 'utf8'));
    writeFileSync(file, edited);
    expect((await attempt(`%export "${file}"`)).outcome.message).toMatch(/been edited since it was exported\. --force/);
    expect(readFileSync(file, 'utf8')).toBe(edited);
    await run(`%export "${file}" --force`);
    expect(readFileSync(file, 'utf8')).not.toBe(edited);
  });

  it('replaces one that is as it was written, also from another kernel', async () => {
    const { file } = await exported();
    await notebookWith('echo "second";', `%export "${file}"`);
    expect(readFileSync(file, 'utf8')).toContain('second');
  });

  it('replaces one without a checksum that is the very script', async () => {
    const { file, script, run } = await exported();
    writeFileSync(file, script);
    await run(`%export "${file}"`);
    expect(readFileSync(file, 'utf8').replace(/ Checksum: \w+\./, '')).toBe(script);
  });
});
