// Shows a trace as it grows, in blocks between the program's own output.
import { classToCome } from '../inspect/endings/only.ts';
import type { TraceEvent } from '../inspect/facts.ts';
import type { History } from '../inspect/history.ts';
import { plural } from '../inspect/labels.ts';
import { listOf } from '../inspect/lists.ts';
import { type ClassTarget, resolveClass } from '../inspect/targets/classes.ts';
import { TargetError } from '../inspect/targets/target-error.ts';
import { Tracer } from '../inspect/tracer.ts';
import type { Workspace } from '../magics/workspace.ts';
import { paragraph, quiet, title } from '../render/report.ts';
import { TraceLog } from '../render/trace.ts';
import type { CellHost } from './cell-host.ts';

const MAX_LINES = 200;

export interface TraceSetting {
  history: History;
  cellHost: CellHost;
  show: Workspace['show'];
  file: string;
  /** The name of a class. */
  only?: string;
  /** What asked for it. Only for `%%trace` is a trace without events worth a line. */
  magic: '%trace' | '%%trace';
}

/** Chooses the events to show. Where not all fit, the notable ones have room of their own. */
class Lines {
  shown = 0;
  isFolded = false;
  private notableShown = 0;
  private taken = 0;
  private readonly tracer: Tracer;

  constructor(tracer: Tracer) {
    this.tracer = tracer;
  }

  takeNew(): TraceEvent[] {
    const { events, notable } = this.tracer;
    const fresh = events.slice(this.taken);
    const freshNotable = fresh.filter((event) => notable.has(event));
    const folds = this.shown + fresh.length > MAX_LINES && freshNotable.length > 0;
    const room = Math.max(0, MAX_LINES - (folds ? this.notableShown : this.shown));
    const chosen = (folds ? freshNotable : fresh).slice(0, room);
    this.isFolded ||= folds && room > 0 && freshNotable.length < fresh.length;
    this.taken = events.length;
    this.shown += chosen.length;
    this.notableShown += chosen.filter((event) => notable.has(event)).length;
    return chosen;
  }
}

/** Why the name fits no one class, now that the code has run. */
function doubtAbout({ name }: ClassTarget): string | null {
  try {
    return resolveClass(name) && null;
  } catch (error) {
    if (error instanceof TargetError) return error.message;
    throw error;
  }
}

function conclude({ totals, events, unwatched }: Tracer, only: ClassTarget | null): string {
  const noun = only === null ? 'object' : `${only.name} object`;
  if (events.length === 0) {
    const doubt = only && doubtAbout(only);
    if (doubt !== null) return `There was nothing to trace: ${doubt}.`;
    const copies = only === null ? ' no array was copied,' : '';
    return `No ${noun} was created or freed,${copies} and no ${unwatched > 0 ? 'watched count' : 'count'} changed.`;
  }
  const deeds = [
    ['created', totals.created, noun],
    ['called', totals.destructor, 'destructor'],
    ['freed', totals.freed, noun],
    ['copied', totals.copied, 'array'],
  ] as const;
  const done = deeds.filter(([, count]) => count > 0).map(([verb, count, what]) => `${verb} ${plural(count, what)}`);
  return `The code ${done.length > 0 ? listOf(done) : `created and freed no ${noun}`}.`;
}

function describeRest({ events, omitted }: Tracer, { shown, isFolded }: Lines): string | null {
  const unshown = events.length - shown + omitted;
  if (unshown === 0) return null;
  const choice = isFolded ? ' Those of your own classes and of objects with destructors are shown first.' : '';
  return `… and ${omitted > 0 ? 'at least ' : ''}${plural(unshown, 'more event')}.${choice}`;
}

function limitsOf({ unwatched, strings }: Tracer): string[] {
  return [
    ...(unwatched > 0 ? [`the counts of ${plural(unwatched, 'older object')} were not watched`] : []),
    ...(strings.isCutShort ? ['there were too many strings to follow them all'] : []),
  ];
}

export function withTrace<Result>(setting: TraceSetting, body: () => Result): Result {
  const { history, cellHost, show, file, magic } = setting;
  const only = setting.only === undefined ? null : classToCome(setting.only);
  const tracer = new Tracer(history, only);
  const [lines, log] = [new Lines(tracer), new TraceLog(file)];
  const catchUp = (): void => {
    tracer.flush();
    const events = lines.takeNew();
    if (events.length > 0) show([log.block(events)]);
  };
  cellHost.beforeOutput.add(catchUp);
  tracer.start();
  try {
    return history.listen(tracer, body);
  } finally {
    tracer.stop();
    cellHost.beforeOutput.delete(catchUp);
    const { events, omitted, unwatched } = tracer;
    // What has been shown among the output cannot get a line above it.
    const hasBegun = lines.shown > 0;
    const [last, rest] = [lines.takeNew(), describeRest(tracer, lines)];
    const parts = [title(conclude(tracer, only)), ...(last.length > 0 || rest !== null ? [log.block(last, rest)] : [])];
    const limits = limitsOf(tracer).map((limit) => paragraph(quiet(`dtor's limit: ${limit}.`)));
    const bytesCopied = events.reduce((sum, { bytes = 0 }) => sum + bytes, 0);
    if (events.length > 0 || magic === '%%trace' || unwatched > 0) {
      const facts = { magic, events, bytesCopied, omitted, unwatched, ...(only && { only: only.name }) };
      show([...(hasBegun ? parts.toReversed() : parts), ...limits], facts);
    }
  }
}
