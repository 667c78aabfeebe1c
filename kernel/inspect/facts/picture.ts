// A picture as the explorer and the player draw it. A flag that is false, or a list that is empty, is left out.
import * as z from 'zod';
import { count, flag, text, texts } from './fields.ts';

const arrow = z.object({
  to: text.describe('The id of a box'),
  weak: flag.optional().describe('It adds nothing to the count'),
  inCycle: flag.optional(),
  cut: flag.optional().describe('One of the edges that %why says to cut'),
});

export const pictureRow = z
  .object({
    label: text,
    value: text.optional().describe('What the slot holds, where that has no box'),
    arrow: arrow.optional(),
    changed: flag.optional(),
  })
  .meta({ id: 'pictureRow' });

export const pictureBox = z
  .object({
    id: text.describe('What arrows call it'),
    uid: text.optional().describe('For an object or a resource, a name that no other has in the same request: #3.2'),
    kind: z.enum(['roots', 'object', 'array', 'string', 'reference', 'resource', 'fold']),
    label: text,
    refcount: count.optional(),
    rows: z.array(pictureRow),
    hiddenRows: count.optional().describe('How many slots have no row'),
    garbage: flag.optional(),
    destructed: flag.optional(),
    inCycle: flag.optional(),
    isTarget: flag.optional().describe('The question was about this value'),
    notes: texts.optional(),
    order: count.optional().describe('Its place in an order of destruction'),
    change: z
      .union([z.enum(['new', 'freed']), count])
      .optional()
      .describe('What the code did to it. A number is its former count'),
    path: text.optional().describe('Its shortest path from a root, which can be pasted as a target'),
    holders: texts.optional().describe('The paths of its first holders. The count says how many there are'),
    bytes: count.optional().describe('What it adds to memory_get_usage(), without the values that it holds'),
    created: text.optional().describe('Where an object was created'),
    node: count.optional().describe('Its number in the heap that was drawn'),
    folded: z
      .object({
        count,
        sort: text,
        runs: z.array(z.tuple([count, count, count])).describe('The first of their numbers, as [first, step, length]'),
      })
      .optional()
      .describe('The values that a fold stands for'),
  })
  .meta({ id: 'pictureBox' });

export const picture = z
  .object({
    boxes: z.array(pictureBox),
    leftOut: z.array(z.tuple([text, count])).describe('How many values of each sort have no box of their own'),
    heap: text.optional().describe('A fingerprint of what held what in the whole heap'),
  })
  .meta({ id: 'picture' });

export const pictures = z.array(picture).describe("The report's pictures, in the order that its HTML has them");

export const unfold = z
  .object({ picture: picture.nullable().describe('Null if the heap has changed since the first was drawn') })
  .meta({ id: 'unfold' });

export type Picture = z.infer<typeof picture>;
export type PictureBox = z.infer<typeof pictureBox>;
export type PictureRow = z.infer<typeof pictureRow>;
