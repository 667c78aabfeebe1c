// The story of one value, short enough for a laptop's screen: what happened inside libraries is folded.
import type { Call, LifeEvent } from '../inspect/facts.ts';
import { formatCount, plural, shorten } from '../inspect/labels.ts';
import { without } from '../inspect/life/holder-search.ts';
import { type Block, code, type Line, name, paragraph, place, quiet } from './report.ts';

const MAX_ROWS = 10;
const MAX_FOLDED_ROWS = 80;
const MAX_CALLS = 5;
const MAX_NAMES = 3;
const MAX_CODE = 60;
const MAX_CODE_IN_TABLE = 40;
const COLUMNS = ['Where', 'Count', 'Holders', 'Cause'];
const WORDS = {
  created: 'created',
  destructor: 'destructor',
  resurrected: 'lives on',
  freed: 'freed',
  copied: 'copied',
  changed: 'changed',
  locked: 'locked',
  unlocked: 'unlocked',
  closed: 'closed',
};

/** The events of one statement of the user's, taken together. */
interface Row extends LifeEvent {
  gained: string[];
  lost: string[];
  /** How many holders came and went. */
  passing: number;
}

function rowOf(event: LifeEvent): Row {
  return { gained: [], lost: [], passing: 0, ...event };
}

function isSameStatement(row: Row, event: LifeEvent): boolean {
  const isStart = row.event === 'created' || row.event === 'count';
  const isSamePlace = row.file === event.file && row.line === event.line;
  return isStart && event.event === 'count' && isSamePlace && row.stack.at(-1)?.code === event.stack.at(-1)?.code;
}

function merged(events: LifeEvent[]): Row[] {
  const rows: Row[] = [];
  for (const event of events) {
    const row = rows.at(-1);
    if (row === undefined || row.file === null || !isSameStatement(row, event)) {
      rows.push(rowOf(event));
      continue;
    }
    const [gained, lost] = [row.gained.concat(event.gained ?? []), row.lost.concat(event.lost ?? [])];
    Object.assign(row, { gained: without(gained, lost), lost: without(lost, gained), to: event.to });
    if (row.event === 'count' && row.cause !== event.cause) row.cause = event.stack.at(-1)?.code ?? row.cause;
    row.passing += gained.length - row.gained.length;
  }
  return rows;
}

function hasEffect({ event, from, to, gained, lost }: Row): boolean {
  return event !== 'count' || from !== to || gained.length + lost.length > 0;
}

/** A library's file goes by its name alone. */
function placeText({ file, line, library }: Pick<Call, 'file' | 'line'> & { library?: boolean }): string {
  return `${library ? file.replace(/^.*\//, '') : file} line ${line}`;
}

