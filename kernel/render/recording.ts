// A recording as a table: who goes, by which rule, and what it prints.
import type { PreviewStep } from '../inspect/facts.ts';
import type { Diagram } from '../inspect/diagram.ts';
import { interestByClass } from '../inspect/endings/interest.ts';
import { className, formatCount, shorten } from '../inspect/labels.ts';
import type { Entry } from '../inspect/recording.ts';
import type { ClassTarget } from '../inspect/targets/classes.ts';
import type { ShutdownPhase } from '../php/heap/observer.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { describeFold, type Foldable, rowsToShow, withFolds } from './folding.ts';
import { badge, type Block, type Line, MAX_FACTS, name, printed, quiet, type Span } from './report.ts';

const MAX_PRINTED = 400;
/** As much interest as any class can have. */
const HAS_EFFECT = 3;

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

export function isAbout({ cls }: Entry, only: ClassTarget | null): boolean {
  return only === null || (cls !== null && only.includes(cls));
}

function sortOf({ kind, cls, subject }: Entry): string {
  if (kind === 'object') return cls === null ? subject : className({ cls });
  return kind === 'skipped' ? kind : `${kind}s`;
}

function hasEffect({ kind, subject, connection, wasUnwound, output }: Entry): boolean {
  if (kind === 'object') return connection !== undefined || (wasUnwound && output !== '');
  return kind !== 'skipped' && subject !== '';
}

function foldable(items: Numbered[]): (Numbered & Foldable)[] {
  const interestOf = interestByClass();
  return items.map(({ entry, number }) => {
    const { kind, cls, phase } = entry;
    const interest = hasEffect(entry) ? HAS_EFFECT : kind === 'object' && cls !== null ? interestOf(cls) : 0;
    return { entry, number, sort: sortOf(entry), section: phase, interest };
  });
}

function foldRow(items: Foldable[]): Line[] {
  const [count, sorts] = describeFold(items);
  return ['…', count, quiet(sorts)];
}

export interface TableOptions {
  /** The rows that stay keep their numbers. */
  only?: ClassTarget | null;
  /** It is of a whole script, so it has to say where the shutdown starts. */
  isWhole?: boolean;
}

export function recordingTable(entries: Entry[], { only = null, isWhole = false }: TableOptions = {}): Block {
  const items = foldable(numbered(entries).filter(({ entry }) => isAbout(entry, only)));
  const shown = rowsToShow(items);
  const headingOf = (phase: ShutdownPhase | null): TableRow[] => {
    if (phase === null) return isWhole ? [{ heading: 'While the script ran' }] : [];
    return [{ heading: [`${isWhole ? 'Shutdown, phase' : 'Phase'} ${PHASES[phase][0]}  `, quiet(PHASES[phase][1])] }];
  };
  const rows = [...new Set(items.map(({ entry }) => entry.phase))].flatMap((phase) => [
    ...headingOf(phase),
    ...withFolds(
      items.filter(({ entry }) => entry.phase === phase),
      shown,
    ).map((part) => (Array.isArray(part) ? foldRow(part) : row(part))),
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
