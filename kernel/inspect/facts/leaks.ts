import { z } from 'zod';
import { added, count, flag, text, texts } from './fields.ts';

/** Figures for one run need not be whole. */
const amount = z.number().nonnegative();
const garbage = z.object({ count: count.describe('How many objects'), bytes: count });

export const mark = z.object({ objects: count }).meta({ id: 'mark' });

const growthGroup = z.object({
  class: text,
  count,
  bytes: added(count.describe('What they retain, of what is new')),
  path: text.describe('What keeps them, with [*] for any key'),
  created: text,
  example: text.describe('The path of one of them'),
  target: added(text.describe('One of them, for %why')),
  garbage: flag,
});

const growthPart = z.object({
  type: text.describe('A class, array, string, resource or & reference'),
  count: amount,
  bytes: count.describe('Without the values that they hold'),
  created: text.nullable().describe('Null for arrays and strings, and where it is not known'),
  path: text
    .nullable()
    .describe('Of the largest group of them. Null for garbage, and for objects that are in many places'),
});

const growthCause = z
  .object({
    kind: z.enum(['values', 'string', 'code', 'engine', 'garbage']),
    path: text.describe('Where it piles up. A phrase, if there is no target'),
    bytes: count.describe('With all that it drags along, less what that has replaced'),
    count: amount.describe('How many more entries there are, or how many strings have grown'),
    target: text.nullable().describe('For %why. Null for what is no value'),
    holds: z.array(growthPart).describe('The new values beneath it, largest first'),
    beside: texts.describe("Other fields of the same library's object that have grown, and count as part of it"),
    alsoKeptBy: texts.describe('Other holders of the same values'),
    classes: amount.optional().describe('How many classes the code has declared'),
  })
  .meta({ id: 'growthCause' });

const loadedCode = z.object({ files: count, classes: count, bytes: count.describe('An estimate') });

export const growth = z
  .object({
    bytes: added(z.int().describe('The change in memory_get_usage(). For a class, what its new instances retain')),
    causes: added(z.array(growthCause).describe('Largest first')),
    groups: z.array(growthGroup).describe('The new objects'),
    total: count.describe('How many new objects are alive'),
    freed: count.describe('How many of the marked ones are gone'),
    garbage: added(garbage.describe('What is new, and waits for the collector')),
    loaded: loadedCode.optional().describe('Code that was compiled once'),
    class: text.optional().describe('The class that was asked for'),
  })
  .meta({ id: 'growth' });

const otherGrowth = z.array(z.object({ path: text, bytes: count, count: amount }));

export const leaks = z
  .object({
    leaks: flag,
    runs: count.describe('How often the code ran'),
    measured: count.describe('How many of those runs came after the warm-up'),
    bytes: count.describe('What one run leaks'),
    causes: z.array(growthCause).describe('With figures for one run'),
    filled: otherGrowth.describe('What grew only during the warm-up, with its whole growth'),
    unsteady: otherGrowth.describe('What grew after it too, but shrank again, slowed down or stopped'),
    garbage: garbage.describe('What one run leaves for the collector'),
    effects: texts.describe('What it would have done to files'),
    failure: text.nullable().describe('What went wrong in a longer series of runs'),
  })
  .meta({ id: 'leaks' });

const dominator = z
  .object({
    path: text.describe('With [*] if it stands for several values'),
    target: text.describe('The first of them, for %why or %top'),
    type: text,
    values: count.describe('How many values it stands for'),
    bytes: count.describe('What would be freed if they went'),
    count: count.describe('How many objects would'),
    get children() {
      return z.array(dominator).describe('The largest parts of that');
    },
  })
  .meta({ id: 'dominator' });

export const top = z
  .object({
    target: text.nullable(),
    bytes: count.describe('What the target retains, or all values do'),
    count: count.describe('How many objects are among that'),
    usage: count.describe('memory_get_usage()'),
    dominators: z.array(dominator).describe('Those right beneath the target or the roots, largest first'),
    classes: z.array(
      z.object({
        class: text,
        count,
        bytes: count.describe('What its instances retain'),
        ownBytes: count,
        target: text.describe('One of them'),
      }),
    ),
    garbage,
  })
  .meta({ id: 'top' });

export const heapdump = z
  .object({ file: text, nodes: count, edges: count, bytes: count.describe('The size of the file') })
  .meta({ id: 'heapdump' });

export type Dominator = z.infer<typeof dominator>;
export type GrowthCause = z.infer<typeof growthCause>;
export type GrowthGroup = z.infer<typeof growthGroup>;
export type GrowthPart = z.infer<typeof growthPart>;
export type LoadedCode = z.infer<typeof loadedCode>;
