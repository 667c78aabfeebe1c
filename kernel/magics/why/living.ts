// The answer for values that are alive: the conclusion, the keepers and the fix. `Dtor\why()` gives it too.
import { CallIntoLibrary } from '../../inspect/birthplaces.ts';
import { minimumCut } from '../../inspect/cut.ts';
import type { FactsOf } from '../../inspect/facts.ts';
import { type Edge, edgesTo, type Node } from '../../inspect/heap-index.ts';
import { describeHolder, holderPath, shortestChain } from '../../inspect/holders.ts';
import { COLLECT, type Diagnosis } from '../../inspect/keepers/diagnosis.ts';
import type { Keeper } from '../../inspect/keepers/keepers.ts';
import { birthOf, formatCount, labelOf, placeOf, plural, shorten, sortOf, statementOf } from '../../inspect/labels.ts';
import { PathNamer } from '../../inspect/paths.ts';
import { describeSize, sizeOf } from '../../inspect/size.ts';
import { findUncollectable } from '../../inspect/uncollectable.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Ref } from '../../php/values/value.ts';
import { holderTable } from '../../render/holders.ts';
import {
  type Block,
  code,
  type Line,
  name,
  paragraph,
  place,
  quiet,
  type Span,
  title,
  warning,
} from '../../render/report.ts';

const MAX_CHAIN = 12;
const MAX_ROWS = 12;
const MAX_LISTED = 1000;
const MAX_BIRTHPLACES = 3;
const MAX_PATH_SHOWN = 2000;
const MAX_FIX_SHOWN = 4000;

export interface Answer {
  blocks: Block[];
  facts: FactsOf<'%why'>;
}

/** `count` says how many of several values were made there. */
export function birthBlock(birth: Step, count?: string): Block {
  const inside = birth instanceof CallIntoLibrary ? [quiet(` A library did it, at ${placeOf(birth.inner)}.`)] : [];
  return paragraph(
    count ? `${count} created by ` : 'Created by ',
    code(statementOf(birth)),
    `, ${placeOf(birth)}.`,
    ...inside,
  );
}

/** The commonest first. Of one place of the user's, the first step stands for all. */
function birthplacesOf(targets: Node[]): { birth: Step; count: number }[] {
  const counts = new Map<Step, number>();
  for (const { value } of targets) {
    const birth = value instanceof PhpObject ? birthOf(value) : null;
    if (birth !== null) counts.set(birth, (counts.get(birth) ?? 0) + 1);
  }
  const places = new Map<string, { birth: Step; count: number }>();
  for (const [birth, count] of counts) {
    const known = places.get(placeOf(birth)) ?? { birth, count: 0 };
    places.set(placeOf(birth), { ...known, count: known.count + count });
  }
  return [...places.values()].sort((a, b) => b.count - a.count);
}

function whyFixed({ kind, key }: Edge): string {
  if (kind === 'constant') return 'PHP cannot unset a constant, so it lasts until the request ends.';
  if (kind === 'staticVariable') return 'Only its own function can change a static variable, so the fix belongs there.';
  if (kind === 'staticProperty') {
    return 'PHP cannot unset a static property, and this one cannot be set to null from here.';
  }
  if (kind === 'literal') return 'It is part of the compiled code.';
  if (kind !== 'internal') return 'A call that is still running holds it.';
  return String(key).startsWith('shutdown function')
    ? 'PHP cannot take back a shutdown function, so the fix belongs where it is registered.'
    : 'PHP itself holds it, and has no function that lets it go.';
}

export class LivingAnswer {
  private readonly diagnosis: Diagnosis;
  private readonly paths: PathNamer;
  private readonly isOne: boolean;
  private readonly subject: string;
  private readonly birthplaces: ReturnType<typeof birthplacesOf>;
  /** For the garbage that is never collected, the holds that are to blame. */
  private readonly stuck: Edge[];

