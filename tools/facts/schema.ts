// The text of docs/facts.schema.json.
import { z } from 'zod';
import { FACTS_BY_MAGIC } from '../../kernel/inspect/facts.ts';
import { pictures } from '../../kernel/inspect/facts/picture.ts';

export function factsSchema(): string {
  const { $schema, $defs, properties } = z.toJSONSchema(z.object({ ...FACTS_BY_MAGIC, pictures }), {
    // A schema for input allows fields that it does not know.
    io: 'input',
    override({ jsonSchema }) {
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  const { pictures: picturesShape, ...byMagic } = properties!;
  const shapes = Object.entries(byMagic);
  const schema = {
    $schema,
    title: 'application/vnd.dtor+json',
    description: "The answer of one of dtor's magics. Later versions add fields and magics, so unknown ones are valid.",
    type: 'object',
    properties: {
      magic: { type: 'string', description: 'The name of the magic, with its % or %%' },
      format: { const: 1, description: 'Facts without it are format 1 too' },
      pictures: picturesShape,
    },
    if: { required: ['magic'] },
    /* oxlint-disable unicorn/no-thenable -- `then` is JSON Schema's keyword. */
    then: { allOf: shapes.map(([magic, shape]) => ({ if: { properties: { magic: { const: magic } } }, then: shape })) },
    else: { anyOf: [...new Map(shapes.map(([, shape]) => [JSON.stringify(shape), shape])).values()] },
    $defs,
  };
  return `${JSON.stringify(schema, null, 2)}\n`;
}
