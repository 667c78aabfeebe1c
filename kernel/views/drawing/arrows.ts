// Arrows: each leaves its own row, keeps to its lanes between the boxes, and lands apart so that they can be counted.
import type { PictureRow } from '../../inspect/facts/picture.ts';
import { classes, svg } from '../dom.ts';
import { groupBy } from '../group-by.ts';
import { clamp } from '../numbers.ts';
import { HEADER, heightOf, rowMiddle, type ShownBox } from './box.ts';
import type { Layout, Place } from './layout.ts';

const HEAD = 8;
const LANDING_GAP = 10;
const LANE = 18;
/** A longer arrow that has no lane would cross boxes, and is drawn faintly behind them. */
const NEAR = 220;
/** How far from a box an arrow runs along its side. */
const CLEARANCE = 14;

type Point = [x: number, y: number];
type Side = 'left' | 'right' | 'top' | 'bottom';

/** An arrow, from a row of one box to another box. */
export interface Hold {
  from: ShownBox;
  row: PictureRow;
  to: ShownBox;
}

interface Route extends Hold {
  start: Point;
  source: Place;
  target: Place;
  /** Each rank on the way, with the place where the arrow crosses it. */
  lanes: { rank: number; offset: number }[];
  isForward: boolean;
  side: Side;
  /** How many arrows leave the box further down. */
  rowsBelow: number;
}

const INWARDS: Record<Side, Point> = { left: [1, 0], right: [-1, 0], top: [0, 1], bottom: [0, -1] };

export function holdsIn(boxes: ShownBox[]): Hold[] {
  const byId = new Map(boxes.map((box) => [box.id, box]));
  return boxes.flatMap((from) =>
    from.rows.flatMap((row) => {
      const to = row.arrow && byId.get(row.arrow.to);
      return to ? [{ from, row, to }] : [];
    }),
  );
}

function routeOf(hold: Hold, { places, direction }: Layout): Route {
  const [source, target] = [places.get(hold.from.id)!, places.get(hold.to.id)!];
  const step = Math.sign(target.rank - source.rank);
  // Several arrows from one box to another share a lane, side by side.
  const twins = hold.from.rows.filter(({ arrow }) => arrow?.to === hold.to.id);
  const aside = (twins.indexOf(hold.row) - (twins.length - 1) / 2) * Math.min(6, LANE / twins.length);
  const lanes = (source.lanes.get(target) ?? []).map((offset, at) => ({
    rank: source.rank + step * (at + 1),
    offset: offset + aside,
  }));
  const heading = lanes.length > 0 ? lanes[0].offset - source.width / 4 : target.x + target.width;
  const leavesLeft = step < 0 || (direction === 'down' && step > 0 && heading < source.x + source.width / 2);
  const position = hold.from.rows.indexOf(hold.row);
  const start: Point = [source.x + (leavesLeft ? 0 : source.width), source.y + rowMiddle(hold.from, position)];
  const side = step === 0 ? 'right' : step < 0 ? 'bottom' : direction === 'right' ? 'left' : 'top';
  const rowsBelow = hold.from.rows.slice(position + 1, position + 9).filter(({ arrow }) => arrow).length;
  return { ...hold, start, source, target, lanes, isForward: step > 0, side, rowsBelow };
}

/** The arrows land on one side of one box, in the order in which they come in. */
function landings(routes: Route[], { direction }: Layout): Map<Route, Point> {
  const [{ target, to, side }] = routes;
  const approach = ({ lanes, start }: Route): number => lanes.at(-1)?.offset ?? start[direction === 'right' ? 1 : 0];
  const sorted = routes.toSorted((a, b) => approach(a) - approach(b) || b.rowsBelow - a.rowsBelow);
  const isUpright = side === 'left' || side === 'right';
  const [edge, extent] = isUpright ? [target.y + 6, heightOf(to) - 12] : [target.x + 14, target.width - 28];
  const gap = Math.min(LANDING_GAP, extent / Math.max(1, routes.length - 1));
  const span = gap * (routes.length - 1);
  const wanted = isUpright ? target.y + HEADER / 2 : (approach(sorted[0]) + approach(sorted.at(-1)!)) / 2;
  const middle = side === 'bottom' && direction === 'right' ? Infinity : wanted;
  const first = clamp(middle - span / 2, edge, edge + extent - span);
  const level = { left: target.x, right: target.x + target.width, top: target.y, bottom: target.y + heightOf(to) };
  return new Map(
    sorted.map((route, at) => [route, isUpright ? [level[side], first + gap * at] : [first + gap * at, level[side]]]),
  );
}

