import { PropertyInfo } from '../../../runtime/classes/class.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { echo } from '../../../runtime/output.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { deref, type Key, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import {
  beingPrinted,
  type Container,
  debugProperties,
  type DebugProperty,
  splitPropertyKey,
  whileOpen,
} from './dumping.ts';

function printR(value: Value, indent = ''): string {
  if (!(value instanceof PhpArray || value instanceof PhpObject)) return toStr(value);
  const open = beingPrinted().debug;
  if (open.has(value)) return `${heading(value)}\n *RECURSION*`;
  return whileOpen(open, value, () => {
    const body =
      value instanceof PhpArray
        ? lines(value.slots(), String, indent)
        : lines(debugProperties(value).entries, propertyLabel, indent);
    return `${heading(value)}\n${indent}(\n${body}${indent})\n`;
  });
}

function heading(container: Container): string {
  if (container instanceof PhpArray) return 'Array';
  const { displayName, kind, backingType } = container.cls;
  if (kind !== 'enum') return `${displayName} Object`;
  return backingType === null ? `${displayName} Enum` : `${displayName} Enum:${backingType}`;
}

function lines(entries: Iterable<DebugProperty>, label: (key: Key) => string, indent: string): string {
  const text = new TextBuilder();
  for (const [key, entry] of entries) {
    if (!(entry instanceof PropertyInfo)) {
      text.add(`${indent}    [${label(key)}] => ${printR(deref(entry), `${indent}        `)}\n`);
    }
  }
  return text.text();
}

function propertyLabel(key: Key): string {
  const { owner, name } = splitPropertyKey(String(key));
  if (owner === null) return name;
  return owner === '*' ? `${name}:protected` : `${name}:${owner}:private`;
}

builtin('print_r(mixed $value, bool $return = false): string|true', (value, returns) => {
  const text = printR(value);
  if (returns) return text;
  echo(text);
  return true;
});
