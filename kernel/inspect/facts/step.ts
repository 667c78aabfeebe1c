import { z } from 'zod';
import { count, omitted, text, texts } from './fields.ts';
import { film } from './film.ts';
import { graph } from './graph.ts';

export const step = z
  .object({
    steps: z.array(graph.extend({ line: count, code: text, changes: texts })),
    omitted,
    film: film.optional().describe('The finer steps of the player'),
  })
  .meta({ id: 'step' });
