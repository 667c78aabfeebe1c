// What a statement has done, in a sentence. It compares the pictures from its start and from its end.
import type { Step } from '../../php/runtime/frames/code.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import type { FilmBox } from '../facts/film.ts';
import { callName, statementOf } from '../labels.ts';
import { listed } from './narration.ts';

const MOST_CLAUSES = 3;
const OUTPUT = { printed: 'there is new output', buffered: 'its output waits in a buffer' };

export interface DoneStatement {
  frame: UserFrame;
  step: Step;
  /** What happened while it was `suspended` is not its doing. */
  is: 'statement' | 'turn' | 'suspended';
  output: keyof typeof OUTPUT | null;
  before: Map<string, FilmBox>;
  after: FilmBox[];
  /** Ids of boxes. */
  born: Set<string>;
  freed: Set<string>;
}

/** The names of the rows that hold a box, each under a key that lasts from step to step. */
type Holders = Map<string, string>;

function namesOnlyIn(these?: Holders, those?: Holders): string[] {
  return [...(these ?? [])].flatMap(([key, name]) => (those?.has(key) ? [] : [name]));
}

function nameOf({ kind, label }: FilmBox): string {
  return kind === 'array' ? 'the array' : kind === 'reference' ? 'the & reference' : label;
}

function holding(names: string[], adverb = ''): string {
  return `${listed(names)} ${adverb}${names.length > 1 ? 'hold' : 'holds'}`;
}

function describeBirth(box: FilmBox, holders: string[]): string[] {
  if (holders.length === 0) return box.kind === 'object' ? [`${box.label} is created`] : [];
  return [
    `${holding(holders)} ${box.kind === 'object' ? `the new ${box.label}` : nameOf(box).replace(/^the/, 'a new')}`,
  ];
}

function describeHolding(box: FilmBox, old: FilmBox, gained: string[], lost: string[]): string[] {
  const name = nameOf(box);
  const count = old.refcount === box.refcount ? null : `goes from ${old.refcount} to ${box.refcount}`;
  const isGarbage = box.garbage === true && !old.garbage;
  const ending = isGarbage ? ', and it is garbage: only a cycle keeps it' : '';
  const outcome = (count === null ? '' : `, so its count ${count}`) + ending;
  const replaced = lost.length > 0 ? ` in place of ${listed(lost)}` : '';
  if (gained.length > 0) return [`${holding(gained, 'now ')} ${name}${replaced}${outcome}`];
  if (lost.length > 0) return [`${holding(lost, 'no longer ')} ${name}${outcome}`];
  if (count !== null) return [`the count of ${name} ${count}${ending}`];
  return isGarbage ? [`${name} is garbage`] : [];
}

class Effects {
  private readonly statement: DoneStatement;

  constructor(statement: DoneStatement) {
    this.statement = statement;
  }

  /** First to counts and holders, then to plain values. */
  clauses(): string[] {
    const { before, after, freed, output } = this.statement;
    const ended = [...freed].map((id) => before.get(id)!).filter(({ kind }) => kind === 'object');
    const names = ended.map(({ label }) => label);
    return [
      ...this.holdings(),
      ...(names.length > 0 ? [`${listed(names)} ${names.length > 1 ? 'are' : 'is'} gone`] : []),
      ...after.flatMap((box) => this.plainValues(box)),
      ...(output === null ? [] : [OUTPUT[output]]),
    ];
  }

  private holdings(): string[] {
    const { before, after, born } = this.statement;
    const [had, has] = [this.holdersIn(before.values()), this.holdersIn(after)];
    const isNew = ({ id, change }: FilmBox): boolean => !before.has(id) && (change === 'new' || born.has(id));
    // What only new values hold comes last.
    const outer = new Set(after.flatMap((box) => (isNew(box) ? [] : box.rows.map(({ arrow }) => arrow?.to))));
    const boxes = after.toSorted((a, b) => Number(outer.has(b.id)) - Number(outer.has(a.id)));
    return boxes.flatMap((box) => {
      const [old, was, is] = [before.get(box.id), had.get(box.id), has.get(box.id)];
      // A holder that has only entered or left the picture has not changed.
      const isMoved = old?.refcount !== box.refcount || was?.size === is?.size;
      const [gained, lost] = isMoved || !old ? [namesOnlyIn(is, was), namesOnlyIn(was, is)] : [[], []];
      if (old !== undefined) return describeHolding(box, old, gained, lost);
      return isNew(box) ? describeBirth(box, gained) : [];
    });
  }

  private plainValues(box: FilmBox): string[] {
    const old = this.statement.before.get(box.id);
    if (old === undefined && box.label !== callName(this.statement.frame)) return [];
    return box.rows
      .filter(({ label, value }) => value && !old?.rows.some((row) => row.label === label && row.value === value))
      .map(({ label, value }) => `${this.slotName(box, label)} is ${value}`);
  }

  private holdersIn(boxes: Iterable<FilmBox>): Map<string, Holders> {
    const holders = new Map<string, Holders>();
    for (const box of boxes) {
      for (const { label, arrow } of box.rows) {
        if (arrow === undefined || arrow.weak) continue;
        if (!holders.has(arrow.to)) holders.set(arrow.to, new Map());
        holders.get(arrow.to)!.set(`${box.id} ${label}`, this.slotName(box, label));
      }
    }
    return holders;
  }

  private slotName({ kind, label }: FilmBox, row: string): string {
    if (kind === 'reference') return 'a & reference';
    if (kind === 'array') return `element ${row}`;
    if (kind !== 'roots') return /^\w+$/.test(row) ? `${label}->${row}` : `${label}'s ${row}`;
    return label === callName(this.statement.frame) || !/[)}]$/.test(label) ? row : `${label}'s ${row}`;
  }
}

export function describeStatement(statement: DoneStatement): string {
  const { frame, step, is } = statement;
  const code = statementOf(step);
  if (is === 'suspended') return `${callName(frame)} has gone on from where it waited, in ${code}.`;
  const clauses = new Effects(statement).clauses();
  const effects = clauses.slice(0, MOST_CLAUSES).join('; ') + (clauses.length > MOST_CLAUSES ? '; and more' : '');
  if (is === 'turn') return `The loop comes round${effects && `: ${effects}`}.`;
  if (/^(?:while|do|for|foreach)\b/i.test(code)) return `The loop starts${effects && `: ${effects}`}.`;
  if (effects !== '') return `${code}: ${effects}.`;
  return /^(?:if|switch)\b/i.test(code) ? `The condition is tested: ${code}` : `${code} has run.`;
}
