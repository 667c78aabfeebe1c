// Checks facts with a real validator.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';
import { z } from 'zod';
import { FACTS_BY_MAGIC } from '../../kernel/inspect/facts.ts';
import { pictures as picturesShape } from '../../kernel/inspect/facts/picture.ts';
import { readNotebook } from './notebooks.ts';
import { root } from './paths.ts';

export const FACTS = 'application/vnd.dtor+json';
export const publishedSchema = readFileSync(join(root, 'docs/facts.schema.json'), 'utf8');

const ajv = new Ajv2020({ code: { optimize: false }, validateSchema: false })
  .addSchema(JSON.parse(publishedSchema), 'published')
  // The published schema allows unknown fields. This one does not, so that dtor sends none that it has not declared.
  .addSchema(z.toJSONSchema(z.strictObject({ ...FACTS_BY_MAGIC, pictures: picturesShape }).partial()), 'closed');

function errorsIn(schema: string, data: unknown): string | null {
  return ajv.validate(schema, data) ? null : ajv.errorsText();
}

export function schemaErrorsIn(facts: unknown): string | null {
  return errorsIn('published', facts);
}

/** For facts from this version of dtor. */
export function expectDeclared(facts: any): void {
  const { magic, format, pictures = [], ...fields } = facts;
  expect(schemaErrorsIn(facts), magic).toBeNull();
  expect(errorsIn('closed', { [magic]: fields, pictures }), `${magic} in kernel/inspect/facts.ts`).toBeNull();
  expect(format).toBe(1);
}

export function storedFacts(path: string): any[] {
  const outputs = readNotebook(path).cells.flatMap((cell: any) => cell.outputs ?? []);
  return outputs.flatMap((output: any) => output.data?.[FACTS] ?? []);
}
