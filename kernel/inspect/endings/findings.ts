// What is wrong with the way in which a script's objects end.
import { PhpObject } from '../../php/values/object.ts';
import type { Finding } from '../facts/run.ts';
import type { HeapIndex } from '../heap-index.ts';
import { birthOf, formatCount, labelOf, placeOf, plural } from '../labels.ts';
import { firstOf } from '../lists.ts';
import { findUncollectable } from '../uncollectable.ts';
import { NEVER_INITIALIZED, type Recording } from '../recording.ts';
import { garbageCycles } from './garbage.ts';
import type { Collected } from './script-recording.ts';

export function lateUsesIn({ lateUses }: Recording): Finding[] {
  return lateUses.map(({ object, message }) => ({ kind: 'late-use', object, message }));
}

/** A lazy object that was never initialized has nothing to clean up. */
export function skippedDestructors(undestructed: Map<string, string[]>): Finding[] {
  return [...undestructed]
    .filter(([reason]) => reason !== NEVER_INITIALIZED)
    .flatMap(([reason, objects]) =>
      objects.map((object) => ({
        kind: 'skipped-destructor' as const,
        object,
        message: `The destructor never runs for ${object}: ${reason}.`,
      })),
    );
}

export function garbageIn(index: HeapIndex): Finding[] {
  const stuck = findUncollectable(index);
  return garbageCycles(index).map((members) => {
    const labels = firstOf(
      members.slice(0, 100).map((member) => labelOf(member)),
      members.length,
    );
    const birth = members[0] instanceof PhpObject ? birthOf(members[0]) : null;
    const holds = members.length === 1 ? `${labels[0]} holds itself` : `${labels.join(' ⇄ ')} hold each other`;
    const made = birth === null ? '' : ` (made in ${placeOf(birth)})`;
    const who = stuck.has(index.find(members[0])!) ? 'not even' : 'only';
    const message = `${holds}${made}, and ${who} the collector can free that.`;
    return { kind: 'garbage-cycle', object: labels[0], message };
  });
}

/** Without this, a script would pass or fail by whether the collector happened to have just run. */
export function collectedGarbage(collected: Collected | null): Finding[] {
  if (collected === null) return [];
  const counts = [...collected.counts].sort((one, other) => other[1] - one[1]);
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  const sorts = firstOf(counts.map(([name, count]) => `${formatCount(count)} ${name}`)).join(', ');
  const message = `Cycles kept ${plural(total, 'object')} until the collector ran by itself: ${sorts}.`;
  return [{ kind: 'garbage-cycle', object: collected.first, message }];
}