function withoutNamespaces(text: string): string {
  return text.replace(/(?<![\w'"\\])(?:\w+\\)+(?=\w+(?:#\d|::))/g, '');
}

function holdersLine({ event, from, to, gained, lost, passing, bytes }: Row): Line {
  if (bytes !== undefined) return quiet(`the copy takes ${plural(bytes, 'byte')}`);
  const changes = [...gained.map((holder) => `+ ${holder}`), ...lost.map((holder) => `− ${holder}`)];
  if (changes.length === 0) {
    if (event === 'count' && from !== to) return quiet('a temporary');
    return passing > 0 ? quiet(`${formatCount(passing)} came and went`) : '';
  }
  const texts = changes.slice(0, MAX_NAMES).map((change) => shorten(withoutNamespaces(change), MAX_CODE));
  const fitting = texts.filter((_, index) => texts.slice(0, index + 1).join(', ').length <= MAX_CODE);
  const rest = changes.length - fitting.length;
  return [code(fitting.join(', ')), ...(rest > 0 ? [quiet(` and ${formatCount(rest)} more`)] : [])];
}

function cellsOf(row: Row, isFolded: boolean): Line[] {
  const { event, from, to, stack } = row;
  const innermost = stack.at(0);
  const call = isFolded ? innermost : stack.at(-1);
  const isStatement = row.cause === stack.at(-1)?.code;
  const what = event === 'count' ? `${formatCount(from!)} → ${formatCount(to!)}` : name(WORDS[event]);
  return [
    place(call === undefined ? '' : placeText(call)),
    what,
    holdersLine(row),
    isStatement ? code(shorten(call!.code, MAX_CODE_IN_TABLE)) : withoutNamespaces(row.cause),
  ];
}

function table(rows: Row[], most: number, isFolded: boolean): Block {
  const lines = (part: Row[]): Line[][] => part.map((row) => cellsOf(row, isFolded));
  if (rows.length <= most + 1) return { kind: 'table', columns: COLUMNS, rows: lines(rows) };
  const gap = { heading: quiet(`… ${formatCount(rows.length - most)} more`) };
  const shown = [...lines(rows.slice(0, most / 2)), gap, ...lines(rows.slice(-most / 2))];
  return { kind: 'table', columns: COLUMNS, rows: shown };
}

export function storyBlocks(events: LifeEvent[]): Block[] {
  const rows = merged(events);
  const isWhole = rows.length <= MAX_ROWS + 1 && events.every(({ stack }) => stack.length <= 1);
  const hasDetail = !isWhole || rows.some(({ passing }) => passing > 0);
  const summary = quiet(`${plural(events.length, 'event')}, each at its own line`);
  const detail: Block = { kind: 'details', summary, blocks: [table(events.map(rowOf), MAX_FOLDED_ROWS, true)] };
  return [
    table(rows.length > MAX_ROWS ? rows.filter(hasEffect) : rows, MAX_ROWS, false),
    ...(hasDetail ? [detail] : []),
  ];
}

function callLine(call: Call): Line {
  const owner = call.function === null ? [] : [quiet(' in '), withoutNamespaces(call.function)];
  return [placeText(call), ...owner, quiet(`: ${shorten(call.code, MAX_CODE)}`)];
}

/** The user's own calls, with each run of a library's as one line. */
function foldedCalls(stack: Call[]): Line[] {
  const runs: Call[][] = [];
  for (const call of stack) {
    if (call.library && runs.at(-1)?.[0].library) runs.at(-1)!.push(call);
    else runs.push([call]);
  }
  const lines = runs.map((run) =>
    run[0].library ? quiet(`… ${plural(run.length, 'library call')}`) : callLine(run[0]),
  );
  return lines.length <= MAX_CALLS + 1 ? lines : [...lines.slice(0, MAX_CALLS - 1), quiet('…'), lines.at(-1)!];
}

export function birthBlocks(stack: Call[]): Block[] {
  if (stack.length === 0) return [];
  if (stack.length === 1) return [paragraph('Created by ', code(stack[0].code), `, ${placeText(stack[0])}.`)];
  const lines = foldedCalls(stack);
  const whole: Block = { kind: 'log', lines: stack.map(callLine) };
  return [
    paragraph('Created in these calls, the innermost first:'),
    { kind: 'log', lines },
    ...(lines.length < stack.length || stack.some(({ library }) => library)
      ? [{ kind: 'details' as const, summary: quiet('The whole call stack'), blocks: [whole] }]
      : []),
  ];
}

export function holderBlocks(holders: string[]): Block[] {
  if (holders.length === 0) return [];
  const more = holders.length > MAX_NAMES ? ` and ${formatCount(holders.length - MAX_NAMES)} more` : '';
  return [paragraph('Held now by ', code(holders.slice(0, MAX_NAMES).map(withoutNamespaces).join(', ')), `${more}.`)];
}

/** `stack` is that of its last event. An end inside a library starts from the user's statement that led there. */
export function endingBlocks(chain: string[], stack: Call[]): Block[] {
  if (chain.length === 0) return [];
  const own = stack.length > 1 ? stack.slice(-1).map((call) => `${call.code}, ${placeText(call)}`) : [];
  // A long path of a library's file would push the rest of its link out of sight.
  const links = chain.map((link) => withoutNamespaces(link).replace(/, \S*\/(?=[^/\s]+ line \d+$)/, ', '));
  return [{ kind: 'chain', links: [...own.filter((link) => !chain.includes(link)), ...links] }];
}
