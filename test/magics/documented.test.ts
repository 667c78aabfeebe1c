import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { documentedExamples } from '../../tools/support/documented.mjs';
import { root } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

const { prelude, examples } = documentedExamples();

it.each(examples)('example %# of the manual shows what the manual says', async ({ code, text, picture }) => {
  const { outputs, html } = await (await notebookWith(prelude)).run(code);
  if (picture === undefined) {
    expect(outputs.map((output) => output.text ?? `${output.data['text/plain']}\n`).join('')).toBe(text);
  } else {
    expect(html).toContain('<img');
    expect(existsSync(join(root, 'docs/images', picture))).toBe(true);
  }
});
