// Shows a trace as it grows, in blocks between the program's own output.
import type { History } from '../inspect/history.ts';
import { plural } from '../inspect/labels.ts';
import type { TraceEvent } from '../inspect/facts.ts';
import { Tracer } from '../inspect/tracer.ts';
import type { Workspace } from '../magics/workspace.ts';
import { paragraph, quiet } from '../render/report.ts';
import { traceLog } from '../render/trace.ts';
import type { CellHost } from './cell-host.ts';

const MAX_LINES = 200;

export interface TraceSetting {
  history: History;
  cellHost: CellHost;
  show: Workspace['show'];
  file: string;
  /** What asked for it. Only for `%%trace` is a trace without events worth a line. */
  magic: '%trace' | '%%trace';
}

export function withTrace<Result>({ history, cellHost, show, file, magic }: TraceSetting, body: () => Result): Result {
  const tracer = new Tracer(history);
  let shown = 0;
  const takeNew = (): TraceEvent[] => {
    const events = tracer.events.slice(shown, MAX_LINES);
    shown += events.length;
    return events;
  };
  const catchUp = (): void => {
    tracer.flush();
    const events = takeNew();
    if (events.length > 0) show([traceLog(events, file, null)]);
  };
  cellHost.beforeOutput.add(catchUp);
  tracer.start();
  try {
    return history.listen(tracer, body);
  } finally {
    tracer.stop();
    cellHost.beforeOutput.delete(catchUp);
    const { events, omitted, unwatched } = tracer;
    const last = takeNew();
    const unshown = events.length - shown + omitted;
    const counts = unwatched > 0 ? 'watched count' : 'count';
    const nothing = `No object was created or freed, no array was copied, and no ${counts} changed.`;
    const summary = events.length === 0 ? nothing : `${plural(events.length, 'event')}.`;
    const remark =
      unshown > 0
        ? `… and ${omitted > 0 ? 'at least ' : ''}${plural(unshown, 'more event')}.`
        : last.length === 0
          ? summary
          : null;
    const limit = `dtor's limit: the counts of ${plural(unwatched, 'older object')} were not watched.`;
    const blocks = [
      traceLog(last, file, remark),
      ...(unwatched > 0 ? [paragraph(quiet(limit))] : []),
      ...(tracer.strings.isCutShort
        ? [paragraph(quiet("dtor's limit: there were too many strings to follow them all."))]
        : []),
    ];
    const bytesCopied = events.reduce((sum, { bytes = 0 }) => sum + bytes, 0);
    if (events.length > 0 || magic === '%%trace' || unwatched > 0) {
      show(blocks, { magic, events, bytesCopied, omitted, unwatched });
    }
  }
}
