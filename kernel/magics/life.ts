import { formatCount, oneLine, plural } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { Biographer } from '../inspect/life/biographer.ts';
import { HolderSearch } from '../inspect/life/holder-search.ts';
import { findAlive, findSubject } from '../inspect/life/subject.ts';
import { birthBlocks, endingBlocks, holderBlocks, storyBlocks } from '../render/life.ts';
import { name, paragraph, quiet, title, warning } from '../render/report.ts';
import type { Magic } from './magic.ts';
import { nameCells, whyNotReplayed } from './reruns.ts';

function limitsOf({ gaps, busyCells }: Biographer, omitted: number): string[] {
  const netOnly = 'so only the net change is told there';
  return [
    ...firstOf(gaps.map((moment) => `${whyNotReplayed(moment)} and cannot be run again, ${netOnly}.`)),
    ...(busyCells.size > 0
      ? [`its count changed too often to follow in ${nameCells([...busyCells])}, ${netOnly}.`]
      : []),
    ...(omitted > 0 ? [`${plural(omitted, 'event')} from the middle of its life are left out.`] : []),
  ];
}

export const life: Magic = {
  name: '%life',
  operands: 'TARGET',
  summary: 'Its whole story: its birth, each holder gained and lost, its end',
  description:
    'It replays the cells, with no output or effects, and watches. Name an object as for %why, or by its class.',
  example: '$db = new stdClass;\n$app = new stdClass;\n$app->db = $db;\nunset($db, $app);\n%life $db',
  run({ operands: [text] }, workspace) {
    const subject = findSubject(text, workspace);
    const biographer = new Biographer(subject, workspace);
    workspace.revisit(biographer);
    const hasEnded = workspace.hasEnded === true || subject.requestNumber < workspace.requestNumber;
    const value = hasEnded ? null : findAlive(subject, workspace.history);
    const holders = value === null ? [] : new HolderSearch().find(value, value.rc).names;
    const target = biographer.label ?? oneLine(text);
    const { events, omitted } = biographer.events;
    const stack = biographer.birthStack;
    const chain = value === null ? biographer.chain : [];
    const limits = limitsOf(biographer, omitted);
    const remarks = [
      ...(biographer.isCopy ? ['It is a copy, which a write to a shared array made.'] : []),
      ...(subject.choice ? [subject.choice] : []),
      ...(hasEnded ? ['Its request has ended.'] : []),
    ];
    const state = value === null ? ': dead' : `: alive, refcount ${formatCount(value.rc)}`;
    workspace.show(
      [
        title('The life of ', name(target), state),
        ...remarks.map((remark) => paragraph(quiet(remark))),
        ...birthBlocks(stack),
        ...storyBlocks(events),
        ...holderBlocks(holders),
        ...endingBlocks(chain, events.at(-1)?.stack ?? []),
        ...limits.map((limit) => paragraph(warning(`dtor's limit: ${limit}`))),
      ],
      {
        magic: '%life',
        target,
        alive: value !== null,
        created: { stack, isCopy: biographer.isCopy },
        events,
        omitted,
        holders,
        chain,
        limits,
      },
    );
  },
};
