// What %why says of an array's copies, and of a stream's lock and end.
import { chainOf, describeStep } from '../inspect/deaths/death.ts';
import type { FactsOf } from '../inspect/facts.ts';
import { placeOf, plural, statementOf } from '../inspect/labels.ts';
import type { CopyLog } from '../inspect/life/copy-log.ts';
import { holdsLock, type StreamStory } from '../inspect/life/stream-log.ts';
import type { Step } from '../php/runtime/frames/code.ts';
import type { PhpArray } from '../php/values/array.ts';
import { type Block, code, paragraph, type Span } from './report.ts';

const MOST_COPIES = 100;

export interface Told {
  blocks: Block[];
  facts: Partial<FactsOf<'%why'>>;
}

function spansOf(step: Step): Span[] {
  return [code(statementOf(step)), `, ${placeOf(step)}`];
}

export function tellCopies(array: PhpArray, log: CopyLog): Told {
  const origin = log.originOf(array);
  const writes = log.writesTo(array).filter((step) => step !== null);
  const times = `${log.hasForgotten ? 'at least ' : ''}${plural(writes.length, 'time')}`;
  const blocks = [
    ...(origin === null
      ? []
      : [paragraph('It is a copy: ', ...spansOf(origin), ', wrote to an array that was shared.')]),
    ...(writes.length === 0
      ? []
      : [paragraph(`It has been copied ${times}, last by `, ...spansOf(writes.at(-1)!), '.')]),
  ];
  const copies = writes.slice(-MOST_COPIES).map(describeStep);
  return { blocks, facts: { copiedBy: origin && describeStep(origin), copies } };
}

function tellLock(story: StreamStory): Told {
  const { locked, unlocked, closed } = story;
  if (locked === null) return { blocks: [], facts: { lock: 'never' } };
  const taken = ['Locked by ', ...spansOf(locked)];
  if (!holdsLock(story)) {
    return {
      blocks: [paragraph(...taken, ', and unlocked by ', ...spansOf(unlocked!), '.')],
      facts: { lock: 'unlocked' },
    };
  }
  const [end, lock] =
    closed === null
      ? (['The lock lasts until the stream is closed.', 'held'] as const)
      : (['Closing the stream released the lock.', 'closed'] as const);
  return { blocks: [paragraph(...taken, `. ${end}`)], facts: { lock } };
}

export function tellStream(story: StreamStory): Told {
  const { opened, closed } = story;
  const lock = tellLock(story);
  const call = closed?.release === null ? closed.step : null;
  const blocks = [
    ...(opened === null ? [] : [paragraph('Opened by ', ...spansOf(opened), '.')]),
    ...lock.blocks,
    ...(call === null ? [] : [paragraph('Closed by ', ...spansOf(call), '.')]),
  ];
  const closedBy = closed && (closed.release === null ? [describeStep(closed.step)] : chainOf(closed.release));
  return { blocks, facts: { ...lock.facts, closedBy, created: opened && placeOf(opened) } };
}
