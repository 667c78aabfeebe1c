import { z } from 'zod';
import { count, flag, text } from './fields.ts';

export const mark = z.object({ objects: count }).meta({ id: 'mark' });

export const growthGroup = z.object({
  class: text,
  count,
  path: text.describe('What keeps them, with [*] for any key'),
  created: text,
  example: text.describe('The path of one of them'),
  garbage: flag,
});

export const growth = z
  .object({ groups: z.array(growthGroup), total: count, freed: count.describe('How many of the marked ones are gone') })
  .meta({ id: 'growth' });
