import type { Diagram } from '../inspect/diagram.ts';
import { garbageCycles } from '../inspect/endings/garbage.ts';
import { drawBefore } from '../inspect/endings/only.ts';
import { HeapIndex } from '../inspect/heap-index.ts';
import { formatCount, labelOf, plural } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { type ClassTarget, resolveClass } from '../inspect/targets/classes.ts';
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import type { Counted } from '../php/values/value.ts';
import { name, paragraph } from '../render/report.ts';
import { type Magic, ONLY } from './magic.ts';
import { describeDestroyed, type Framing, recorderFor, showRehearsal } from './rehearsal.ts';

/** The index is as large as the heap, so it is not kept while the preview runs. */
function lookBefore(only: ClassTarget | null): { cycles: string[][]; garbage: Counted[]; diagram: Diagram } {
  const index = new HeapIndex();
  const isWanted = (member: Counted): boolean =>
    only === null || (member instanceof PhpObject && only.includes(member.cls));
  const cycles = garbageCycles(index).filter((members) => members.some(isWanted));
  return {
    cycles: cycles.map((members) => members.map((member) => labelOf(member))),
    garbage: cycles[0] ?? [],
    diagram: drawBefore(index, only),
  };
}

function describeCycles(count: number, only: ClassTarget | null, isPast: boolean): string {
  const which = only === null ? '' : ` with ${only.name} objects`;
  const verb = count > 1 ? (isPast ? 'were' : 'are') : isPast ? 'was' : 'is';
  return count === 0 ? `No cycle${which} ${verb} garbage` : `There ${verb} ${plural(count, 'garbage cycle')}${which}`;
}

function describeBuffer(): string {
  const { count, threshold, enabled } = request.roots;
  const when = enabled
    ? `runs by itself when that reaches ${formatCount(threshold)}`
    : 'is disabled, so it runs only when it is called';
  return (
    'The root buffer lists what lost a holder and survived. ' +
    `It has ${plural(count, 'suspect')}; the collector ${when}.`
  );
}

export const gc: Magic = {
  name: '%gc',
  summary: 'Which cycles are garbage, and what a collection would do',
  description: 'It really runs the collector, and then puts everything back.',
  example: '$a = new stdClass;\n$a->self = $a;\nunset($a);\n%gc',
  options: { only: ONLY, commit: { help: 'Really collect, as gc_collect_cycles() does' } },
  draws: true,
  run({ options, line }, workspace) {
    const only = options.only === undefined ? null : resolveClass(options.only as string);
    const { cycles, garbage, diagram } = lookBefore(only);
    const { count: roots, threshold, enabled } = request.roots;
    const listed = firstOf(
      cycles.slice(0, 100).map((members) => firstOf(members).join(' ⇄ ')),
      cycles.length,
    );
    const framing: Framing = {
      conclude: (entries) => [
        `${describeCycles(cycles.length, only, options.commit === true)}, and `,
        `${options.commit ? 'the collection destroyed' : 'a collection would destroy'} `,
        describeDestroyed(entries, only),
      ],
      preamble: listed.map((text) => paragraph(name(text))),
      only,
      diagram,
      remarks: [describeBuffer()],
      facts: { magic: '%gc', cycles, roots, threshold, enabled },
    };
    const plan = { code: '\\gc_collect_cycles();', line, recorder: recorderFor(only, { showsPiece: false, garbage }) };
    const rehearsal = options.commit ? workspace.commit(plan) : workspace.preview(plan);
    const shown = showRehearsal(workspace, rehearsal, framing);
    return options.commit ? rehearsal.outcome : shown;
  },
};
