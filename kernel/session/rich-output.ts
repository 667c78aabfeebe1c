// What the `Dtor\` functions show.
import { drawHeap, WHOLE_HEAP } from '../inspect/diagram.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { HeapIndex, isTracked } from '../inspect/heap-index.ts';
import { OwnLimit } from '../php/heap/own-limits.ts';
import type { Display } from '../php/runtime/host.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import type { Value } from '../php/values/value.ts';
import { toBundle } from '../render/bundle.ts';
import { paragraph, picture, quiet } from '../render/report.ts';
import { formatValue } from '../render/value.ts';
import type { MimeBundle } from './protocol.ts';

export function displayBundle(content: Display): MimeBundle {
  if (content.kind === 'value') return { 'text/plain': formatValue(content.value) };
  if (content.kind === 'remark') return toBundle([paragraph(quiet(content.text))]);
  if (content.kind !== 'graph') {
    return { 'text/plain': decodeUtf8(content.text), [`text/${content.kind}`]: decodeUtf8(content.text) };
  }
  try {
    return graphBundle(content.targets);
  } catch (error) {
    // The code that asked has to go on as if nobody looked.
    if (error instanceof OwnLimit) return toBundle([paragraph(quiet(`There is no picture, as ${error.message}.`))]);
    throw error;
  }
}

function graphBundle(values: Value[]): MimeBundle {
  const index = new HeapIndex((string) => values.includes(string));
  const targets = values.filter((value) => isTracked(value)).flatMap((value) => index.find(value) ?? []);
  const diagram = drawHeap(index, { ...WHOLE_HEAP, targets });
  return toBundle([picture(diagram, { decorative: false })], { magic: '%graph', ...graphFacts(diagram) });
}
