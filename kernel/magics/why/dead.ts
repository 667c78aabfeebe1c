// The answer for what has died: the chain of releases that ended it.
import { REMEMBERED_DEATHS } from '../../inspect/deaths/death-log.ts';
import { chainOf, type Death } from '../../inspect/deaths/death.ts';
import type { DeathRecord } from '../../inspect/history.ts';
import { formatCount, placeOf, plural } from '../../inspect/labels.ts';
import { streamLabel, type StreamStory } from '../../inspect/life/stream-log.ts';
import { tellStream } from '../../render/lives.ts';
import { type Block, code, name, paragraph, quiet, title } from '../../render/report.ts';
import { type Answer, birthBlock } from './living.ts';

const MAX_NAMESAKES = 4;

export function factsOfDead(target: string, chain: string[] = []): Answer['facts'] {
  return { target, alive: false, keepers: [], fix: null, chain };
}

/** PHP gives a freed object's handle to the next new one, so `#3` may have meant several. */
export function namesakes(history: DeathRecord, handle: number, generation: number): Block[] {
  const count = history.deathsOf(handle) - (generation <= history.deathsOf(handle) ? 1 : 0);
  if (count === 0) return [];
  const others = history.latest().filter((death) => death.handle === handle && death.generation !== generation);
  const rows = others
    .slice(0, MAX_NAMESAKES)
    .map((death) => [
      code(`%why #${handle}.${death.generation}`),
      name(death.label),
      quiet(
        `${death.birth ? `created ${placeOf(death.birth)}, ` : ''}freed${death.step ? ` ${placeOf(death.step)}` : ''}`,
      ),
    ]);
  return [
    paragraph(quiet(`PHP reuses handles: #${handle} also belonged to ${plural(count, 'other object')}.`)),
    { kind: 'table', rows },
  ];
}

function ruleBehind(death: Death, chain: string[]): string {
  if (death.trigger === 'end') {
    return (
      'At shutdown, PHP calls the destructors of what is still held in order of handle, ' +
      'and then frees it all at once.'
    );
  }
  return chain.includes('the cycle collector ran')
    ? 'Objects that hold each other never reach a count of 0. They wait for the collector, ' +
        'and the line that starts it need not concern them.'
    : 'An object is destroyed the moment its last holder lets go, and then lets go of all that it holds.';
}

export function explainDeath(death: Death, history: DeathRecord): Answer {
  const chain = chainOf(death);
  const blocks = [
    title(name(death.label), ' is dead', death.step ? `: it was freed at ${placeOf(death.step)}.` : '.'),
    ...(death.birth === null ? [] : [birthBlock(death.birth)]),
    { kind: 'chain' as const, links: chain },
    paragraph(quiet(ruleBehind(death, chain))),
    ...namesakes(history, death.handle, death.generation),
  ];
  return { blocks, facts: { ...factsOfDead(death.label, chain), created: death.birth && placeOf(death.birth) } };
}

export function explainForgotten(text: string): Answer {
  const reason = `How it died has been forgotten: dtor remembers the last ${formatCount(REMEMBERED_DEATHS)} deaths.`;
  return {
    blocks: [title(name(text), ' is dead.'), paragraph(reason)],
    facts: { ...factsOfDead(text), forgotten: true },
  };
}

export function explainFreedStream(story: StreamStory): Answer {
  const { blocks, facts } = tellStream(story);
  const [target, chain] = [streamLabel(story), chainOf(story.freed!)];
  const rule = paragraph(quiet('A stream that is still open is closed the moment its last holder lets go.'));
  return {
    blocks: [title(name(target), ' is closed and freed.'), ...blocks, { kind: 'chain', links: chain }, rule],
    facts: { ...factsOfDead(target, chain), ...facts },
  };
}

/** `last` is the latest death of the class that is on record. */
export function explainExtinct(className: string, last: Death | undefined, history: DeathRecord): Answer {
  const heading = title('No instance of ', name(className), ' is alive.');
  if (last === undefined) return { blocks: [heading], facts: { ...factsOfDead(className), count: 0 } };
  const { blocks, facts } = explainDeath(last, history);
  return {
    blocks: [heading, paragraph('The last was ', name(last.label), '.'), ...blocks.slice(1)],
    facts: { ...facts, count: 0 },
  };
}
