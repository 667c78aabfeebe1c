import type { FactsOf } from '../../inspect/facts.ts';
import type { Dominator } from '../../inspect/facts/leaks.ts';
import { formatCount, labelOf, oneLine, plural } from '../../inspect/labels.ts';
import { findTop } from '../../inspect/leaks/top.ts';
import { countedAmong, resolveTargets } from '../../inspect/target.ts';
import { type Counted, deref } from '../../php/values/value.ts';
import { formatBytes } from '../../render/leaks/causes.ts';
import { type Block, figure, type Line, paragraph, path, place, quiet, type Span, title } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';

type Answer = FactsOf<'%top'>;

const MAX_BRANCHES = 8;
const MAX_ROWS = 24;
const MAX_CLASSES = 8;
/** A value whose bytes are nearly all in one part is only the way to that part. */
const NEARLY_ALL = 0.9;
/** The share of the whole that a part needs for a row. */
const WORTH_A_ROW = 0.05;

function isAllInOnePart({ bytes, children }: Dominator): boolean {
  return children.length > 0 && children[0].bytes >= NEARLY_ALL * bytes;
}

/** Where the bytes of a branch stop going down one path. */
function endOfWay(row: Dominator): Dominator {
  return row.values === 1 && isAllInOnePart(row) ? endOfWay(row.children[0]) : row;
}

function rowsOf(row: Dominator, whole: number, depth: number): Line[][] {
  const style = depth === 0 ? figure : place;
  const share = (100 * row.bytes) / whole;
  const type = row.type.slice(row.type.lastIndexOf('\\') + 1);
  const own = [
    style(formatBytes(row.bytes)),
    style(share < 1 ? '<1%' : `${Math.round(share)}%`),
    place(row.count === 0 ? '' : formatCount(row.count)),
    [
      quiet(depth === 0 ? '' : `${'\u00a0\u00a0'.repeat(depth - 1)}└ `),
      path(row.path),
      quiet(` (${row.values > 1 ? `${formatCount(row.values)} × ` : ''}${type})`),
    ],
  ];
  // Of a long way down, the last step before the bytes divide is enough.
  const children = row.children
    .filter(({ bytes }) => bytes >= WORTH_A_ROW * whole)
    .map((child) => {
      let shown = child;
      while (isAllInOnePart(shown) && shown.children[0].values === shown.values) [shown] = shown.children;
      return shown;
    });
  return [own, ...children.flatMap((child) => rowsOf(child, whole, depth + 1))];
}

function treeTable({ dominators, bytes }: Answer): Block[] {
  const branches = dominators.slice(0, MAX_BRANCHES).map((row) => rowsOf(row, bytes, 0));
  // Each branch has its first row, and the rest of the room by its share.
  const room = MAX_ROWS - branches.length;
  const rows = branches.flatMap((branch, at) => branch.slice(0, 1 + Math.ceil((room * dominators[at].bytes) / bytes)));
  return rows.length === 0 ? [] : [{ kind: 'table', columns: ['Retains', 'Share', 'Objects', 'Value'], rows }];
}

function classTable({ classes }: Answer): Block[] {
  const rows = classes
    .slice(0, MAX_CLASSES)
    .map((row) => [place(formatBytes(row.bytes)), place(formatCount(row.count)), path(row.class)]);
  return rows.length === 0 ? [] : [{ kind: 'table', columns: ['Retains', 'Instances', 'Class'], rows }];
}

function conclusionOf({ target, bytes, count, dominators, garbage }: Answer): Span[] {
  const first = dominators.at(0);
  const mostly = (row: Dominator): Span[] => [path(endOfWay(row).path), ` (${formatBytes(endOfWay(row).bytes)})`];
  if (target !== null) {
    const subject = path(oneLine(target));
    if (bytes === 0 && garbage.bytes > 0) return [subject, ' is garbage, which waits for the collector.'];
    if (bytes === 0) return [subject, ' retains nothing: it is a literal, and so part of the compiled code.'];
    const whole = ` retains ${formatBytes(bytes)}${count > 1 ? ` with ${plural(count, 'object')}` : ''}`;
    return first ? [subject, `${whole}, and its largest part is `, ...mostly(first), '.'] : [subject, `${whole}.`];
  }
  if (first === undefined) return ['Nothing retains any memory: the program holds no value that takes some.'];
  const { path: where, bytes: most } = endOfWay(first);
  return [path(where), ` retains most: ${formatBytes(most)} of ${formatBytes(bytes)}.`];
}

function remarksOn({ target, bytes, usage, garbage }: Answer): Block[] {
  if (target !== null) return [];
  const waiting = garbage.bytes > 0 ? `, and garbage that waits for the collector ${formatBytes(garbage.bytes)}` : '';
  const sentence =
    `Of the ${formatBytes(usage)} in use, values take ${formatBytes(bytes)}${waiting}. ` +
    "The rest is compiled code and PHP's own.";
  return [paragraph(quiet(sentence))];
}

function valuesOf(target: string): Counted[] {
  const found = resolveTargets(target);
  const values = countedAmong(found);
  if (values.length > 0) return values;
  throw new UsageError(`${oneLine(target)} is ${labelOf(deref(found[0]))}, which takes no memory of its own`);
}

export const top: Magic = {
  name: '%top',
  operands: '[TARGET]',
  summary: 'What retains most memory',
  description:
    'A value retains what would be freed if it went. This shows the largest as a tree, and by class. ' +
    'With a TARGET, it shows only what that retains.',
  example: '$app = new stdClass;\n$app->log = str_repeat("x", 100000);\n$app->ids = range(1, 1000);\n%top',
  run({ operands }, workspace) {
    const target = operands.at(0) ?? null;
    const answer = { target, ...findTop(target === null ? null : valuesOf(target)) };
    workspace.show(
      [title(...conclusionOf(answer)), ...treeTable(answer), ...classTable(answer), ...remarksOn(answer)],
      { magic: '%top', ...answer },
    );
  },
};
