// The three formats of session.serialize_handler.
import { put, replaced, writableArray } from '../../heap/elements.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { iniString } from '../../runtime/ini.ts';
import { PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { deref, forCopy, type Ref } from '../../values/value.ts';
import { withSerializer } from '../standard/variables/serialize.ts';
import { withUnserializer } from '../standard/variables/unserialize.ts';
import type { Unserializer } from '../standard/variables/unserializer.ts';
import { fail } from './state.ts';

const LONGEST_BINARY_NAME = 127;

export function encode(variables: PhpArray): string | false {
  const format = iniString('session.serialize_handler');
  return withSerializer((serializer) => {
    if (format === 'php_serialize') return serializer.write(variables);
    let data = '';
    for (const [name, slot] of Array.from(variables.slots())) {
      if (typeof name !== 'string') warnInFunction(`Skipping numeric key ${name}`);
      else if (format === 'php' && name.includes('|')) {
        return fail(`Failed to write session data. Data contains invalid key "${name}"`);
      } else if (format === 'php') data += `${name}|${serializer.write(forCopy(slot))}`;
      else if (name.length <= LONGEST_BINARY_NAME) {
        data += String.fromCharCode(name.length) + name + serializer.write(forCopy(slot));
      }
    }
    return data;
  });
}

function readName(reader: Unserializer, isBinary: boolean): string | undefined {
  if (!isBinary) return reader.match(/([^|]*)\|/y);
  const start = reader.at + 1;
  reader.at = start + (reader.text.charCodeAt(reader.at) & LONGEST_BINARY_NAME);
  return reader.remaining > 0 ? reader.text.slice(start, reader.at) : undefined;
}

/** Adds to the array in `variables`. False for malformed data. */
export function decode(data: string, variables: Ref): boolean {
  const format = iniString('session.serialize_handler');
  return (
    data === '' ||
    withUnserializer(data, (reader) => {
      if (format === 'php_serialize') {
        const whole = deref(reader.read());
        if (whole !== undefined && whole !== null) variables.value = replaced(variables.value, whole);
        return whole !== undefined;
      }
      // A later `R:` may still turn an earlier value into a reference, so none is stored until all are read.
      const places = [];
      while (reader.remaining > 0) {
        const name = readName(reader, format === 'php_binary');
        const place = reader.table.hold(null);
        if (name === undefined || !reader.readInto(place)) return false;
        places.push({ name, ...place });
      }
      if (!(variables.value instanceof PhpArray)) return true;
      for (const { name, slots, position } of places) put(writableArray(variables), stringKey(name), slots[position]!);
      return true;
    })
  );
}
