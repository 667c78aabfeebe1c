// What each magic answers as JSON. The types and docs/facts.schema.json (`npm run docs:facts`) both come from here.
// Stored notebooks must stay valid, so a field is never removed or changed, and a new one is marked `added`.
// Import only types from this file: that keeps zod out of the kernel.
import { z } from 'zod';

/** A field that stored facts may lack. It is optional in the schema, but the type makes the kernel send it. */
function added<Field extends z.ZodType>(field: Field): Field {
  return field.optional() as z.ZodType as Field;
}

const text = z.string();
const texts = z.array(text);
const flag = z.boolean();
const count = z.int().nonnegative();
const omitted = count.describe('How many more there were than are listed');
const unwatched = count.describe('How many objects were beyond those that dtor can watch');
const version = text.describe('A version of PHP, such as 8.5');

const holder = z
  .object({
    path: text.describe('Its shortest path from a root'),
    kind: text,
    garbage: flag.describe('No root reaches the holder'),
  })
  .meta({ id: 'holder' });

const size = {
  bytes: count.optional().describe('What it adds to memory_get_usage(), without the values that it holds'),
  elements: count.optional().describe('Only for an array'),
  capacity: count.optional().describe('How many elements its table has room for'),
};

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
    reference: counted.optional().describe('The & reference that the target goes through'),
  })
  .meta({ id: 'refcount' });

const node = z
  .object({
    id: text.describe('What the edges call it. For an object, its handle: #3'),
    uid: added(text).describe('For an object or a resource, a name that no other has in the same request: #3.2'),
    label: text,
    refcount: count.nullable(),
    garbage: flag,
    kind: z.enum(['root', 'object', 'array', 'string', 'reference', 'resource', 'fold']),
    destructed: flag.optional(),
    inCycle: flag.optional(),
  })
  .meta({ id: 'node' });

const edge = z.object({ from: text, to: text, label: text, weak: flag }).meta({ id: 'edge' });

const graph = z.object({ nodes: z.array(node), edges: z.array(edge), omitted }).meta({ id: 'graph' });

const previewStep = z
  .object({
    object: text.describe('The object, callback or flush'),
    rule: text.describe('Why its turn has come'),
    output: text,
    phase: z
      .enum(['shutdownFunctions', 'globals', 'remainingObjects', 'outputBuffers', 'session', 'streams', 'connections'])
      .nullable()
      .describe('Null before shutdown'),
    destructor: flag.describe('Its destructor ran'),
    connection: text.optional().describe('What becomes of its database connection and its transaction'),
  })
  .meta({ id: 'previewStep' });

const preview = z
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
    exitStatus: z.int().optional().describe('Only if the script ends'),
  })
  .meta({ id: 'shutdown' });

const whatif = preview
  .extend({ garbage: texts.describe('The objects that would become garbage') })
  .meta({ id: 'whatif' });

const gc = preview
  .extend({
    cycles: z.array(texts).describe('The members of each cycle that is garbage'),
    roots: count.describe('The entries of the root buffer'),
    threshold: count,
    enabled: flag,
  })
  .meta({ id: 'gc' });

const why = z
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

const step = z
  .object({ steps: z.array(graph.extend({ line: count, code: text, changes: texts })), omitted })
  .meta({ id: 'step' });

const mark = z.object({ objects: count }).meta({ id: 'mark' });

const growthGroup = z.object({
  class: text,
  count,
  path: text.describe('What keeps them, with [*] for any key'),
  created: text,
  example: text.describe('The path of one of them'),
  garbage: flag,
});

const growth = z
  .object({ groups: z.array(growthGroup), total: count, freed: count.describe('How many of the marked ones are gone') })
  .meta({ id: 'growth' });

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

const compare = z.object({ results: z.array(comparedRun), same: flag, effects: texts }).meta({ id: 'compare' });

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
  '%why': why,
  '%life': life,
  '%trace': trace,
  '%%trace': trace,
  '%%step': step,
  '%mark': mark,
  '%growth': growth,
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
export type GrowthGroup = z.infer<typeof growthGroup>;
export type Holder = z.infer<typeof holder>;
export type LifeEvent = z.infer<typeof lifeEvent>;
export type PreviewStep = z.infer<typeof previewStep>;
export type TraceEvent = z.infer<typeof traceEvent>;
export type VerifyResult = z.infer<typeof verdict>;
