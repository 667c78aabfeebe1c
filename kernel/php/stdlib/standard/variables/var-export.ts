import type { PhpClass } from '../../../runtime/classes/class.ts';
import { warn } from '../../../runtime/errors/diagnostics.ts';
import { withProperties } from '../../../runtime/objects/property-table.ts';
import { echo } from '../../../runtime/output.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import { replaceBytes, replaceEachByte } from '../../../values/bytes.ts';
import { INT_MIN } from '../../../values/numbers.ts';
import { PhpObject } from '../../../values/object.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { isInt, isNumber, numberOf, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { beingPrinted, enumCaseName, serializedFloat, splitPropertyKey, whileOpen } from './dumping.ts';

function varExport(value: Value, indent = ''): string {
  if (!(value instanceof PhpArray || value instanceof PhpObject)) return exportScalar(value);
  const open = beingPrinted().export;
  if (open.has(value)) {
    warn('var_export does not handle circular references');
    return 'NULL';
  }
  const text = whileOpen(open, value, () =>
    value instanceof PhpArray ? exportArray(value, indent) : exportObject(value, indent),
  );
  return indent === '' ? text : `\n${indent}${text}`;
}

function exportScalar(value: Value): string {
  if (isString(value)) return exportString(textOf(value));
  if (typeof value === 'boolean') return String(value);
  if (!isNumber(value)) return 'NULL';
  // Written as one literal, the least integer would be read back as a float.
  if (isInt(value)) return value === INT_MIN ? `${INT_MIN + 1n}-1` : String(value);
  const text = serializedFloat(numberOf(value));
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

function quote(text: string): string {
  return `'${replaceEachByte(text, /['\\]/g, (byte) => `\\${byte}`)}'`;
}

function exportString(text: string): string {
  return replaceBytes(quote(text), '\0', `' . "\\0" . '`);
}

function exportArray(array: PhpArray, indent: string): string {
  const inner = `${indent}  `;
  const text = new TextBuilder();
  text.add('array (\n');
  for (const [key, value] of array.entries()) {
    text.add(`${inner}${typeof key === 'string' ? exportString(key) : key} => ${varExport(value, inner)},\n`);
  }
  return `${text.text()}${indent})`;
}

function exportObject(object: PhpObject, indent: string): string {
  const { cls } = object;
  if (cls.kind === 'enum') return `${exportedName(cls)}::${enumCaseName(object)}`;
  const inner = `${indent}  `;
  const body = new TextBuilder();
  withProperties(object, 'varExport', (properties) => {
    for (const [key, value] of properties.entries()) {
      const name = typeof key === 'string' ? quote(splitPropertyKey(key).name) : key;
      body.add(`${inner} ${name} => ${varExport(value, inner)},\n`);
    }
  });
  const array = `array(\n${body.text()}${indent})`;
  return cls.key === 'stdclass' ? `(object) ${array}` : `${exportedName(cls)}::__set_state(${array})`;
}

function exportedName({ name }: PhpClass): string {
  return request.profile.exportsFullClassNames ? `\\${name}` : name;
}

builtin('var_export(mixed $value, bool $return = false): ?string', (value, returns) => {
  const text = varExport(value);
  if (returns) return text;
  echo(text);
  return null;
});
