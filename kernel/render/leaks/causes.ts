// The causes of growth, as %growth and %leaks both show them.
import type { GrowthCause, GrowthPart } from '../../inspect/facts/leaks.ts';
import { formatCount, plural } from '../../inspect/labels.ts';
import { type Block, figure, type Line, paragraph, path, place, quiet, quietPath, type Span } from '../report.ts';

const UNITS = ['KB', 'MB', 'GB'];
const MAX_CAUSES = 8;
/** How many parts each of the first causes shows. The others show none. */
const MAX_PARTS = [6, 3, 3];
/** A cause with less than this share of the first gets one row. */
const MINOR = 0.05;
/** Among many causes, one with less than this share gets none. */
const NEGLIGIBLE = 0.01;
const FEW_CAUSES = 4;
/** A longer path to a part is left to `%why`. */
const LONGEST_PATH = 80;
const NOT_OBJECTS = ['array', 'string', 'resource', '& reference'];

/** In units of 1,024, as `memory_limit` has them. */
export function formatBytes(bytes: number): string {
  if (bytes < 1024) return plural(bytes, 'byte');
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), UNITS.length);
  const size = bytes / 1024 ** power;
  return `${size < 100 ? size.toFixed(1) : formatCount(Math.round(size))} ${UNITS[power - 1]}`;
}

export function formatAmount(amount: number): string {
  return amount.toLocaleString('en');
}

export function entriesOf(count: number): string {
  return `${formatAmount(count)} ${count === 1 ? 'entry' : 'entries'}`;
}

/** Only what can be pasted as a target looks like a path. */
export function nameOf(cause: GrowthCause): Span {
  return cause.target === null ? cause.path : path(cause.path);
}

function shortName(type: string): string {
  return type.slice(type.lastIndexOf('\\') + 1);
}

/** Objects come first: they have a line of code to look at. */
function chosenParts({ holds, count, bytes }: GrowthCause, most: number): GrowthPart[] {
  const matters = (part: GrowthPart): boolean => part.count >= MINOR * count || part.bytes >= MINOR * bytes;
  const parts = holds.filter((part) => part.type !== '& reference' && matters(part));
  const isData = ({ type }: GrowthPart): boolean => NOT_OBJECTS.includes(type);
  const rank = (part: GrowthPart, position: number): number =>
    position === 0 ? 0 : isData(part) || part.type.includes('\\') ? 2 : 1;
  const chosen = parts
    .map((part, position) => ({ part, rank: rank(part, position) }))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, most);
  return parts.filter((part) => chosen.some((each) => each.part === part));
}

function partRow(part: GrowthPart, cause: GrowthCause): Line[] {
  const isBulk = part.type === 'string' && 2 * part.bytes > cause.bytes;
  const isWorthAPath = isBulk || (!NOT_OBJECTS.includes(part.type) && (part.path?.length ?? 0) <= LONGEST_PATH);
  const where =
    isWorthAPath && part.path !== null && part.path !== cause.path ? [quiet(', in '), quietPath(part.path)] : [];
  const created = part.created === null ? [] : [quiet(' from '), place(part.created)];
  return [
    place(formatBytes(part.bytes)),
    place(formatAmount(part.count)),
    [quiet('└ '), shortName(part.type), ...created, ...where],
  ];
}

function remarkRow(remark: string, paths: string[]): Line[][] {
  const listed = paths.flatMap((each, position) => [...(position > 0 ? [quiet(' and ')] : []), quietPath(each)]);
  return paths.length === 0 ? [] : [['', '', [quiet(`└ ${remark} `), ...listed]]];
}

function rowsOf(cause: GrowthCause, mostParts: number): Line[][] {
  const classes = cause.classes === undefined ? '' : `, with ${formatAmount(cause.classes)} classes`;
  const note = cause.kind === 'string' ? ' (longer)' : classes;
  const count = cause.kind === 'string' || cause.count === 0 ? '' : `+${formatAmount(cause.count)}`;
  const head = [figure(`+${formatBytes(cause.bytes)}`), figure(count), [nameOf(cause), quiet(note)]];
  if (mostParts === 0 || cause.kind === 'string') return [head];
  return [
    head,
    ...chosenParts(cause, mostParts).map((part) => partRow(part, cause)),
    ...remarkRow('together with', cause.beside.slice(0, 1)),
    ...remarkRow('also kept by', cause.alsoKeptBy.slice(0, 2)),
  ];
}

export function causesTable(causes: GrowthCause[], bytesHeading: string): Block[] {
  if (causes.length === 0) return [];
  const least = causes.length > FEW_CAUSES ? NEGLIGIBLE * causes[0].bytes : 0;
  const shown = causes.filter(({ bytes }) => bytes >= least).slice(0, MAX_CAUSES);
  const rows = shown.flatMap((cause, position) => {
    const isMinor = position > 0 && cause.bytes < MINOR * causes[0].bytes;
    return rowsOf(cause, isMinor ? 0 : (MAX_PARTS.at(position) ?? 0));
  });
  const rest = causes.slice(shown.length);
  const restBytes = formatBytes(rest.reduce((sum, { bytes }) => sum + bytes, 0));
  return [
    { kind: 'table', columns: [bytesHeading, 'Count', 'Kept by'], rows },
    ...(rest.length > 0 ? [paragraph(quiet(`And ${plural(rest.length, 'smaller cause')}, with ${restBytes}.`))] : []),
  ];
}
