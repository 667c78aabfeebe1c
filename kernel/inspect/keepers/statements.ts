// Writes cuts as PHP statements.
import { PhpArray } from '../../php/values/array.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Ref } from '../../php/values/value.ts';
import type { Edge } from '../heap-index.ts';
import { type Binding, bound, expressionFor, isStorage } from './access.ts';
import type { Cut } from './cuts.ts';
import { blankFor } from './cuttable.ts';
import type { Survey } from './payload.ts';
import { isWholeArray, removeByOffset, removeCallback, removeFromArray, removeFromObject } from './removals.ts';
import type { Routes } from './routes.ts';

/** A longer way than this, in different steps, would be no PHP that anyone could use. */
const MAX_STEPS = 200;
const DETOUR_RANK = 1e6;
const EMPTYING_METHODS = ['clear', 'reset'];
const UNSET = /^unset\((.*)\);$/s;

/** Those of a higher `rank` run earlier. */
interface Statement {
  text: string;
  binding: Binding | null;
  rank: number;
}

function isTooLong(chain: Edge[]): boolean {
  return chain.filter((edge, at) => edge.kind !== 'property' || edge.key !== chain[at - 1]?.key).length > MAX_STEPS;
}

function joinUnsets(texts: string[]): string[] {
  const places = texts.flatMap((text) => UNSET.exec(text)?.[1] ?? []);
  return [...texts.filter((text) => !UNSET.test(text)), ...(places.length > 0 ? [`unset(${places.join(', ')});`] : [])];
}

/** Those of one rank and binding share a closure. */
function spell(statements: Statement[]): string[] {
  const groups = new Map<string, Statement[]>();
  for (const statement of statements.toSorted((a, b) => b.rank - a.rank)) {
    const key = `${statement.rank} ${statement.binding && bound('', statement.binding)}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(statement);
  }
  return [...groups.values()].flatMap((group) => {
    const texts = joinUnsets([...new Set(group.map(({ text }) => text))]);
    const { binding } = group[0];
    return binding === null ? texts : [`${bound(`function () { ${texts.join(' ')} }`, binding)};`];
  });
}

export class StatementWriter {
  private readonly survey: Survey;
  private readonly lasting: Routes;
  private readonly isForMany: boolean;

  constructor(survey: Survey, lasting: Routes, isForMany: boolean) {
    this.survey = survey;
    this.lasting = lasting;
    this.isForMany = isForMany;
  }

  /** Those that no PHP can make. */
  obstacles(cuts: Cut[]): Edge[] {
    const { vantage } = this.survey;
    const isFixed = (edge: Edge): boolean =>
      edge.from.value === null &&
      !vantage.isVariable(edge) &&
      blankFor(edge, vantage) === null &&
      !removeCallback(edge);
    return cuts.map(({ edges }) => edges[0]).filter(isFixed);
  }

  /** For cuts without obstacles. Null if a way is too long. */
  write(cuts: Cut[]): string[] | null {
    return cuts.some(({ chain, detour }) => isTooLong(detour ?? chain))
      ? null
      : spell(cuts.map((cut) => this.cut(cut)));
  }

  /**
   * The same, but where a whole collection goes, its owner's own `clear()` does that: it knows what else belongs to it.
   * Null if no owner has such a method.
   */
  writeWithMethods(cuts: Cut[]): string[] | null {
    const calls = new Map(cuts.flatMap((cut) => this.emptyingCall(cut)));
    const rest =
      calls.size === 0 ? null : this.write(cuts.filter(({ chain }) => !calls.has(ownerOf(chain)?.from.value)));
    return rest && [...rest, ...calls.values()];
  }

  private emptyingCall({ chain, edges, detour }: Cut): [unknown, string][] {
    const field = ownerOf(chain);
    if (field === undefined || detour !== null || !this.isForMany || isTooLong(chain)) return [];
    if (!(edges[0].from.value instanceof PhpArray && isWholeArray(edges))) return [];
    const owner = field.from.value as PhpObject;
    const method = EMPTYING_METHODS.map((name) => owner.cls.methods.get(name)).find(
      (fn) => fn?.visibility === 'public' && fn.signature.requiredCount === 0,
    );
    if (method === undefined) return [];
    return [
      [
        owner,
        `${expressionFor(this.survey.vantage.follow(chain.slice(0, chain.lastIndexOf(field))))}->${method.name}();`,
      ],
    ];
  }

  private cut({ chain, edges, detour }: Cut): Statement {
    const { vantage } = this.survey;
    const [edge] = edges;
    const holder = edge.from.value;
    const way = detour ?? chain;
    const rank = detour === null ? 0 : DETOUR_RANK + detour.length;
    const callback = holder === null ? removeCallback(edge) : null;
    if (callback !== null) return { ...callback, binding: null };
    if (holder === null || edge.kind === 'property') {
      const { text, binding } = vantage.follow([...way, edge]);
      const blank = vantage.isVariable(edge) ? 'unset' : blankFor(edge, vantage);
      return { text: blank === 'unset' ? `unset(${text});` : `${text} = ${blank};`, binding, rank };
    }
    const access = vantage.follow(way);
    const { text: place, binding } = access;
    if (holder instanceof Ref) {
      return { text: `${place} = ${holder.value instanceof PhpArray ? '[]' : 'null'};`, binding, rank };
    }
    if (holder instanceof PhpArray) {
      const text = isStorage(way.at(-1)!)
        ? removeByOffset(place, edges)
        : removeFromArray(place, edges, this.isForMany);
      return { text, binding, rank };
    }
    const text = removeFromObject(expressionFor(access), edges, (handle) => this.reach(handle));
    // This moves or takes along other entries, through which other ways may lead. So it is late, the deepest first.
    return { text, binding: null, rank: rank || -1 / way.length };
  }

  private reach(handle: number): string | null {
    const node = this.survey.index.withHandle(handle)!;
    const chain = this.lasting.isReadable(node) ? this.lasting.chainTo(node) : null;
    return chain === null || isTooLong(chain) ? null : expressionFor(this.survey.vantage.follow(chain));
  }
}

/** The property that the array at the end of this chain is in. */
function ownerOf(chain: Edge[]): Edge | undefined {
  const edge = chain.findLast(({ from }) => from.value instanceof PhpObject);
  return edge?.kind === 'property' ? edge : undefined;
}
