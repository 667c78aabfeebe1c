// Which rows of a long list are shown, and what is said of the others.
import { formatCount } from '../inspect/labels.ts';

const MAX_ROWS = 40;
/** A sort with more rows keeps only its first two and its last. These are tried in turn, until the rows fit. */
const MOST_OF_A_SORT = [12, 4];
/** In a list that has to be folded, more than these would bury the rest. */
const MOST_PLAIN_ROWS = 10;
const FIRST_PLAIN_ROWS = 3;
const SORTS_NAMED = 3;

export interface Foldable {
  sort: string;
  /** Like rows are thinned in each section by itself. */
  section: unknown;
  /** Rows with 0 are the first to go. */
  interest: number;
}

function groupBy<Row, Key>(rows: Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  return groups;
}

function thinned<Row extends Foldable>(rows: Row[], room: number): Row[] {
  const sections = [...groupBy(rows, ({ section }) => section).values()];
  const groups = sections.flatMap((section) => [...groupBy(section, ({ sort }) => sort).values()]);
  let kept = rows;
  for (const most of MOST_OF_A_SORT) {
    if (kept.length <= room) break;
    kept = groups.flatMap((group) => (group.length > most ? [group[0], group[1], group.at(-1)!] : group));
  }
  return kept;
}

export function rowsToShow<Row extends Foldable>(rows: Row[]): Set<Row> {
  if (rows.length <= MAX_ROWS) return new Set(rows);
  const [notable, plain] = [rows.filter(({ interest }) => interest > 0), rows.filter(({ interest }) => interest === 0)];
  const best = thinned(notable, MAX_ROWS).sort((one, other) => other.interest - one.interest);
  const fewer = thinned(plain, MOST_PLAIN_ROWS);
  const others = fewer.length <= MOST_PLAIN_ROWS ? fewer : plain.slice(0, FIRST_PLAIN_ROWS);
  return new Set([...best.slice(0, MAX_ROWS), ...others]);
}

/** The rows in their order, with each stretch of those that are not shown as a list. A fold is at least two rows. */
export function withFolds<Row extends object>(rows: Row[], shown: Set<Row>): (Row | Row[])[] {
  const parts: (Row | Row[])[] = [];
  for (const row of rows) {
    const last = parts.at(-1);
    if (shown.has(row)) parts.push(row);
    else if (Array.isArray(last)) last.push(row);
    else parts.push([row]);
  }
  return parts.map((part) => (Array.isArray(part) && part.length === 1 ? part[0] : part));
}

/** `['97 more Job', '']`, or `['120 more', '97 Job, 20 Closure, …']`. */
export function describeFold(rows: Foldable[]): [count: string, sorts: string] {
  const more = `${formatCount(rows.length)} more`;
  const groups = [...groupBy(rows, ({ sort }) => sort)].sort((one, other) => other[1].length - one[1].length);
  if (groups.length === 1) return [`${more} ${groups[0][0]}`, ''];
  const named = groups.slice(0, SORTS_NAMED).map(([sort, { length }]) => `${formatCount(length)} ${sort}`);
  return [more, [...named, ...(groups.length > SORTS_NAMED ? ['…'] : [])].join(', ')];
}