  /** `className` is that of which the values are all the instances. */
  constructor(diagnosis: Diagnosis, className?: string) {
    const { index, targets, garbage } = diagnosis;
    const sort = sortOf(targets[0].value!);
    const uncollectable = garbage.length > 0 ? findUncollectable(index) : null;
    this.diagnosis = diagnosis;
    this.paths = new PathNamer(index.nodes.length);
    this.isOne = targets.length === 1;
    this.birthplaces = birthplacesOf(targets);
    this.stuck = garbage.flatMap((node) => uncollectable?.get(node) ?? []);
    const common = className ?? (targets.every(({ value }) => sortOf(value!) === sort) ? sort : null);
    const noun =
      common === null ? 'values' : targets[0].value instanceof PhpObject ? `${common} objects` : `${common}s`;
    this.subject = this.isOne ? labelOf(targets[0].value) : `${formatCount(targets.length)} ${noun}`;
  }

  /** `past` tells more of the value, and stands after its birth. */
  blocks(past: Block[] = []): Block[] {
    const { targets } = this.diagnosis;
    const value = targets[0].value!;
    const births = this.birthplaces.slice(0, MAX_BIRTHPLACES).map(({ birth, count }) => {
      return birthBlock(birth, count === targets.length ? undefined : formatCount(count));
    });
    return [
      title(name(this.subject), ...this.conclusion()),
      ...births,
      ...past,
      ...this.keeperBlocks(),
      ...this.garbageBlocks(),
      ...this.fixBlocks(),
      ...(this.isOne ? [paragraph(quiet(`Refcount ${formatCount(value.rc)}, ${describeSize(value)}.`))] : []),
    ];
  }

  facts(): FactsOf<'%why'> {
    const { index, targets, garbage, keepers, fix, limit } = this.diagnosis;
    const [first] = targets;
    const edges = first.garbage ? [] : shortestChain(first).filter((edge) => !(edge.to.value instanceof Ref));
    const kept = edges.length > MAX_CHAIN ? [...edges.slice(0, MAX_CHAIN - 2), ...edges.slice(-2)] : edges;
    const cut = !this.isOne ? undefined : first.garbage ? [] : minimumCut(index, first);
    return {
      target: this.subject,
      alive: true,
      count: targets.length,
      garbage: garbage.length === targets.length,
      garbageCount: garbage.length,
      uncollectable: this.stuck.length,
      keepers: keepers
        .slice(0, MAX_LISTED)
        .map((keeper) => ({
          path: this.pathOf(keeper),
          holder: this.paths.along(keeper.chain.slice(0, keeper.holds > 1 ? keeper.cutAt : keeper.cutAt + 1)),
          count: keeper.count ?? undefined,
        })),
      omitted: keepers.length > MAX_LISTED ? keepers.length - MAX_LISTED : undefined,
      fix: fix?.join(' ') ?? null,
      limit: limit ?? undefined,
      chain: kept.map((edge) => `${this.paths.ofEdge(edge)} holds ${labelOf(edge.to.value)}`),
      cut: cut && cut.map((edge) => holderPath(edge, this.paths)),
      created: this.birthplaces.length > 0 ? placeOf(this.birthplaces[0].birth) : null,
      ...(this.isOne ? sizeOf(first.value!) : {}),
    };
  }

  /** For one value it is exact. For several, it is general from the cut on. */
  private pathOf({ chain, cutAt, holds, count }: Keeper): string {
    return this.paths.along(chain, this.isOne || count === 1 ? Infinity : holds > 1 ? cutAt : cutAt + 1);
  }

  private shownPath(keeper: Keeper): Span {
    const path = this.pathOf(keeper);
    return code(path.length > MAX_PATH_SHOWN ? this.paths.ofNode(keeper.chain.at(-1)!.to) : path);
  }

