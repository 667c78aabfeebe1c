// What the `Dtor\` functions show.
import { drawHeap, WHOLE_HEAP } from '../inspect/diagram.ts';
import { graphFacts } from '../inspect/graph-facts.ts';
import { HeapIndex, isTracked } from '../inspect/heap-index.ts';
import type { Display } from '../php/runtime/host.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { toBundle } from '../render/bundle.ts';
import { paragraph, picture, quiet } from '../render/report.ts';
import { formatValue } from '../render/value.ts';
import type { MimeBundle } from './protocol.ts';

export function displayBundle(content: Display): MimeBundle {
  if (content.kind === 'value') return { 'text/plain': formatValue(content.value) };
  if (content.kind === 'remark') return toBundle([paragraph(quiet(content.text))]);
  if (content.kind !== 'graph') return { 'text/plain': decodeUtf8(content.text), [`text/${content.kind}`]: decodeUtf8(content.text) };
  const index = new HeapIndex();
  const targets = content.targets.filter((value) => isTracked(value)).flatMap((value) => index.find(value) ?? []);
  const diagram = drawHeap(index, { ...WHOLE_HEAP, targets });
  return toBundle([picture(diagram, { decorative: false })], graphFacts(diagram));
}
