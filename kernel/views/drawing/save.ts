// The whole picture as a file, in the colours that it has on screen.
import { html, svg } from '../dom.ts';
import type { Size } from './box.ts';

const STYLES =
  'fill stroke stroke-width stroke-dasharray opacity font-size font-weight text-decoration-line white-space';
const PNG_SCALE = 2;
/** Browsers refuse a larger canvas. */
const MAX_PNG_SIDE = 16_000;
const MAX_PNG_PIXELS = 16_000_000;

function toSvg(drawing: SVGElement, { width, height }: Size, background: string): string {
  const copy = drawing.cloneNode(true) as SVGElement;
  const copies = copy.querySelectorAll<SVGElement>('*');
  drawing.querySelectorAll('*').forEach((original, position) => {
    const style = getComputedStyle(original);
    for (const name of STYLES.split(' ')) copies[position].style.setProperty(name, style.getPropertyValue(name));
  });
  copy.removeAttribute('transform');
  const paper = svg('rect', { width, height, fill: background });
  const file = svg('svg', { width, height, viewBox: `0 0 ${width} ${height}` }, paper, copy);
  return new XMLSerializer().serializeToString(file);
}

async function toPng(markup: string, { width, height }: Size): Promise<Blob> {
  const image = html('img', { src: `data:image/svg+xml,${encodeURIComponent(markup)}` });
  await image.decode();
  const most = Math.min(MAX_PNG_SIDE / Math.max(width, height), Math.sqrt(MAX_PNG_PIXELS / (width * height)));
  const scale = Math.min(PNG_SCALE, most);
  const canvas = new OffscreenCanvas(Math.floor(width * scale), Math.floor(height * scale));
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

export async function save(format: 'svg' | 'png', drawing: SVGElement, size: Size, background: string): Promise<void> {
  const markup = toSvg(drawing, size, background);
  const file = format === 'svg' ? new Blob([markup], { type: 'image/svg+xml' }) : await toPng(markup, size);
  const href = URL.createObjectURL(file);
  html('a', { href, download: `heap.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
