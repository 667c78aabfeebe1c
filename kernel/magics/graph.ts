import { type Diagram, drawHeap } from '../inspect/diagram.ts';
import { drawAlone } from '../inspect/endings/only.ts';
import { groupSurvivors } from '../inspect/endings/survivors.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { edgesFrom, edgesTo, HeapIndex, isTracked, type Node } from '../inspect/heap-index.ts';
import { formatCount, labelOf, oneLine, plural, shorten } from '../inspect/labels.ts';
import type { Scope } from '../inspect/selection.ts';
import { joinIntoTargets, resolveTargets } from '../inspect/target.ts';
import { type ClassTarget, resolveClass } from '../inspect/targets/classes.ts';
import { PhpObject } from '../php/values/object.ts';
import { isString } from '../php/values/strings.ts';
import { type Counted, deref, Ref } from '../php/values/value.ts';
import { toDot } from '../render/dot.ts';
import { survivorTable } from '../render/findings.ts';
import { toMermaid } from '../render/mermaid.ts';
import { type Block, code, picture, type Span, title } from '../render/report.ts';
import { type Magic, ONLY, UsageError } from './magic.ts';

function countedTarget(text: string): Counted[] {
  const found = resolveTargets(text);
  const counted = found.flatMap((slot) => (slot instanceof Ref ? [slot, slot.value] : [slot])).filter(isTracked);
  if (counted.length > 0) return counted;
  const [slot] = found;
  const what = isString(slot) ? 'interned, and has no count' : 'not on the heap';
  throw new UsageError(`${text} is ${labelOf(deref(slot))}, which is ${what}`);
}

/** The objects in scope, in order of handle. A target is among them. */
function objectsIn(index: HeapIndex, { targets, holders, depth }: Scope, only: ClassTarget | null): Node[] {
  const depths = new Map(targets.map((node) => [node, 0]));
  for (const [node, at] of depths) {
    const next = node.value instanceof Ref ? at : at + 1;
    if (next > depth) continue;
    for (const { from, to } of holders ? edgesTo(node) : edgesFrom(node)) {
      if (!depths.has(holders ? from : to)) depths.set(holders ? from : to, next);
    }
  }
  const handleOf = ({ value }: Node): number => (value as PhpObject).handle;
  return (targets.length > 0 ? [...depths.keys()] : index.nodes)
    .filter(({ value }) => value instanceof PhpObject && (only?.includes(value.cls) ?? true))
    .sort((one, other) => handleOf(one) - handleOf(other));
}

function conclude(objects: Node[], operands: string[], { holders, depth }: Scope, only: ClassTarget | null): Span[] {
  const noun = only === null ? 'object' : `${only.name} object`;
  const garbage = objects.filter((node) => node.garbage).length;
  const count = objects.length === 0 ? `no ${noun}` : plural(objects.length, noun);
  const ending = garbage === 0 ? '.' : `, ${formatCount(garbage)} of which no root reaches.`;
  if (operands.length === 0) return [`The heap has ${count}${ending}`];
  const reach = depth === Infinity ? '' : ` within ${plural(depth, 'arrow')}`;
  const targets = code(shorten(oneLine(operands.join(' ')), 200));
  return [
    targets,
    `, with ${holders ? 'all that leads there' : 'all that it holds'}${reach}, comes to ${count}${ending}`,
  ];
}

function sourceOf(diagram: Diagram, format: string): Block {
  return { kind: 'preformatted', text: format === 'dot' ? toDot(diagram) : toMermaid(diagram) };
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
    only: ONLY,
    format: { value: ['dot', 'mermaid'], help: 'Give source text for Graphviz or Mermaid, in place of the picture' },
  },
  draws: true,
  run({ operands, options }, workspace) {
    if (options.depth !== undefined && !/^\d+$/.test(String(options.depth))) {
      throw new UsageError('--depth needs a whole number');
    }
    if (options.holders && operands.length === 0) throw new UsageError('--holders needs a TARGET');
    const only = options.only === undefined ? null : resolveClass(options.only as string);
    const values = new Set(joinIntoTargets(operands).flatMap(countedTarget));
    const index = new HeapIndex((string) => values.has(string));
    const targets = [...values].flatMap((value) => index.find(value) ?? []);
    const scope = { targets, depth: Number(options.depth ?? Infinity), holders: options.holders === true };
    const objects = objectsIn(index, scope, only);
    const diagram = only === null ? drawHeap(index, scope) : drawAlone(index, objects, only);
    const blocks = [title(...conclude(objects, operands, scope, only))];
    if (diagram.boxes.length > 0) blocks.push(picture(diagram, { decorative: false }));
    if (only !== null && objects.length > 0) {
      blocks.push(survivorTable(groupSurvivors(index, objects), 'What keeps them'));
    }
    const facts = { magic: '%graph' as const, ...graphFacts(diagram) };
    workspace.show(options.format === undefined ? blocks : [sourceOf(diagram, options.format as string)], facts);
  },
};
