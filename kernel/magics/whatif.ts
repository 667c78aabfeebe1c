import { markSurvivors } from '../inspect/changes.ts';
import type { Box, Diagram } from '../inspect/diagram.ts';
import { classToCome, drawBefore } from '../inspect/endings/only.ts';
import { HeapIndex } from '../inspect/heap-index.ts';
import { labelOf, oneLine, plural, shorten } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { type ClassTarget, resolveClass } from '../inspect/targets/classes.ts';
import { findUncollectable } from '../inspect/uncollectable.ts';
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import { code } from '../render/report.ts';
import { type Magic, ONLY, UsageError } from './magic.ts';
import { describeDestroyed, recorderFor, showRehearsal } from './rehearsal.ts';

/** `stuck` are those of the objects that no collection would free. */
function describeStranded(labels: string[], stuck: Set<string>): string[] {
  const fates: [string[], string][] = [
    [labels.filter((label) => !stuck.has(label)), 'held in a cycle until the collector runs'],
    [
      labels.filter((label) => stuck.has(label)),
      "never collected, as PHP's collector cannot see one of the holds in the cycle",
    ],
  ];
  return fates
    .filter(([objects]) => objects.length > 0)
    .map(([objects, fate]) => `${firstOf(objects).join(', ')} would become garbage: unreachable, but ${fate}.`);
}

/** The index is as large as the heap, so it is not kept while the preview runs. */
function lookBefore(only: ClassTarget | null): {
  diagram: Diagram;
  before: Set<PhpObject>;
  drawn: Map<Box, PhpObject>;
} {
  const index = new HeapIndex();
  const diagram = drawBefore(index, only);
  const objects = diagram.boxes.filter(({ kind }) => kind === 'object');
  const drawn = new Map(objects.map((box) => [box, request.objects.byHandle[Number(box.id.slice(1))]!]));
  return { diagram, before: new Set(index.garbageObjects()), drawn };
}

export const whatif: Magic = {
  name: '%whatif',
  operands: 'CODE',
  summary: 'What this code would destroy, and in which order',
  description: 'It really runs the code, and then puts everything back, files included.',
  example: '$app = new stdClass;\n$app->db = new stdClass;\n%whatif unset($app)',
  options: { only: ONLY },
  draws: true,
  run({ operands: [source], options, line }, workspace) {
    const only = options.only === undefined ? null : classToCome(options.only as string);
    const { diagram, before, drawn } = lookBefore(only);
    let stranded: string[] = [];
    const stuck = new Set<string>();
    const recorder = recorderFor(only, { showsPiece: true });
    const rehearsal = workspace.preview({ code: source, line, recorder }, () => {
      // By now the code has declared or loaded the class, if it ever does.
      if (only !== null) resolveClass(options.only as string);
      if (request.phase !== 'running') return;
      const after = new HeapIndex();
      stranded = after
        .garbageObjects()
        .filter((object) => !before.has(object) && (only?.includes(object.cls) ?? true))
        .map((object) => labelOf(object));
      for (const { value } of findUncollectable(after).keys()) {
        if (value instanceof PhpObject) stuck.add(labelOf(value));
      }
      markSurvivors(drawn, after);
    });
    if (rehearsal.outcome.kind === 'parse') throw new UsageError(rehearsal.outcome.message);
    const garbage = stranded.length > 0 ? `leave ${plural(stranded.length, 'object')} as garbage, and ` : '';
    return showRehearsal(workspace, rehearsal, {
      conclude: (entries) => [
        code(shorten(oneLine(source), 200)),
        ` would ${garbage}destroy ${describeDestroyed(entries, only)}`,
      ],
      only,
      diagram,
      remarks: describeStranded(stranded, stuck),
      facts: { magic: '%whatif', garbage: stranded },
    });
  },
};
