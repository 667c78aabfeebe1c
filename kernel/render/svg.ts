// Graphviz, loaded when the first picture is near.
import type { Viz } from '@viz-js/viz';
import type { Diagram } from '../inspect/diagram.ts';
import { toDot } from './dot.ts';

/** Each has Courier's width, which is what Graphviz measured with. */
const FONTS = 'Menlo,DejaVu Sans Mono,Liberation Mono,Consolas,monospace';

let graphviz: Viz | null = null;
const drawings = new WeakMap<Diagram, string>();

export async function loadGraphviz(): Promise<void> {
  graphviz ??= await (await import('@viz-js/viz')).instance();
}

/** Null if there is nothing to draw, or Graphviz is not loaded or gives up. The caller then shows the text form. */
export function toSvg(diagram: Diagram): string | null {
  if (graphviz === null || diagram.boxes.length === 0) return null;
  if (!drawings.has(diagram)) {
    const { output } = graphviz.render(toDot(diagram), { format: 'svg' });
    if (output === undefined) return null;
    drawings.set(diagram, tidy(output));
  }
  return drawings.get(diagram)!;
}

/** Drops Graphviz's version, its internal names and all that repeats, so that stored notebooks are small and stable. */
function tidy(svg: string): string {
  return svg
    .replace(/^[^]*?(?=<svg)|<!--[^]*?-->|<title>[^<]*<\/title>|(?<=<g) id="\w+" class="\w+"/g, '')
    .replace(/<text [^>]*>/g, (tag) => tag.replace(/ (?:font-family|xml:space|text-anchor(?=="start"))="[^"]*"/g, ''))
    .replace(/<svg width="(\d+)pt" height="(\d+)pt"/, (_, width: string, height: string) => {
      const pixels = (points: string): number => Math.round(Number(points) * 1.12);
      return `<svg width="${pixels(width)}" height="${pixels(height)}" font-family="${FONTS}" text-rendering="geometricPrecision" xml:space="preserve"`;
    })
    .replace(/\n+/g, ' ')
    .replace(/> <(?!\/text)/g, '><')
    .trim();
}
