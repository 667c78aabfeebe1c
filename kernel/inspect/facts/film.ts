// The steps of the player. Each has only what has changed: `sceneAt` in ../film/scenes.ts makes the whole of one.
import * as z from 'zod';
import { count, flag, shutdownPhase, text, texts } from './fields.ts';
import { pictureBox, pictureRow } from './picture.ts';

const trial = z
  .object({
    count: count.describe('Its count, less the edges that the collector has subtracted'),
    state: z
      .enum(['candidate', 'examined', 'restored', 'garbage'])
      .describe("In the root buffer; reached from there; held from outside; or held only by garbage. PHP's colours"),
  })
  .meta({ id: 'trial' });

const filmBox = pictureBox
  .pick({
    id: true,
    uid: true,
    kind: true,
    label: true,
    refcount: true,
    rows: true,
    hiddenRows: true,
    garbage: true,
    destructed: true,
    notes: true,
    change: true,
    bytes: true,
    created: true,
  })
  .extend({ trial: trial.optional().describe('Only while the collector looks for garbage') })
  .meta({ id: 'filmBox' });

const boxChange = z
  .object({
    id: text,
    label: text.optional(),
    refcount: count.optional(),
    bytes: count.optional(),
    hiddenRows: count.optional(),
    garbage: flag.optional(),
    destructed: flag.optional(),
    notes: texts.optional(),
    trial: trial.nullable().optional(),
    at: count.optional().describe('The place of the first row that has changed'),
    dropped: count.optional().describe('How many rows go from there'),
    rows: z.array(pictureRow).optional().describe('The rows that come in their place'),
  })
  .meta({ id: 'boxChange' });

const filmStep = z
  .object({
    kind: z.enum([
      'start',
      'statement',
      'call',
      'return',
      'yield',
      'throw',
      'destructor',
      'resurrected',
      'freed',
      'shutdown',
      'collector',
      'end',
    ]),
    text: text.describe('One sentence on what has just happened, and why'),
    frame: count.optional().describe('The innermost call, in `frames`. Left out while no PHP code runs'),
    phase: shutdownPhase.optional().describe('The phase of shutdown that starts here'),
    output: text.optional().describe('What was printed since the step before'),
    deaths: texts.optional().describe('The objects whose end starts here: with the destructor, if there is one'),
    added: z.array(filmBox).optional(),
    changed: z.array(boxChange).optional(),
    freed: texts.optional().describe('The ids of the boxes that are shown for the last time, as freed'),
    hidden: texts.optional().describe('The ids of the boxes that leave the picture without being freed'),
  })
  .meta({ id: 'filmStep' });

const frame = z.object({
  name: text.describe('The function, or the cell or file for top-level code'),
  source: count.describe('Its place in `sources`'),
  line: count,
  caller: count.optional().describe('The call below it, which comes earlier in `frames`'),
});

const source = z.object({
  name: text,
  firstLine: count,
  text: text.describe("A long file is stored in the parts that were run. A library's text is left out"),
});

export const film = z
  .object({
    steps: z.array(filmStep),
    frames: z.array(frame),
    sources: z.array(source),
    limit: text.nullable().describe('Why the steps end before the code did, as a sentence'),
  })
  .meta({ id: 'film' });

export type Film = z.infer<typeof film>;
export type FilmStep = z.infer<typeof filmStep>;
export type FilmBox = z.infer<typeof filmBox>;
export type BoxChange = z.infer<typeof boxChange>;
export type Trial = z.infer<typeof trial>;
