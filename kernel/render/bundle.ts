import type { Facts } from '../inspect/facts.ts';
import { toPicture } from '../inspect/picture.ts';
import { reportHtml } from './html.ts';
import { type Block, diagramsIn } from './report.ts';
import { reportText } from './text.ts';

const FACTS_TYPE = 'application/vnd.dtor+json';
const FACTS_FORMAT = 1;

function picturesOf(blocks: Block[]): object {
  const pictures = diagramsIn(blocks).map(toPicture);
  return pictures.length > 0 ? { pictures } : {};
}

/**
 * A report in every form that a client may want. Pictures are in the HTML alone: given an `image/svg+xml`, converters
 * to LaTeX and Word would show it in place of the whole report, and need another program for it.
 */
export function toBundle(blocks: Block[], facts?: Facts): Record<string, unknown> {
  return {
    'text/plain': reportText(blocks),
    'text/html': reportHtml(blocks),
    ...(facts === undefined ? {} : { [FACTS_TYPE]: { ...facts, ...picturesOf(blocks), format: FACTS_FORMAT } }),
  };
}
