// What each magic answers as JSON. The types and docs/facts.schema.json (`npm run docs:facts`) both come from here.
// Stored notebooks must stay valid, so a field is never removed or changed, and a new one is marked `added`.
// Import only types from this file: that keeps zod out of the kernel.
import { z } from 'zod';
import { breaks } from './facts/break.ts';
import { added, count, flag, omitted, only, size, text, texts, unwatched, version } from './facts/fields.ts';
import { graph } from './facts/graph.ts';
import { growth, heapdump, leaks, mark, top } from './facts/leaks.ts';
import { unfold } from './facts/picture.ts';
import { gc, preview, type previewStep, whatif } from './facts/previews.ts';
import { findings, run } from './facts/run.ts';
import { step } from './facts/step.ts';
import { why } from './facts/why.ts';

const holder = z
  .object({
    path: text.describe('Its shortest path from a root'),
    kind: text,
    garbage: flag.describe('No root reaches the holder'),
  })
  .meta({ id: 'holder' });

const counted = z.object({
  target: text,
  refcount: count.nullable().describe('Null for a value that is not counted'),
  holders: z.array(holder),
  omitted: omitted.optional(),
  ...size,
});

const refcount = counted
  .extend({
    interned: flag.optional().describe('Only for a string: PHP keeps it for the whole request, with no count'),
    writeCopies: flag.optional().describe('Only for a string or an array: a write would copy it first'),
    count: count.optional().describe('Only if the target names several values. The other fields are of the first'),
    others: z.array(counted).optional().describe('The next few of those'),
    reference: counted.optional().describe('The & reference that the target goes through'),
  })
  .meta({ id: 'refcount' });

const traceEvent = z
  .object({
    event: z.enum([
      'created',
      'count',
      'destructor',
      'resurrected',
      'freed',
      'collection',
      'copied',
      'changed',
      'locked',
      'unlocked',
      'closed',
    ]),
    object: text.nullable(),
    from: count.optional().describe('The count before a count event'),
    to: count.optional().describe('The count after it'),
    bytes: count.optional().describe('What a copy has cost'),
    file: text.nullable(),
    line: count.nullable(),
    cause: text,
  })
  .meta({ id: 'traceEvent' });

const trace = z
  .object({
    events: z.array(traceEvent),
    bytesCopied: count.optional().describe('What the copies among the events have cost'),
    omitted: omitted.optional(),
    unwatched: unwatched.optional(),
    only: only.optional(),
    tracing: flag.optional().describe('Only from %trace on and %trace off themselves'),
  })
  .meta({ id: 'trace' });

const call = z
  .object({
    function: text.nullable().describe('Null for top-level code'),
    file: text,
    line: count,
    code: text.describe('The statement that is running'),
    library: flag.describe('The file is in vendor/ or on the include path'),
  })
  .meta({ id: 'call' });

const lifeEvent = traceEvent
  .extend({
    event: traceEvent.shape.event.exclude(['collection']),
    gained: texts.optional().describe('The holders that it got'),
    lost: texts.optional(),
    stack: z.array(call).describe("From the innermost call to the user's own, whose place the event has"),
  })
  .meta({ id: 'lifeEvent' });

const life = z
  .object({
    target: text,
    alive: flag,
    created: z.object({
      stack: z.array(call).describe('The innermost 100 calls, innermost first'),
      isCopy: added(flag).describe('A write made it as a copy of a shared array'),
    }),
    events: z.array(lifeEvent),
    omitted,
    holders: texts.describe('What holds it now'),
    chain: texts.describe('The releases that ended it'),
    limits: texts.describe("Where a limit of dtor's has left a gap in the story"),
  })
  .meta({ id: 'life' });

const variable = z.object({ name: text, type: text, value: text, refcount: count.nullable(), reference: flag });

const who = z.object({ variables: z.array(variable) }).meta({ id: 'who' });

const reset = z.object({ all: flag }).meta({ id: 'reset' });

