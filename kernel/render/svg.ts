// Graphviz, loaded when the first picture is near.
import type { Viz } from '@viz-js/viz';
import type { Arrow, Diagram } from '../inspect/diagram.ts';
import { arrowsOf, toDot } from './dot.ts';

/** Each has Courier's width, which is what Graphviz measured with. */
const FONTS = 'Menlo,DejaVu Sans Mono,Liberation Mono,Consolas,monospace';
/** Above this, a second layout would cost more time than it saves crossings. */
const MAX_BOXES_LAID_OUT_TWICE = 60;
/** In points: a little less than the gap between two columns of boxes. */
const APPROACH = 30;

let graphviz: Viz | null = null;
const drawings = new WeakMap<Diagram, string>();

export async function loadGraphviz(): Promise<void> {
  graphviz ??= await (await import('@viz-js/viz')).instance();
}

/** Null if there is nothing to draw, or Graphviz is not loaded or gives up. The caller then shows the text form. */
export function toSvg(diagram: Diagram): string | null {
  if (graphviz === null || diagram.boxes.length === 0) return null;
  if (!drawings.has(diagram)) {
    const first = toDot(diagram);
    let { output } = graphviz.render(first, { format: 'svg' });
    if (output === undefined) return null;
    const second = diagram.boxes.length > MAX_BOXES_LAID_OUT_TWICE ? first : toDot(diagram, approachHeights(diagram, output));
    if (second !== first) output = graphviz.render(second, { format: 'svg' }).output ?? output;
    drawings.set(diagram, tidy(tightenLoops(output)));
  }
  return drawings.get(diagram)!;
}

/** How high each arrow is shortly before it lands. Landing in that order keeps arrows from crossing at the box. */
function approachHeights(diagram: Diagram, svg: string): Map<Arrow, number> {
  const arrows = arrowsOf(diagram);
  return new Map([...svg.matchAll(/<g id="a(\d+)"[^]*? d="([^"]*)"/g)].map(([, position, path]) => {
    const points = [...path.matchAll(/(-?[\d.]+),(-?[\d.]+)/g)].map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
    const before = points.findLast(({ x }, index) => index % 3 === 0 && x < points.at(-1)!.x - APPROACH) ?? points[0];
    return [arrows[Number(position)], before.y];
  }));
}

/** Graphviz lets an arrow from a box to itself swing wide, over the next box. */
function tightenLoops(svg: string): string {
  return svg.replace(/(class="edge loop"[^]*? d=")M([\d.-]+),([\d.-]+)[^"]* ([\d.-]+),([\d.-]+)"/g, (_, before: string, ...ends: string[]) => {
    const [x1, y1, x2, y2] = ends.slice(0, 4).map(Number);
    const reach = Math.round(x1 + APPROACH);
    return `${before}M${x1},${y1}C${reach},${y1} ${reach},${y2} ${x2},${y2}"`;
  });
}

/** Drops Graphviz's version, its internal names and all that repeats, so that stored notebooks are small and stable. */
function tidy(svg: string): string {
  return svg
    .replace(/^[^]*?(?=<svg)|<!--[^]*?-->|<title>[^<]*<\/title>|(?<=<g) id="\w+" class="[\w ]+"/g, '')
    .replace(/<text [^>]*>/g, (tag) => tag.replace(/ (?:font-family|xml:space|text-anchor(?=="start"))="[^"]*"/g, ''))
    .replace(/<svg width="(\d+)pt" height="(\d+)pt"/, (_, width: string, height: string) => {
      const pixels = (points: string): number => Math.round(Number(points) * 1.12);
      return `<svg width="${pixels(width)}" height="${pixels(height)}" font-family="${FONTS}" text-rendering="geometricPrecision" xml:space="preserve"`;
    })
    .replace(/\n+/g, ' ')
    .replace(/> <(?!\/text)/g, '><')
    .trim();
}
