import { z } from 'zod';
import { count, flag, text } from './fields.ts';

export const breaks = z
  .object({
    breaks: z.array(z.object({ target: text.describe('As it was given'), value: text, refcount: count })),
    attached: flag.describe('Without a debugger, nothing stops'),
  })
  .meta({ id: 'break' });