class Pen {
  path: string;
  private at: Point;

  constructor(start: Point) {
    this.at = start;
    this.path = `M${start.join(' ')}`;
  }

  line(to: Point): void {
    this.curve(this.at, to, to);
  }

  curve(first: Point, second: Point, to: Point): void {
    this.path += `C${[...first, ...second, ...to].map((number) => Math.round(number * 10) / 10).join(' ')}`;
    this.at = to;
  }

  /** An S that starts and ends along one axis. */
  swerve(axis: 0 | 1, to: Point): void {
    const middle = (this.at[axis] + to[axis]) / 2;
    this.curve(this.at.with(axis, middle) as Point, to.with(axis, middle) as Point, to);
  }

  /** A quarter turn, from level to upright. */
  turn(to: Point): void {
    const corner: Point = [to[0], this.at[1]];
    this.curve(corner, corner, to);
  }
}

function trace(route: Route, end: Point, { direction, ranks }: Layout): string {
  const { start, source, target, isForward, side } = route;
  const pen = new Pen(start);
  if (side === 'right') {
    const reach = Math.max(start[0], end[0]) + 2 * CLEARANCE;
    pen.curve([reach, start[1]], [reach, end[1]], end);
    return pen.path;
  }
  const [entry, exit] = isForward ? (['start', 'end'] as const) : (['end', 'start'] as const);
  const axis = direction === 'right' ? 0 : 1;
  const point = (along: number, across: number): Point => (axis === 0 ? [along, across] : [across, along]);
  if (direction === 'right') pen.line([ranks[source.rank][exit], start[1]]);
  else {
    const beside = start[0] + (start[0] === source.x ? -1 : 1) * (CLEARANCE + 3 * route.rowsBelow);
    pen.turn([beside, start[1] + (isForward ? 10 : -10)]);
    pen.line([beside, ranks[source.rank][exit]]);
  }
  for (const { rank, offset } of route.lanes) {
    pen.swerve(axis, point(ranks[rank][entry], offset));
    pen.line(point(ranks[rank][exit], offset));
  }
  if (isForward) pen.swerve(axis, end);
  else if (direction === 'down') {
    pen.swerve(axis, [end[0], Math.max(end[1], ranks[target.rank].end)]);
    pen.line(end);
  } else {
    const below = end[1] + 9;
    pen.swerve(axis, [ranks[target.rank].end, below]);
    pen.line([end[0] + 12, below]);
    pen.turn(end);
  }
  return pen.path;
}

function drawArrow(route: Route, [x, y]: Point, layout: Layout): SVGGElement {
  const { weak, inCycle, cut } = route.row.arrow!;
  const [dx, dy] = INWARDS[route.side];
  const [baseX, baseY] = [x - dx * HEAD, y - dy * HEAD];
  const isLoose = !route.source.lanes.has(route.target) && Math.hypot(x - route.start[0], y - route.start[1]) > NEAR;
  const isSubtracted = !weak && ['examined', 'garbage'].includes(route.from.trial?.state ?? '') && route.to.trial;
  const states = {
    'is-loose': isLoose,
    'is-subtracted': isSubtracted,
    'is-weak': weak,
    'is-in-cycle': inCycle,
    'is-cut': cut,
    'is-changed': route.row.changed,
  };
  const head = `M${x} ${y}L${baseX + dy * 4} ${baseY + dx * 4}L${baseX - dy * 4} ${baseY - dx * 4}z`;
  return svg(
    'g',
    { class: `dtor-arrow ${classes(states)}` },
    svg('path', { class: 'dtor-shaft', d: trace(route, [baseX, baseY], layout) }),
    svg('path', { class: 'dtor-end', d: head }),
    svg('circle', { class: 'dtor-end', cx: route.start[0], cy: route.start[1], r: 3.2 }),
  );
}

/** By the row that each starts from. */
export function drawArrows(holds: Hold[], layout: Layout): Map<PictureRow, SVGGElement> {
  const routes = holds.map((hold) => routeOf(hold, layout));
  const groups = groupBy(routes, ({ side, to }) => `${side} ${to.id}`);
  const ends = [...groups.values()].flatMap((group) => [...landings(group, layout)]);
  return new Map(ends.map(([route, end]) => [route.row, drawArrow(route, end, layout)]));
}
