import { findCycles } from '../inspect/cycles.ts';
import { type Diagram, drawHeap } from '../inspect/diagram.ts';
import { FilmRecorder } from '../inspect/film/recorder.ts';
import { HeapIndex } from '../inspect/heap-index.ts';
import { formatCount, labelOf, plural } from '../inspect/labels.ts';
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import type { Counted } from '../php/values/value.ts';
import { name, paragraph, title } from '../render/report.ts';
import type { Magic } from './magic.ts';
import { firstOf, type Framing, showRehearsal } from './rehearsal.ts';

/** The members of each cycle that is garbage: its objects, if it has any. */
function garbageCycles(index: HeapIndex): string[][] {
  const numbers = findCycles(index);
  const cycles = new Map<number, Counted[]>();
  for (const { id, garbage, value } of index.nodes) {
    if (!garbage || numbers[id] === 0) continue;
    if (!cycles.has(numbers[id])) cycles.set(numbers[id], []);
    cycles.get(numbers[id])!.push(value!);
  }
  return [...cycles.values()].map((members) => {
    const objects = members.filter((value) => value instanceof PhpObject);
    return (objects.length > 0 ? objects : members).map((value) => labelOf(value));
  });
}

/** The index is as large as the heap, so it is not kept while the preview runs. */
function lookBefore(): { cycles: string[][]; diagram: Diagram } {
  const index = new HeapIndex();
  return { cycles: garbageCycles(index), diagram: drawHeap(index) };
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
  options: { commit: { help: 'Really collect, as gc_collect_cycles() does' } },
  draws: true,
  run({ options, line }, workspace) {
    const { cycles, diagram } = lookBefore();
    const { count: roots, threshold, enabled } = request.roots;
    const listed = firstOf(
      cycles.slice(0, 100).map((members) => firstOf(members).join(' ⇄ ')),
      cycles.length,
    );
    const framing: Framing = {
      heading: [
        title(
          cycles.length === 0
            ? 'No cycle is garbage'
            : `${plural(cycles.length, 'garbage cycle')}${options.commit ? ', collected' : ''}`,
        ),
        ...listed.map((text) => paragraph(name(text))),
      ],
      ifNothing: 'A collection destroys no object.',
      diagram,
      remarks: [describeBuffer()],
      facts: { magic: '%gc', cycles, roots, threshold, enabled },
    };
    const plan = { code: '\\gc_collect_cycles();', line, recorder: new FilmRecorder({ showsPiece: false }) };
    const rehearsal = options.commit ? workspace.commit(plan) : workspace.preview(plan);
    const shown = showRehearsal(workspace, rehearsal, framing);
    return options.commit ? rehearsal.outcome : shown;
  },
};
