// A value as a cell's result. It reads storage only, so no `__debugInfo`, `__toString` or hook runs.
import type { Hold } from '../inspect/heap-index.ts';
import { formatCount, holdLabel, isVacant, keyLabel, labelOf, readable } from '../inspect/labels.ts';
import { storedProperty } from '../inspect/targets/steps.ts';
import { uncounted } from '../php/heap/allocator.ts';
import { scoped } from '../php/heap/pool.ts';
import { PhpArray } from '../php/values/array.ts';
import { PROPERTY_TABLE, visitChildren, visitElements, type Visitor } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import { type PhpString, textOf, unboxed } from '../php/values/strings.ts';
import { deref, Ref, type Slot } from '../php/values/value.ts';

const MAX_DEPTH = 6;
const MAX_ENTRIES = 100;
const MAX_TOTAL_ENTRIES = 500;
const MAX_STRING = 10_000;
const MAX_NESTED_STRING = 200;
const LINE_WIDTH = 80;
const DATE_CLASSES = ['datetime', 'datetimeimmutable', 'datetimezone', 'dateinterval'];

export function formatValue(slot: Slot): string {
  const value = unboxed(deref(slot));
  if (typeof value !== 'string') return new ValueFormatter().format(value, 0);
  return labelOf(value, MAX_STRING) + (value.length > MAX_STRING ? ` (${formatCount(value.length)} bytes)` : '');
}

class ValueFormatter {
  private readonly shownObjects = new Set<PhpObject>();
  private readonly openArrays = new Set<PhpArray>();
  private budget = MAX_TOTAL_ENTRIES;

  format(slot: Slot, depth: number): string {
    if (slot instanceof Ref) return (slot.rc > 1 ? '&' : '') + this.format(slot.value, depth);
    if (slot instanceof PhpArray && slot.size > 0) return this.formatArray(slot, depth);
    return slot instanceof PhpObject ? this.formatObject(slot, depth) : labelOf(slot, MAX_NESTED_STRING);
  }

  private formatArray(array: PhpArray, depth: number): string {
    if (depth >= MAX_DEPTH || this.openArrays.has(array)) return `${labelOf(array)} […]`;
    const isList = array.isList();
    this.openArrays.add(array);
    const entries = this.entries(array, depth, ({ key }) => (isList ? '' : `${keyLabel(key)} => `));
    this.openArrays.delete(array);
    return enclose('[', entries, ']');
  }

  private formatObject(object: PhpObject, depth: number): string {
    if (object.cls.kind === 'enum') {
      return `${readable(object.cls.name)}::${readable(textOf(storedProperty(object, 'name') as PhpString))}`;
    }
    if (depth >= MAX_DEPTH || this.shownObjects.has(object)) return `${labelOf(object)} {…}`;
    this.shownObjects.add(object);
    const entries = [...this.entries(object, depth, (hold) => `${holdLabel(hold)}: `), ...dateEntries(object)];
    object.native?.visitWeak?.(
      (slot, _kind, key) => entries.length < MAX_ENTRIES && entries.push(`${key}: ${labelOf(slot ?? null)}`),
    );
    return `${labelOf(object)} ${enclose('{', entries, '}')}`;
  }

  private entries(container: PhpArray | PhpObject, depth: number, prefix: (hold: Hold) => string): string[] {
    const entries: string[] = [];
    let skipped = 0;
    const add: Visitor = (slot, kind, key) => {
      if (kind === 'internal' && key === PROPERTY_TABLE) return visitElements(slot as PhpArray, 'property', add);
      if ((slot === undefined && kind !== 'property') || isVacant(slot, kind)) return;
      if (entries.length >= MAX_ENTRIES || this.budget-- <= 0) skipped++;
      else entries.push(prefix({ kind, key }) + this.format(slot, depth + 1));
    };
    visitChildren(container, add);
    return skipped > 0 ? [...entries, `… ${formatCount(skipped)} more`] : entries;
  }
}

/** A date stores no PHP values. Those that var_dump() shows are all scalars, so making them changes no count. */
function dateEntries(object: PhpObject): string[] {
  if (!DATE_CLASSES.includes(object.cls.key) || object.dynamic?.size) return [];
  return uncounted(() =>
    scoped(() =>
      [...(object.cls.handlers.propertiesFor?.(object, 'debug')?.entries() ?? [])].map(
        ([key, value]) => `${key}: ${labelOf(value)}`,
      ),
    ),
  );
}

function enclose(open: string, entries: string[], close: string): string {
  const inline = entries.join(', ');
  if (inline.length <= LINE_WIDTH && !inline.includes('\n')) return open + inline + close;
  return `${open}\n${entries.map((entry) => `${entry.replace(/^/gm, '  ')},\n`).join('')}${close}`;
}
