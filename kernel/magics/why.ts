import { freedByCounting, MAX_CUT, minimumCut } from '../inspect/cut.ts';
import { REMEMBERED_DEATHS } from '../inspect/deaths/death-log.ts';
import { chainOf, Death } from '../inspect/deaths/death.ts';
import { drawHeap } from '../inspect/diagram.ts';
import type { FactsOf } from '../inspect/facts.ts';
import { findDeath, findFormerStream, type Finding } from '../inspect/deaths/find-death.ts';
import { type Edge, edgesTo, HeapIndex, isTracked, type Node } from '../inspect/heap-index.ts';
import type { DeathRecord, History } from '../inspect/history.ts';
import { describeHolder, holderPath, shortestChain } from '../inspect/holders.ts';
import { birthOf, formatCount, labelOf, placeOf, plural, statementOf } from '../inspect/labels.ts';
import { streamLabel, type StreamStory } from '../inspect/life/stream-log.ts';
import { PathNamer } from '../inspect/paths.ts';
import { describeSize, sizeOf } from '../inspect/size.ts';
import { valueAt, resolveTarget } from '../inspect/target.ts';
import { HANDLE } from '../inspect/targets/syntax.ts';
import type { Step } from '../php/runtime/frames/code.ts';
import { request } from '../php/runtime/request.ts';
import { PhpArray } from '../php/values/array.ts';
import { PhpObject } from '../php/values/object.ts';
import { Resource } from '../php/values/resource.ts';
import { CountedString, isInterned } from '../php/values/strings.ts';
import { type Counted, deref, Ref } from '../php/values/value.ts';
import { holderTable } from '../render/holders.ts';
import { tellCopies, tellStream, type Told } from '../render/lives.ts';
import { type Block, code, name, paragraph, picture, quiet, title } from '../render/report.ts';
import { type Magic, UsageError } from './magic.ts';
import { remarkOn, whyUncounted } from './refcount.ts';

const MAX_CHAIN = 12;
const MAX_NAMESAKES = 4;

interface Answer {
  blocks: Block[];
  facts: FactsOf<'%why'>;
}

function birthBlocks(birth: Step | null): Block[] {
  return birth === null ? [] : [paragraph('Created by ', code(statementOf(birth)), `, ${placeOf(birth)}.`)];
}

