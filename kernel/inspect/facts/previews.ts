import * as z from 'zod';
import { added, count, flag, omitted, only, shutdownPhase, text, texts, unwatched } from './fields.ts';
import { film } from './film.ts';

export const previewStep = z
  .object({
    object: text.describe('The object, callback or flush'),
    rule: text.describe('Why its turn has come'),
    output: text,
    phase: shutdownPhase.nullable().describe('Null before shutdown'),
    destructor: flag.describe('Its destructor ran'),
    connection: text.optional().describe('What becomes of its database connection and its transaction'),
  })
  .meta({ id: 'previewStep' });

export const preview = z
  .object({
    output: text,
    steps: z.array(previewStep),
    omitted,
    warnings: texts,
    undestructed: texts.describe('The objects whose destructor never runs'),
    lateUses: texts.describe('Each use of an object whose destructor has run'),
    effects: texts.describe('What it would do to files'),
    unwatched: added(unwatched),
    limit: added(text.nullable()).describe("The limit of dtor's that stopped it"),
    only: only.optional(),
    exitStatus: z.int().optional().describe('Only if the script ends'),
    film: film.optional().describe('The steps of the player'),
  })
  .meta({ id: 'shutdown' });

export const whatif = preview
  .extend({ garbage: texts.describe('The objects that would become garbage') })
  .meta({ id: 'whatif' });

export const gc = preview
  .extend({
    cycles: z.array(texts).describe('The members of each cycle that is garbage'),
    roots: count.describe('The entries of the root buffer'),
    threshold: count,
    enabled: flag,
  })
  .meta({ id: 'gc' });