  private conclusion(): Span[] {
    const { keepers, targets } = this.diagnosis;
    const [is, it] = this.isOne ? ['is', 'it'] : ['are', 'them'];
    if (keepers.length === 0 && this.stuck.length === targets.length) {
      const hold = code(this.paths.ofEdge(this.stuck[0]));
      return [` ${is} garbage that is never collected, because PHP's collector cannot see `, hold, '.'];
    }
    if (keepers.length === 0) {
      const fate = this.stuck.length > 0 ? '' : ', until the collector runs';
      return [` ${is} garbage: only a cycle holds ${it}${fate}.`];
    }
    const [{ count }] = keepers;
    const share = count === targets.length || count === null ? it : `${formatCount(count)} of them`;
    const others =
      keepers.length > 1
        ? `, and there ${keepers.length > 2 ? 'are' : 'is'} ${plural(keepers.length - 1, 'more keeper')}`
        : '';
    return [` ${is} alive because `, this.shownPath(keepers[0]), ` holds ${share}${others}.`];
  }

  private keeperBlocks(): Block[] {
    const { keepers } = this.diagnosis;
    if (keepers.length === 0 || (keepers.length === 1 && (!this.isOne || keepers[0].holds === 1))) return [];
    const rows = keepers.slice(0, MAX_ROWS).map((keeper): Line[] => {
      const { count, holds, chain, cutAt } = keeper;
      const like = holds > 1 ? `, and ${formatCount(holds - 1)} more like it` : '';
      const share = place(count === null ? '' : `keeps ${formatCount(count)}`);
      return [this.shownPath(keeper), this.isOne ? quiet(describeHolder(chain[cutAt]) + like) : share];
    });
    if (keepers.length > MAX_ROWS) rows.push([plural(keepers.length - MAX_ROWS, 'more keeper')]);
    return [...(keepers.length > 1 ? [paragraph('Each of these has to let go:')] : []), { kind: 'table', rows }];
  }

  private garbageBlocks(): Block[] {
    const { index, targets, garbage, keepers } = this.diagnosis;
    if (this.isOne) return keepers.length === 0 ? [holderTable(index, edgesTo(targets[0]), this.paths)] : [];
    const waiting = garbage.length - this.stuck.length;
    const blocks: Block[] = [];
    if (waiting > 0 && waiting < targets.length) {
      blocks.push(paragraph(`Garbage that waits for the collector: ${formatCount(waiting)} of them.`));
    }
    if (this.stuck.length > 0 && this.stuck.length < targets.length) {
      const text = `Garbage that is never collected: ${formatCount(this.stuck.length)} of them.`;
      blocks.push(paragraph(text, " PHP's collector cannot see ", code(this.paths.ofEdge(this.stuck[0])), '.'));
    }
    return blocks;
  }

  private fixBlocks(): Block[] {
    const { fix, obstacles, limit, keepers } = this.diagnosis;
    const it = this.isOne ? 'it' : 'them all';
    if (limit !== null) return [paragraph(warning(`dtor's limit: no fix could be tried to its end, as ${limit}.`))];
    if (obstacles.length > 0) {
      const hold = code(this.paths.ofEdge(obstacles[0]));
      return [paragraph('There is no fix to run here, because of ', hold, `. ${whyFixed(obstacles[0])}`)];
    }
    if (fix === null) {
      const text =
        this.stuck.length > 0
          ? 'No variable leads to that cycle now, so it has to be broken before the last one goes.'
          : `No fix was found: in a preview, each left ${this.isOne ? 'it' : 'some'} alive or ended the script.`;
      return [paragraph(text)];
    }
    const text = fix.join('\n');
    const cycle =
      keepers.length > 0 && fix.includes(COLLECT)
        ? ` A cycle would still hold ${this.isOne ? 'it' : 'some'} without the collection.`
        : '';
    return [
      paragraph(`This frees ${it}, as a preview has shown.${cycle}`),
      { kind: 'preformatted', text: shorten(text, MAX_FIX_SHOWN) },
      ...(text.length > MAX_FIX_SHOWN
        ? [paragraph(quiet('It is cut short here. The JSON facts have all of it.'))]
        : []),
    ];
  }
}
