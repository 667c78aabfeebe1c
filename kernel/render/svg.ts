// Graphviz, loaded when the first picture is near.
import type { Viz } from '@viz-js/viz';
import type { Arrow, Diagram } from '../inspect/diagram.ts';
import { arrowsOf, toDot, toDownwardDot, toPlainDot } from './dot.ts';
import { arrangements, MAX_WIDTH } from './fit.ts';

/** Each has Courier's width, which is what Graphviz measured with. */
const FONTS = 'Menlo,DejaVu Sans Mono,Liberation Mono,Consolas,monospace';
/** Above this, a second layout would cost more time than it saves crossings. */
const MAX_BOXES_LAID_OUT_TWICE = 60;
/** In points: a little less than the gap between two columns of boxes. */
const APPROACH = 30;

let graphviz: Viz | null = null;
/** A crash may have damaged its memory, so the next cell that draws gets a new one. */
let hasCrashed = false;

/** `shown` has fewer boxes than were asked for, if all of them would have been too wide to read. */
export type Drawing = { svg: string; shown: Diagram } | { failure: string };

export async function loadGraphviz(): Promise<void> {
  if (graphviz === null || hasCrashed) graphviz = await (await import('@viz-js/viz')).instance();
  hasCrashed = false;
}

/** A failure is a sentence that leads in to the text form. */
export function draw(diagram: Diagram): Drawing {
  if (graphviz === null) {
    return { failure: 'Graphviz is not loaded until a cell has run %graph, so here is the heap as text.' };
  }
  for (const { diagram: shown, rows } of arrangements(diagram)) {
    const svg =
      rows === undefined
        ? (usualLayout(shown) ?? layOut(shown, toPlainDot(shown)))
        : layOut(shown, toDownwardDot(shown, rows));
    if (svg === null && rows === undefined) break;
    if (svg !== null && Number(/<svg width="(\d+)/.exec(svg)![1]) <= MAX_WIDTH) {
      return { svg: tidy(tightenLoops(svg)), shown };
    }
  }
  return { failure: 'Graphviz could not lay out this picture, so here it is as text.' };
}

/** Null if Graphviz gives up, or leaves out an arrow that it cannot route. */
function layOut(diagram: Diagram, dot: string): string | null {
  try {
    const { output } = graphviz!.render(dot, { format: 'svg' });
    return output !== undefined && output.split('<g id="a').length - 1 === arrowsOf(diagram).length ? output : null;
  } catch (error) {
    if (!(error instanceof Error) || error.name !== 'RuntimeError') throw error;
    hasCrashed = true;
    return null;
  }
}

function usualLayout(diagram: Diagram): string | null {
  const first = toDot(diagram);
  const svg = layOut(diagram, first);
  if (svg === null) return null;
  const second =
    diagram.boxes.length > MAX_BOXES_LAID_OUT_TWICE ? first : toDot(diagram, approachHeights(diagram, svg));
  return (second === first ? null : layOut(diagram, second)) ?? svg;
}

/** How high each arrow is shortly before it lands. Landing in that order keeps arrows from crossing at the box. */
function approachHeights(diagram: Diagram, svg: string): Map<Arrow, number> {
  const arrows = arrowsOf(diagram);
  return new Map(
    [...svg.matchAll(/<g id="a(\d+)"[^]*? d="([^"]*)"/g)].map(([, position, path]) => {
      const points = [...path.matchAll(/(-?[\d.]+),(-?[\d.]+)/g)].map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
      const before = points.findLast(({ x }, index) => index % 3 === 0 && x < points.at(-1)!.x - APPROACH) ?? points[0];
      return [arrows[Number(position)], before.y];
    }),
  );
}

/** Graphviz lets an arrow from a box to itself swing wide, over the next box. */
function tightenLoops(svg: string): string {
  return svg.replace(
    /(class="edge loop"[^]*? d=")M([\d.-]+),([\d.-]+)[^"]* ([\d.-]+),([\d.-]+)"/g,
    (_, before: string, ...ends: string[]) => {
      const [x1, y1, x2, y2] = ends.slice(0, 4).map(Number);
      const reach = Math.round(x1 + APPROACH);
      return `${before}M${x1},${y1}C${reach},${y1} ${reach},${y2} ${x2},${y2}"`;
    },
  );
}

/** Drops Graphviz's version, its internal names and all that repeats, so that stored notebooks are small and stable. */
function tidy(svg: string): string {
  return svg
    .replace(/^[^]*?(?=<svg)|<!--[^]*?-->|<title>[^<]*<\/title>|(?<=<g) id="\w+" class="[\w ]+"/g, '')
    .replace(/<text [^>]*>/g, (tag) => tag.replace(/ (?:font-family|xml:space|text-anchor(?=="start"))="[^"]*"/g, ''))
    .replace(/<svg width="(\d+)pt" height="(\d+)pt"/, (_, width: string, height: string) => {
      const pixels = (points: string): number => Math.round(Number(points) * 1.12);
      return (
        `<svg width="${pixels(width)}" height="${pixels(height)}" font-family="${FONTS}" ` +
        'text-rendering="geometricPrecision" xml:space="preserve"'
      );
    })
    .replace(/\n+/g, ' ')
    .replace(/> <(?!\/text)/g, '><')
    .trim();
}
