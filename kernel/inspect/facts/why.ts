import { z } from 'zod';
import { added, count, flag, omitted, size, text, texts } from './fields.ts';

const keeper = z
  .object({
    path: text.describe('From a root to the value. It can be pasted as a target'),
    holder: text.describe('The start of that path: the variable, property, element or collection to cut at'),
    count: count.optional().describe('How many of the values it keeps'),
  })
  .meta({ id: 'keeper' });

export const why = z
  .object({
    target: text,
    alive: flag,
    keepers: added(z.array(keeper)).describe(
      'Each keeps it alive without the others. The one that keeps most is first',
    ),
    omitted: omitted.optional(),
    fix: added(text.nullable()).describe('PHP that has ended it in a preview. Null if there is none'),
    limit: text.optional().describe("The limit of dtor's that stopped the search for a fix"),
    count: count.optional().describe('How many live values the target names'),
    garbageCount: count.optional().describe('How many of those are garbage'),
    uncollectable: count.optional().describe('How many of those in turn no collection frees'),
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
