import { markSurvivors } from '../inspect/changes.ts';
import { type Box, type Diagram, drawHeap } from '../inspect/diagram.ts';
import { FilmRecorder } from '../inspect/film/recorder.ts';
import { HeapIndex } from '../inspect/heap-index.ts';
import { labelOf, oneLine, shorten } from '../inspect/labels.ts';
import { request } from '../php/runtime/request.ts';
import type { PhpObject } from '../php/values/object.ts';
import { code, title } from '../render/report.ts';
import { type Magic, UsageError } from './magic.ts';
import { firstOf, showRehearsal } from './rehearsal.ts';

const NOTHING = 'No object would be destroyed.';

function describeStranded(labels: string[]): string {
  return (
    `${firstOf(labels).join(', ')} would become garbage: unreachable, ` +
    'but held in a cycle until the collector runs.'
  );
}

/** The index is as large as the heap, so it is not kept while the preview runs. */
function lookBefore(): { diagram: Diagram; before: Set<PhpObject>; drawn: Map<Box, PhpObject> } {
  const index = new HeapIndex();
  const diagram = drawHeap(index);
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
  draws: true,
  run({ operands: [source], line }, workspace) {
    const { diagram, before, drawn } = lookBefore();
    let stranded: string[] = [];
    const recorder = new FilmRecorder({ showsPiece: true });
    const rehearsal = workspace.preview({ code: source, line, recorder }, () => {
      if (request.phase !== 'running') return;
      const after = new HeapIndex();
      stranded = after
        .garbageObjects()
        .filter((object) => !before.has(object))
        .map((object) => labelOf(object));
      markSurvivors(drawn, after);
    });
    if (rehearsal.outcome.kind === 'parse') throw new UsageError(rehearsal.outcome.message);
    const { entries, limit } = rehearsal.recording;
    const survives = limit === null && entries.length > 0 && entries.every((entry) => entry.kind !== 'object');
    return showRehearsal(workspace, rehearsal, {
      heading: [title('What if: ', code(shorten(oneLine(source), 200)))],
      ifNothing: NOTHING,
      diagram,
      remarks: [...(survives ? [NOTHING] : []), ...(stranded.length > 0 ? [describeStranded(stranded)] : [])],
      facts: { magic: '%whatif', garbage: stranded },
    });
  },
};
