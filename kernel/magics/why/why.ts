import { Death } from '../../inspect/deaths/death.ts';
import { findDeath, findFormerStream, type Finding } from '../../inspect/deaths/find-death.ts';
import { type Diagram, drawHeap } from '../../inspect/diagram.ts';
import type { Node } from '../../inspect/heap-index.ts';
import type { History } from '../../inspect/history.ts';
import { diagnose, type Diagnosis } from '../../inspect/keepers/diagnosis.ts';
import { labelOf } from '../../inspect/labels.ts';
import { classMeantBy, countedAmong, resolveTargets, valueAt } from '../../inspect/target.ts';
import { liveInstances } from '../../inspect/targets/classes.ts';
import { HANDLE } from '../../inspect/targets/syntax.ts';
import { unlessMissing } from '../../inspect/targets/target-error.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpArray } from '../../php/values/array.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Resource } from '../../php/values/resource.ts';
import { CountedString, isInterned } from '../../php/values/strings.ts';
import { type Counted, deref } from '../../php/values/value.ts';
import { tellCopies, tellStream, type Told } from '../../render/lives.ts';
import { code, paragraph, picture, quiet } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';
import { remarkOn, whyUncounted } from '../refcount.ts';
import { explainDeath, explainExtinct, explainForgotten, explainFreedStream, namesakes } from './dead.ts';
import { type Answer, LivingAnswer } from './living.ts';

/** If no more than this leads to the values, the picture has all of it. Else it has the paths of the first keepers. */
const FEW_HOLDERS = 10;
const MAX_KEEPERS_DRAWN = 4;
const NOTHING_TOLD: Told = { blocks: [], facts: {} };

function tellPast(value: Counted, { copies, streams }: History): Told {
  if (value instanceof PhpArray) return tellCopies(value, copies);
  if (value instanceof CountedString) return { blocks: [paragraph(quiet(remarkOn(value)!))], facts: {} };
  const story = value instanceof Resource ? streams.find(value.id) : undefined;
  return story === undefined ? NOTHING_TOLD : tellStream(story);
}

function hasFewHolders(targets: Node[]): boolean {
  const found = new Set(targets.slice(0, FEW_HOLDERS + 1));
  for (const node of found) {
    for (let edge = node.firstIn; edge !== null && found.size <= FEW_HOLDERS; edge = edge.nextIn) found.add(edge.from);
  }
  return found.size <= FEW_HOLDERS;
}

function drawKeepers({ index, targets, keepers }: Diagnosis): Diagram {
  const scope = { targets, depth: Infinity, holders: true, cut: keepers.map(({ chain, cutAt }) => chain[cutAt]) };
  if (keepers.length === 0) return drawHeap(index, { ...scope, targets: targets.slice(0, 1) });
  if (hasFewHolders(targets)) return drawHeap(index, scope);
  const chains = keepers.slice(0, MAX_KEEPERS_DRAWN).map(({ chain }) => chain);
  const cut = scope.cut.slice(0, MAX_KEEPERS_DRAWN);
  return drawHeap(index, { ...scope, targets: chains.map((chain) => chain.at(-1)!.to), chains, cut });
}

function explainLiving(values: Counted[], text: string, history: History, className?: string): Answer {
  const [value] = values;
  const diagnosis = diagnose(values);
  const answer = new LivingAnswer(diagnosis, className);
  const past = values.length === 1 ? tellPast(value, history) : NOTHING_TOLD;
  // A value that was named by its handle may not be the one that was meant.
  const others =
    value instanceof PhpObject && isHandle(text)
      ? namesakes(history, value.handle, history.deathsOf(value.handle) + 1)
      : [];
  return {
    blocks: [...answer.blocks(past.blocks), ...others, picture(drawKeepers(diagnosis))],
    facts: { ...answer.facts(), ...past.facts },
  };
}

function explainFinding(text: string, { found, record }: Finding, history: History): Answer {
  if (isInterned(found)) return explainForgotten(text);
  return found instanceof Death ? explainDeath(found, record) : explainLiving([found], text, history);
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
  const cls = classMeantBy(text);
  const living = cls === null ? countedAmong(unlessMissing(() => resolveTargets(text)) ?? []) : liveInstances(cls);
  if (living.length > 0) return explainLiving(living, text, history, cls?.name);
  if (cls !== null) {
    return explainExtinct(
      cls.name,
      history.latest().find((death) => cls.includes(death.cls!)),
      history,
    );
  }
  const stream = findFormerStream(text, history);
  if (stream?.freed === null) return explainLiving([request.resources.get(stream.id)!], text, history);
  if (stream !== null) return explainFreedStream(stream);
  const finding = findDeath(text, history);
  if (finding !== null) return explainFormer(text, finding, history);
  const value = deref(resolveTargets(text)[0]);
  throw new UsageError(`${text} is ${labelOf(value)}. ${whyUncounted(value)}`);
}

export const why: Magic = {
  name: '%why',
  operands: 'TARGET',
  summary: 'What keeps it alive and what would free it, or how it died',
  description:
    'A class name means all its live instances. ' +
    'For a dead object, give the variable that last held it, or its handle. ' +
    '#3.1 is the first object that had handle 3.',
  example: '$app = new stdClass;\n$app->db = new stdClass;\nunset($app);\n%why $app->db',
  draws: true,
  run({ operands }, workspace) {
    const { blocks, facts } = explain(operands[0], workspace.history);
    workspace.show(blocks, { magic: '%why', ...facts });
  },
};
