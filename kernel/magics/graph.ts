import { drawHeap } from '../inspect/diagram.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { HeapIndex, isTracked } from '../inspect/heap-index.ts';
import { labelOf } from '../inspect/labels.ts';
import { joinIntoTargets, resolveTargets } from '../inspect/target.ts';
import { isString } from '../php/values/strings.ts';
import { type Counted, deref, Ref } from '../php/values/value.ts';
import { toDot } from '../render/dot.ts';
import { toMermaid } from '../render/mermaid.ts';
import { picture } from '../render/report.ts';
import { type Magic, UsageError } from './magic.ts';

function countedTarget(text: string): Counted[] {
  const found = resolveTargets(text);
  const counted = found.flatMap((slot) => (slot instanceof Ref ? [slot, slot.value] : [slot])).filter(isTracked);
  if (counted.length > 0) return counted;
  const [slot] = found;
  const what = isString(slot) ? 'interned, and has no count' : 'not on the heap';
  throw new UsageError(`${text} is ${labelOf(deref(slot))}, which is ${what}`);
}

export const graph: Magic = {
  name: '%graph',
  operands: '[TARGET...]',
  summary: 'The heap as a picture',
  description: 'Each solid arrow into a box is one unit of its count. With targets, it draws them and what they hold.',
  example: '$a = new stdClass;\n$a->self = $a;\n%graph',
  options: {
    depth: { value: 'N', help: 'Follow at most this many arrows' },
    holders: { help: 'Draw all that leads to the targets, in place of what they hold' },
    format: { value: ['dot', 'mermaid'], help: 'Give source text for Graphviz or Mermaid, in place of the picture' },
  },
  draws: true,
  run({ operands, options }, workspace) {
    if (options.depth !== undefined && !/^\d+$/.test(String(options.depth))) {
      throw new UsageError('--depth needs a whole number');
    }
    if (options.holders && operands.length === 0) throw new UsageError('--holders needs a TARGET');
    const values = new Set(joinIntoTargets(operands).flatMap(countedTarget));
    const index = new HeapIndex((string) => values.has(string));
    const targets = [...values].flatMap((value) => index.find(value) ?? []);
    const diagram = drawHeap(index, {
      targets,
      depth: Number(options.depth ?? Infinity),
      holders: options.holders === true,
    });
    const source = options.format === 'dot' ? toDot(diagram) : options.format === 'mermaid' ? toMermaid(diagram) : null;
    const block =
      source === null ? picture(diagram, { decorative: false }) : { kind: 'preformatted' as const, text: source };
    workspace.show([block], { magic: '%graph', ...graphFacts(diagram) });
  },
};
