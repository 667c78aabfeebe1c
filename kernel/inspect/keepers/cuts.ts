// The holds on a payload from what stays alive, gathered by the place where they have to be cut.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { PhpArray } from '../../php/values/array.ts';
import type { Edge, Node } from '../heap-index.ts';
import { hiddenEdges } from '../uncollectable.ts';
import { placesOf } from './cuttable.ts';
import type { Payload, Survey } from './payload.ts';
import { Routes } from './routes.ts';

export interface Cut {
  /** The edges from the root to the holder, along which it keeps the payload. Empty if the root is the holder. */
  chain: Edge[];
  /** One variable or property, or entries of one collection. */
  edges: Edge[];
  /** The way for PHP code, if `chain` is none. It leads through the payload, so this cut has to be made early. */
  detour: Edge[] | null;
}

function cutsAt(holder: Node, edges: Edge[], survey: Survey, lasting: Routes): Cut[] {
  const { routes } = survey;
  const chain = (lasting.reaches(holder) ? lasting : routes).chainTo(holder);
  const detour = lasting.isReadable(holder) ? null : routes.chainTo(holder);
  if (holder.value instanceof PhpArray && detour === null) {
    const places = placesOf(holder, { ...survey, routes: lasting });
    const chains = places?.map((place) => [...lasting.chainTo(place[0].from), ...place]) ?? [chain];
    return chains.map((each) => ({ chain: each, edges, detour }));
  }
  const isAlone = ({ kind, key }: Edge): boolean =>
    holder.value === null || kind === 'property' || (kind === 'internal' && String(key).startsWith('bound '));
  const entries = edges.filter((edge) => !isAlone(edge));
  const groups = [...edges.filter(isAlone).map((edge) => [edge]), ...(entries.length > 0 ? [entries] : [])];
  return groups.map((group) => ({ chain, edges: group, detour }));
}

/** `lasting` are the routes that remain once the payload has gone. */
export function findCuts(payload: Payload, survey: Survey): { cuts: Cut[]; lasting: Routes } {
  const { index, vantage, routes } = survey;
  const lasting = new Routes(index, vantage, payload.members);
  const holders = new Set<Node>();
  const hidden = new Map<Node, Edge[]>();
  let turn = 0;
  for (const node of payload.nodes) {
    for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) {
      paceSearchAt(turn++);
      const { from } = edge;
      if (lasting.keeps(edge)) holders.add(from);
      // It goes with the payload, but the collector would not see that it does.
      else if (edge.kind === 'internal' && !payload.members[from.id] && routes.isReadable(from)) {
        hidden.set(
          from,
          hiddenEdges(from).filter(({ to }) => payload.members[to.id]),
        );
      }
    }
  }
  const cuts = [...holders]
    .sort((a, b) => a.id - b.id)
    .flatMap((holder) => {
      const edges: Edge[] = [];
      for (let edge = holder.firstOut; edge !== null; edge = edge.nextOut) {
        if (payload.members[edge.to.id] && lasting.keeps(edge)) edges.push(edge);
      }
      return cutsAt(holder, edges, survey, lasting);
    });
  return {
    cuts: [...cuts, ...[...hidden].flatMap(([holder, edges]) => cutsAt(holder, edges, survey, lasting))],
    lasting,
  };
}
