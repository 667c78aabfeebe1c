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

const WIDEST = 44;
const KEPT_OF_START = 12;
const STREAM = /^(resource\(\d+\)) (.*)$/s;

/** The end of a path or of a class's name says most. */
function fitted(text: string): string {
  return text.length <= WIDEST ? text : `${text.slice(0, KEPT_OF_START)}…${text.slice(KEPT_OF_START + 1 - WIDEST)}`;
}

/** The program's own output splits a trace into blocks. They share their columns, which widen only if they must. */
export class TraceLog {
  private readonly currentFile: string;
  private readonly widths = [14, 16, 11];

  constructor(currentFile: string) {
    this.currentFile = currentFile;
  }

  block(events: TraceEvent[], remark: string | null = null): Block {
    const { widths } = this;
    const rows = events.map((event) => this.cellsOf(event));
    for (const row of rows) widths.forEach((width, column) => (widths[column] = Math.max(width, row[column].length)));
    const lines = rows.map((row): Line => {
      const [place, subject, what] = widths.map((width, column) => `${row[column].padEnd(width)} `);
      return [quiet(place), name(subject), what, quiet(row[3])];
    });
    return { kind: 'log', lines: [...lines, ...(remark === null ? [] : [quiet(remark)])] };
  }

  /** A stream's file goes in the last column, which has room. */
  private cellsOf({ event, object, from, to, bytes, file, line, cause }: TraceEvent): string[] {
    const place = file === null ? '' : `${file === this.currentFile ? '' : `${file} `}line ${line}`;
    const [, subject = object ?? 'the collector', path]: (string | undefined)[] = STREAM.exec(object ?? '') ?? [];
    const what = event === 'count' ? `${formatCount(from!)} → ${formatCount(to!)}` : WORDS[event];
    const reason = bytes === undefined ? cause : `${cause}, for ${plural(bytes, 'byte')}`;
    return [fitted(place), fitted(subject), what, path === undefined ? reason : `${path}: ${reason}`];
  }
}
