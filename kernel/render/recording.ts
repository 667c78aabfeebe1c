// A recording as a table: who goes, by which rule, and what it prints.
import type { PreviewStep } from '../inspect/facts.ts';
import type { Diagram } from '../inspect/diagram.ts';
import { formatCount, shorten } from '../inspect/labels.ts';
import type { Entry } from '../inspect/recording.ts';
import type { ShutdownPhase } from '../php/heap/observer.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { badge, type Block, type Line, MAX_FACTS, name, printed, quiet, type Span } from './report.ts';

const MAX_ROWS = 40;
const KEPT_OF_A_RUN = 2;
const MAX_PRINTED = 400;

const PHASES: Record<ShutdownPhase, [title: string, rule: string]> = {
  shutdownFunctions: ['1. Shutdown functions', ''],
  globals: [
    '2. Globals, backwards',
    'From the last variable to the first, PHP frees each object that only its variable holds.',
  ],
  remainingObjects: [
    '3. The rest, by handle',
    'What is still held is destructed in order of handle, even if another object needs it.',
  ],
  outputBuffers: ['4. Output buffers', ''],
  session: ['5. The session', ''],
  streams: ['6. Streams', ''],
  connections: [
    '7. Database connections',
    'PDO has no destructor: a connection that is still held stays open to the end.',
  ],
};

interface Numbered {
  entry: Entry;
  number: number;
}
type TableRow = Line[] | { heading: Line };

function numbered(entries: Entry[]): Numbered[] {
  let count = 0;
  return entries.map((entry) => ({ entry, number: entry.kind === 'object' ? ++count : 0 }));
}

function excerpt(bytes: string): Span {
  // PHP starts each of its messages with an empty line.
  return printed(shorten(decodeUtf8(bytes.slice(0, 4 * MAX_PRINTED)).replace(/^\n(?=.)/, ''), MAX_PRINTED));
}

function result({ kind, output, buffered, hasDestructor, ranDestructor, wasUnwound, connection }: Entry): Line {
  if (connection !== undefined) return output === '' ? connection : [excerpt(output), ` and ${connection}`];
  if (output !== '') return excerpt(output);
  if (buffered !== '') return [excerpt(buffered), quiet(' into a buffer')];
  if (kind !== 'object' || ranDestructor) return '';
  if (wasUnwound) return quiet('it was suspended, and is closed');
  return quiet(hasDestructor ? 'its destructor is not called' : 'it has no destructor');
}

function row({ entry, number }: Numbered): Line[] {
  const { kind, subject, rule } = entry;
  if (kind === 'skipped') return ['', quiet(`skipped ${subject}`), quiet(rule), ''];
  return [
    number > 0 ? badge(formatCount(number)) : '',
    subject === '' ? quiet('output') : name(subject),
    rule,
    result(entry),
  ];
}

/** Neighbours of one sort, in one phase. */
function runsOf(items: Numbered[]): Numbered[][] {
  const runs: Numbered[][] = [];
  for (const item of items) {
    const last = runs.at(-1)?.[0].entry;
    if (last?.sort === item.entry.sort && last?.phase === item.entry.phase) runs.at(-1)!.push(item);
    else runs.push([item]);
  }
  return runs;
}

function foldedRows(run: Numbered[]): Line[][] {
  if (run.length <= 2 * KEPT_OF_A_RUN) return run.map(row);
  const { kind, subject } = run[0].entry;
  const sort = kind === 'object' ? subject.replace(/#\d+$/, '') : kind === 'skipped' ? 'skipped' : 'like these';
  return [
    ...run.slice(0, KEPT_OF_A_RUN).map(row),
    ['…', `${formatCount(run.length - KEPT_OF_A_RUN - 1)} more ${sort}`],
    row(run.at(-1)!),
  ];
}

function phaseRows(items: Numbered[], fold: boolean): Line[][] {
  if (!fold) return items.map(row);
  const rows: Line[][] = [];
  let left = items.length;
  for (const run of runsOf(items)) {
    if (rows.length >= MAX_ROWS) return [...rows, ['…', `${formatCount(left)} more steps`]];
    rows.push(...foldedRows(run));
    left -= run.length;
  }
  return rows;
}

export function recordingTable(entries: Entry[]): Block {
  const items = numbered(entries);
  const rows = [...new Set(entries.map((entry) => entry.phase))].flatMap((phase): TableRow[] => [
    ...(phase === null ? [] : [{ heading: [`Phase ${PHASES[phase][0]}  `, quiet(PHASES[phase][1])] }]),
    ...phaseRows(
      items.filter(({ entry }) => entry.phase === phase),
      entries.length > MAX_ROWS,
    ),
  ]);
  return { kind: 'table', rows };
}

/** Gives each box the number that its object has in the table. */
export function numberBoxes(diagram: Diagram, entries: Entry[]): Diagram {
  const objects = diagram.boxes.filter((box) => box.kind === 'object');
  const byHandle = new Map(objects.map((box) => [Number(box.id.slice(1)), box]));
  for (const { entry, number } of numbered(entries)) {
    const box = entry.object === null ? undefined : byHandle.get(entry.object.handle);
    if (box !== undefined) box.order ??= number;
  }
  return diagram;
}

/** One step for each object and callback, and for each flush that prints. A step has all that its own code printed. */
export function stepFacts(entries: Entry[]): { steps: PreviewStep[]; omitted: number } {
  const resumed = new Map<Entry, string>();
  for (const { continues, output } of entries) {
    if (continues !== null) resumed.set(continues, (resumed.get(continues) ?? '') + output);
  }
  const all = entries.filter(
    ({ kind, subject, continues }) => kind !== 'skipped' && subject !== '' && continues === null,
  );
  const steps = all.slice(0, MAX_FACTS).map((entry) => {
    const output = decodeUtf8(resumed.size === 0 ? entry.output : entry.output + (resumed.get(entry) ?? ''));
    const { subject: object, rule, phase, ranDestructor: destructor, connection } = entry;
    return { object, rule, output, phase, destructor, ...(connection === undefined ? {} : { connection }) };
  });
  return { steps, omitted: all.length - steps.length };
}
