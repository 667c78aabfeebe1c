import type { Count, FactsOf } from '../inspect/facts.ts';
import { edgesTo, HeapIndex, isTracked } from '../inspect/heap-index.ts';
import { holderOf } from '../inspect/holders.ts';
import { formatCount, labelOf } from '../inspect/labels.ts';
import { PathNamer } from '../inspect/paths.ts';
import { describeSize, sizeOf } from '../inspect/size.ts';
import { countedAmong, resolveTargets } from '../inspect/target.ts';
import { findUncollectable } from '../inspect/uncollectable.ts';
import { PhpArray } from '../php/values/array.ts';
import { CountedString, isInterned, isString } from '../php/values/strings.ts';
import { type Counted, deref, Ref, type Value } from '../php/values/value.ts';
import { holderTable } from '../render/holders.ts';
import { type Block, code, MAX_FACTS, name, paragraph, quiet, title } from '../render/report.ts';
import type { Magic } from './magic.ts';

const MAX_SHOWN = 5;

export function whyUncounted(value: Value): string {
  if (isString(value)) {
    return (
      'It is interned, as literals and names are: PHP keeps one for the whole request, with no count. ' +
      'A write makes a copy, which is counted.'
    );
  }
  if (value instanceof PhpArray) {
    return 'The empty array is not counted: every [] is the same one, and it is never freed.';
  }
  return 'A scalar is not counted: each variable has its own copy.';
}

function count(index: HeapIndex, value: Counted): { blocks: Block[]; facts: Count } {
  const node = index.find(value)!;
  const paths = new PathNamer(index.nodes.length);
  const edges = edgesTo(node);
  const blocks = [
    title(name(labelOf(value)), `  refcount ${formatCount(value.rc)}`, quiet(`  ${describeSize(value)}`)),
    holderTable(index, edges, paths),
  ];
  const fate =
    node.garbage && findUncollectable(index).has(node) ? 'is never collected' : 'waits for the cycle collector';
  const remark = node.garbage ? `No root reaches it: it is garbage, and ${fate}.` : remarkOn(value);
  if (remark !== null) blocks.push(paragraph(quiet(remark)));
  const holders = edges.slice(0, MAX_FACTS).map((edge) => holderOf(edge, paths));
  return {
    blocks,
    facts: {
      target: labelOf(value),
      refcount: value.rc,
      holders,
      omitted: edges.length - holders.length,
      ...sizeOf(value),
    },
  };
}

export function remarkOn(value: Counted): string | null {
  if (!(value instanceof PhpArray || value instanceof CountedString)) return null;
  return value.rc > 1
    ? 'Shared: the first holder to write to it gets a copy of its own.'
    : 'Not shared: a write changes it in place.';
}

function writeFacts(value: Value): Pick<FactsOf<'%refcount'>, 'interned' | 'writeCopies'> {
  if (isInterned(value)) return { interned: true, writeCopies: true };
  if (value instanceof CountedString) return { interned: false, writeCopies: value.rc > 1 };
  return value instanceof PhpArray ? { writeCopies: value.rc > 1 } : {};
}

function countEach(text: string, values: Counted[]): { blocks: Block[]; facts: FactsOf<'%refcount'> } {
  const shown = values.slice(0, MAX_SHOWN);
  const index = new HeapIndex((string) => shown.includes(string));
  const counts = shown.map((value) => count(index, value));
  const rest = values.length > shown.length ? ` These are the first ${shown.length}.` : '';
  return {
    blocks: [
      paragraph(code(text), ` names ${formatCount(values.length)} values.${rest}`),
      ...counts.flatMap(({ blocks }) => blocks),
    ],
    facts: { ...counts[0].facts, count: values.length, others: counts.slice(1).map(({ facts }) => facts) },
  };
}

export const refcount: Magic = {
  name: '%refcount',
  operands: 'TARGET',
  summary: 'The count, and every holder',
  description:
    'Each holder comes with its shortest path from a root. Names that share a & reference hold once between them.',
  example: '$a = new stdClass;\n$list = [$a];\n%refcount $a',
  run({ operands }, workspace) {
    const found = resolveTargets(operands[0]);
    const counted = countedAmong(found);
    if (counted.length > 1) {
      const { blocks, facts } = countEach(operands[0], counted);
      return workspace.show(blocks, { magic: '%refcount', ...facts });
    }
    const slot = found.find((each) => deref(each) === counted[0]) ?? found[0];
    const value = deref(slot);
    if (!isTracked(value) && !(slot instanceof Ref)) {
      const blocks = [
        title(name(labelOf(value)), isString(value) ? '  interned' : '  not counted'),
        paragraph(whyUncounted(value)),
      ];
      return workspace.show(blocks, {
        magic: '%refcount',
        target: labelOf(value),
        refcount: null,
        holders: [],
        ...writeFacts(value),
      });
    }
    const index = new HeapIndex((string) => string === value);
    const { blocks, facts } = count(index, isTracked(value) ? value : (slot as Ref));
    const through = slot instanceof Ref ? { reference: count(index, slot).facts } : {};
    workspace.show(blocks, { magic: '%refcount', ...facts, ...writeFacts(value), ...through });
  },
};
