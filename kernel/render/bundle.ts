import { reportHtml } from './html.ts';
import type { Block } from './report.ts';
import { toSvg } from './svg.ts';
import { reportText } from './text.ts';

export const FACTS_TYPE = 'application/vnd.dtor+json';

function picturesIn(block: Block): (Block & { kind: 'picture' })[] {
  if (block.kind === 'beside') return block.parts.flat().flatMap(picturesIn);
  return block.kind === 'picture' ? [block] : [];
}

/** A report in every form that a client may want. A lone picture also comes as SVG, for saving. */
export function toBundle(blocks: Block[], facts?: object): Record<string, unknown> {
  const pictures = blocks.flatMap(picturesIn);
  const svg = pictures.length === 1 ? toSvg(pictures[0].diagram) : null;
  return {
    'text/plain': reportText(blocks),
    'text/html': reportHtml(blocks),
    ...(svg === null ? {} : { 'image/svg+xml': svg }),
    ...(facts === undefined ? {} : { [FACTS_TYPE]: facts }),
  };
}