/** PHP gives a freed object's handle to the next new one, so `#3` may have meant several. */
function namesakes(history: DeathRecord, handle: number, generation: number): Block[] {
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

function explainDeath(death: Death, history: DeathRecord): Answer {
  const chain = chainOf(death);
  const blocks = [
    title(name(death.label), ' is dead'),
    ...birthBlocks(death.birth),
    { kind: 'chain' as const, links: chain },
    paragraph(quiet(ruleBehind(death, chain))),
    ...namesakes(history, death.handle, death.generation),
  ];
  return { blocks, facts: { target: death.label, alive: false, chain, created: death.birth && placeOf(death.birth) } };
}

function explainForgotten(text: string): Answer {
  const reason = `How it died has been forgotten: dtor remembers the last ${formatCount(REMEMBERED_DEATHS)} deaths.`;
  return {
    blocks: [title(name(text), ' is dead'), paragraph(reason)],
    facts: { target: text, alive: false, chain: [], forgotten: true },
  };
}

function remedy(index: HeapIndex, node: Node, paths: PathNamer): { blocks: Block[]; cut: Edge[] | null } {
  if (node.garbage) {
    const text =
      'No root reaches it, but a cycle keeps its count above 0. It waits for the collector: ' +
      '%gc shows what that would do.';
    return { blocks: [holderTable(index, edgesTo(node), paths), paragraph(text)], cut: [] };
  }
  const cut = minimumCut(index, node);
  if (cut === null) {
    return {
      blocks: [paragraph(`More than ${MAX_CUT} separate paths lead to it:`), holderTable(index, edgesTo(node), paths)],
      cut,
    };
  }
  const blocks = [
    paragraph(
      cut.length === 1
        ? 'To free it, cut this one edge:'
        : `To free it, cut these ${cut.length} edges; no fewer will do:`,
    ),
    { kind: 'table' as const, rows: cut.map((edge) => [code(holderPath(edge, paths)), quiet(describeHolder(edge))]) },
  ];
  if (cut.some(({ kind }) => kind === 'constant')) {
    blocks.push(paragraph('PHP cannot unset a constant, so it lasts until the request ends.'));
  }
  if (!freedByCounting(index, node, cut)) {
    blocks.push(paragraph('A cycle would still hold it then, so it would wait for the collector.'));
  }
  return { blocks, cut };
}

function tellPast(value: Counted, { copies, streams }: History): Told {
  if (value instanceof PhpArray) return tellCopies(value, copies);
  if (value instanceof CountedString) return { blocks: [paragraph(quiet(remarkOn(value)!))], facts: {} };
  const story = value instanceof Resource ? streams.find(value.id) : undefined;
  return story === undefined ? { blocks: [], facts: {} } : tellStream(story);
}

function explainStream(story: StreamStory, history: History): Answer {
  if (story.freed === null) return explainLife(request.resources.get(story.id)!, history, false);
  const { blocks, facts } = tellStream(story);
  const [target, chain] = [streamLabel(story), chainOf(story.freed)];
  const rule = paragraph(quiet('A stream that is still open is closed the moment its last holder lets go.'));
  return {
    blocks: [title(name(target), ' is closed and freed'), ...blocks, { kind: 'chain', links: chain }, rule],
    facts: { target, alive: false, chain, ...facts },
  };
}

/** A value that was named by its handle may not be the one that was meant. */
function explainLife(value: Counted, history: History, isByHandle: boolean): Answer {
  const index = new HeapIndex((string) => string === value);
  const node = index.find(value)!;
  const paths = new PathNamer(index.nodes.length);
  const edges = node.garbage ? [] : shortestChain(node).filter((edge) => !(edge.to.value instanceof Ref));
  const kept = edges.length > MAX_CHAIN ? [...edges.slice(0, MAX_CHAIN - 2), ...edges.slice(-2)] : edges;
  const chain = kept.map((edge) => `${paths.ofEdge(edge)} holds ${labelOf(edge.to.value)}`);
  const birth = value instanceof PhpObject ? birthOf(value) : null;
  const { blocks: advice, cut } = remedy(index, node, paths);
  const past = tellPast(value, history);
  const words = [
    title(
      name(labelOf(value)),
      node.garbage ? ' is garbage' : ' is alive',
      `, refcount ${formatCount(value.rc)}`,
      quiet(`, ${describeSize(value)}`),
    ),
    ...birthBlocks(birth),
    ...past.blocks,
    ...(node.garbage ? [] : [paragraph('It is reached through ', code(paths.ofNode(node)), '.')]),
    ...advice,
    ...(value instanceof PhpObject && isByHandle
      ? namesakes(history, value.handle, history.deathsOf(value.handle) + 1)
      : []),
  ];
  const diagram = drawHeap(index, { targets: [node], depth: Infinity, holders: true, cut: cut ?? [] });
  const cutPaths = cut?.map((edge) => holderPath(edge, paths)) ?? null;
  const facts = {
    target: labelOf(value),
    alive: true,
    garbage: node.garbage,
    chain,
    cut: cutPaths,
    created: birth && placeOf(birth),
    ...sizeOf(value),
    ...past.facts,
  };
  return { blocks: [...words, picture(diagram)], facts };
}

function explainFinding(text: string, { found, record }: Finding, history: History): Answer {
  if (isInterned(found)) return explainForgotten(text);
  return found instanceof Death ? explainDeath(found, record) : explainLife(found, history, isHandle(text));
}

function isHandle(text: string): boolean {
  return HANDLE.exec(text)?.[0] === text;
}

/** The answer is not about what the name means now, and says so where that could be missed. */
function explainFormer(text: string, finding: Finding, history: History): Answer {
  const {
    blocks: [heading, ...rest],
    facts,
  } = explainFinding(text, finding, history);
  const hasEnded = finding.record !== history;
  const now = isHandle(text) || hasEnded ? undefined : valueAt(text);
  const remarks = [
    ...(hasEnded ? [paragraph('It belonged to the request that has ended.')] : []),
    ...(finding.isLocal ? [paragraph(code(text), ' held it inside a function.')] : []),
    ...(now === undefined ? [] : [paragraph(code(text), ` held it before, and is ${labelOf(now)} now.`)]),
  ];
  return { blocks: [heading, ...remarks, ...rest], facts: hasEnded ? { ...facts, requestEnded: true } : facts };
}

function explain(text: string, history: History): Answer {
  const stream = findFormerStream(text, history);
  if (stream !== null) return explainStream(stream, history);
  const finding = findDeath(text, history);
  if (finding !== null) return explainFormer(text, finding, history);
  const value = valueAt(text) ?? deref(resolveTarget(text));
  if (!isTracked(value)) throw new UsageError(`${text} is ${labelOf(value)}. ${whyUncounted(value)}`);
  return explainLife(value, history, isHandle(text));
}

export const why: Magic = {
  name: '%why',
  operands: 'TARGET',
  summary: 'Why it is still alive, or how it died',
  description:
    'For a dead object, give the variable that last held it, or its handle. ' +
    '#3.1 is the first object that had handle 3.',
  example: '$app = new stdClass;\n$app->db = new stdClass;\nunset($app);\n%why $app->db',
  draws: true,
  run({ operands }, workspace) {
    const { blocks, facts } = explain(operands[0], workspace.history);
    workspace.show(blocks, { magic: '%why', ...facts });
  },
};
