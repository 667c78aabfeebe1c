import { formatCount, plural } from '../inspect/labels.ts';
import type { TraceEvent } from '../inspect/facts.ts';
import { type Block, type Line, name, quiet } from './report.ts';

const WORDS: Record<TraceEvent['event'], string> = {
  created: 'created',
  count: '',
  destructor: 'destructor',
  resurrected: 'lives on',
  freed: 'freed',
  collection: 'starts',
  copied: 'copied',
  changed: 'changed',
  locked: 'locked',
  unlocked: 'unlocked',
  closed: 'closed',
};

/** The columns have fixed widths, because the program's own output splits a trace into several blocks. */
function eventLine({ event, object, from, to, bytes, file, line, cause }: TraceEvent, currentFile: string): Line {
  const place = file === null ? '' : `${file === currentFile ? '' : `${file} `}line ${line}`;
  const what = event === 'count' ? `${formatCount(from!)} → ${formatCount(to!)}` : WORDS[event];
  return [
    quiet(`${place.padEnd(14)} `),
    name(`${(object ?? 'the collector').padEnd(16)} `),
    `${what.padEnd(11)} `,
    quiet(bytes === undefined ? cause : `${cause}, for ${plural(bytes, 'byte')}`),
  ];
}

export function traceLog(events: TraceEvent[], currentFile: string, remark: string | null): Block {
  return {
    kind: 'log',
    lines: [...events.map((event) => eventLine(event, currentFile)), ...(remark === null ? [] : [quiet(remark)])],
  };
}
