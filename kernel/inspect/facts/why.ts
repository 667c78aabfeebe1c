import { z } from 'zod';
import { flag, size, text, texts } from './fields.ts';

export const why = z
  .object({
    target: text,
    alive: flag,
    chain: texts.describe('The holds that keep it alive, or the releases that ended it'),
    created: text.nullable().optional(),
    garbage: flag.optional(),
    cut: texts.nullable().optional().describe('The fewest edges that keep it alive. Null if there are too many'),
    forgotten: flag.optional().describe('It died too long ago'),
    requestEnded: flag.optional().describe('It belonged to the request before'),
    ...size,
    copiedBy: text.nullable().optional().describe('For an array: the write that made it as a copy of another'),
    copies: texts.optional().describe('For an array: the writes that have copied it'),
    closedBy: texts.nullable().optional().describe('For a stream: the call or the releases that closed it'),
    lock: z
      .enum(['never', 'held', 'unlocked', 'closed'])
      .optional()
      .describe('For a stream: its lock, or what ended it'),
  })
  .meta({ id: 'why' });
