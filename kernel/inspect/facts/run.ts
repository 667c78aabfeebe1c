import * as z from 'zod';
import { KIND_NAMES } from '../endings/finding-kinds.ts';
import { count, flag, text } from './fields.ts';
import { preview } from './previews.ts';

const finding = z
  .object({ kind: z.enum(KIND_NAMES), object: text.describe('Of several, the first'), message: text })
  .meta({ id: 'finding' });

const survivors = z
  .object({
    class: text,
    count,
    object: text.describe('The first of them'),
    path: text.nullable().describe('What keeps them. Null for garbage, and for what a fatal error left in a call'),
    garbage: flag,
  })
  .meta({ id: 'survivors' });

const found = { findings: z.array(finding).describe('The first 1,000 of each kind'), omittedFindings: count };

export const run = preview
  .extend({
    ...found,
    script: text.describe('Its file or cell'),
    scriptOutput: text.describe('All that it printed. `output` is the part that its shutdown printed'),
    scriptOutputBase64: text.optional().describe('The exact bytes, if they are not UTF-8'),
    omittedOutput: count.describe('How many more bytes it printed'),
    error: text.nullable().describe('The error that it died of'),
    compiles: flag.describe('False if PHP cannot parse it, so that none of it ran'),
    alive: z.array(survivors).describe('The objects that were left for the shutdown, in at most 1,000 groups'),
    aliveCount: count,
  })
  .meta({ id: 'run' });

export const findings = z
  .object({ ...found, limits: z.array(text).describe('Why a part of the notebook could not be searched') })
  .meta({ id: 'findings' });

export type Finding = z.infer<typeof finding>;
export type Survivors = z.infer<typeof survivors>;