const php = z.object({ version }).meta({ id: 'php' });

const comparedRun = z.object({
  version,
  output: text,
  exitStatus: z.int(),
  value: text.optional().describe('Only if the value of the last expression is shown'),
});

const difference = z.object({
  from: version,
  to: version,
  changes: z.array(z.object({ name: text, since: version, summary: text })),
  unexplained: z.enum(['varies', 'slow']).optional().describe('Why no change was found'),
});

const compare = z
  .object({ results: z.array(comparedRun), same: flag, effects: texts, differences: added(z.array(difference)) })
  .meta({ id: 'compare' });

const exported = z
  .object({
    script: text,
    file: text.nullable(),
    omissions: texts.describe('What the script leaves out'),
    obstacles: texts.describe('Where it differs from the notebook'),
  })
  .meta({ id: 'export' });

const agrees = flag.nullable().describe('Null without a verdict');

const verdict = z
  .object({
    agrees,
    reason: text.nullable().describe('Why there is no verdict'),
    version,
    php: text.nullable().describe('The version of the PHP that ran'),
    hasPhp: added(flag).describe('A PHP of that version was found'),
    diff: text,
    omissions: texts,
    kind: added(z.enum(['request', 'comparison'])),
    cells: added(z.array(count)),
    cellsLeftOut: added(z.array(count)).describe('Those that ran after an error'),
  })
  .meta({ id: 'verdict' });

const verify = z.union([verdict, z.object({ agrees, requests: z.array(verdict) })]).meta({ id: 'verify' });

const help = z.object({ magics: z.array(z.object({ name: text, usage: text, summary: text })) }).meta({ id: 'help' });

const pinfo = z
  .object({ target: text, description: text.nullable().describe('Null if nothing has that name') })
  .meta({ id: 'pinfo' });

const time = z.object({ wallSeconds: z.number(), cpuSeconds: z.number() }).meta({ id: 'time' });

const cellRun = z.object({
  cellId: text.nullable().describe('Null if the client sent none'),
  cell: count.describe('The execution count of the run'),
});

const cells = z.object({ cells: z.array(cellRun).describe('The timeline, oldest first') }).meta({ id: 'cells' });

const rerun = z.object({ mode: z.enum(['rewind', 'append']) }).meta({ id: 'rerun' });

export const FACTS_BY_MAGIC = {
  '%refcount': refcount,
  '%graph': graph,
  '%shutdown': preview,
  '%whatif': whatif,
  '%gc': gc,
  '%run': run,
  '%%run': run,
  '%findings': findings,
  '%why': why,
  '%life': life,
  '%trace': trace,
  '%%trace': trace,
  '%%step': step,
  '%break': breaks,
  '%mark': mark,
  '%growth': growth,
  '%leaks': leaks,
  '%top': top,
  '%heapdump': heapdump,
  '%who': who,
  '%cells': cells,
  '%undo': cells,
  '%rerun': rerun,
  '%reset': reset,
  '%php': php,
  '%%compare': compare,
  '%export': exported,
  '%verify': verify,
  '%time': time,
  '%%time': time,
  '%%unfold': unfold,
  '%pinfo': pinfo,
  '%lsmagic': help,
  '%help': help,
};

type MagicName = keyof typeof FACTS_BY_MAGIC;

/** The fields of one magic's answer. */
export type FactsOf<Name extends MagicName> = z.infer<(typeof FACTS_BY_MAGIC)[Name]>;

/** The answer of any magic, which it names. `format` is added on the way out. */
export type Facts = { [Name in MagicName]: { magic: Name } & FactsOf<Name> }[MagicName];

export type Call = z.infer<typeof call>;
export type Count = z.infer<typeof counted>;
export type Holder = z.infer<typeof holder>;
export type LifeEvent = z.infer<typeof lifeEvent>;
export type PreviewStep = z.infer<typeof previewStep>;
export type TraceEvent = z.infer<typeof traceEvent>;
export type VerifyResult = z.infer<typeof verdict>;
