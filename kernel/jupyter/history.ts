import type { TimelineReport } from '../session/protocol.ts';
import type { JsonObject } from './messages.ts';

const SESSION = 1;

/** The run of a notebook's cell, by its execution count. */
export type RunReport = Pick<TimelineReport, 'onlyLooked' | 'hadEffects'> & { count: number; cellId: string };

/** The `metadata.dtor` of a history_reply. From it, a page that was reloaded learns what ran before. */
export type HistoryReport = Pick<TimelineReport, 'mode' | 'timeline' | 'counts'> & { runs: RunReport[] };

export interface HistoryEntry {
  line: number;
  code: string;
  result: string | null;
  run?: RunReport;
}

/** Matches `*` and `?` without a regular expression, which a pattern of many stars would make run away. */
function matchesGlob(pattern: string, text: string): boolean {
  let at = 0;
  let star = -1;
  let resume = 0;
  for (let index = 0; index < text.length;) {
    if (pattern[at] === '*') {
      star = at++;
      resume = index;
    } else if (pattern[at] === '?' || pattern[at] === text[index]) {
      at++;
      index++;
    } else if (star >= 0) {
      at = star + 1;
      index = ++resume;
    } else {
      return false;
    }
  }
  return /^\**$/.test(pattern.slice(at));
}

function select(entries: HistoryEntry[], request: JsonObject): HistoryEntry[] {
  const { hist_access_type: type, session, start, stop, n, pattern, unique } = request;
  if (type === 'range') {
    if (session && session !== SESSION) return [];
    // As in IPython, a stop of 0 is none.
    return entries.filter(({ line }) => line >= Number(start ?? 0) && line < (Number(stop) || Infinity));
  }
  let found =
    type === 'search' && typeof pattern === 'string'
      ? entries.filter(({ code }) => matchesGlob(pattern, code))
      : entries;
  if (unique) found = [...new Map(found.map((entry) => [entry.code, entry])).values()].sort((a, b) => a.line - b.line);
  return typeof n === 'number' ? found.slice(Math.max(0, found.length - n)) : found;
}

/** The rows of a history_reply. History lasts as long as the kernel. */
export function searchHistory(entries: HistoryEntry[], request: JsonObject): unknown[] {
  return select(entries, request).map(({ line, code, result }) => [
    SESSION,
    line,
    request.output ? [code, result] : code,
  ]);
}

export function reportHistory(entries: HistoryEntry[], request: JsonObject, latest: TimelineReport): HistoryReport {
  const { mode, timeline, counts } = latest;
  return { mode, timeline, counts, runs: select(entries, request).flatMap(({ run }) => run ?? []) };
}
