// printf, scanf and CSV on streams.
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { INT_MAX } from '../../../values/numbers.ts';
import type { Resource } from '../../../values/resource.ts';
import { newString } from '../../../values/strings.ts';
import { joinTexts, TextBuilder } from '../../../values/text-builder.ts';
import type { Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { csvDialect, type CsvDialect, parseCsv } from '../strings/csv.ts';
import { formatString } from '../strings/format.ts';
import { scanString } from '../strings/scan.ts';
import { streamOf } from './stream.ts';

function print(resource: Resource, format: string, values: Value[], leading: number | 'array'): number {
  const stream = streamOf(resource);
  const text = formatString(format, values, leading);
  stream.write(text);
  return text.length;
}

builtin('fprintf(resource $stream, string $format, mixed ...$values): int', (stream, format, ...values) =>
  print(stream, format, values, 2),
);
builtin('vfprintf(resource $stream, string $format, array $values): int', (stream, format, values) =>
  print(stream, format, values.toValues(), 'array'),
);

builtin(
  'fscanf(resource $stream, string $format, mixed &...$vars): array|int|false|null',
  (stream, format, ...variables) => {
    const line = streamOf(stream).readLine();
    return line !== null && scanString(line, format, variables);
  },
  { elements: newString },
);

const DIALECT = 'string $separator = ",", string $enclosure = "\\"", string $escape = "\\\\"';

builtin(
  `fgetcsv(resource $stream, ?int $length = null, ${DIALECT}): array|false`,
  (resource, length, separator, enclosure, escape) => {
    const dialect = csvDialect(separator, enclosure, escape, 3);
    if (length !== null && length < 0) throw argumentValueError(2, `must be between 0 and ${INT_MAX - 1n}`);
    const stream = streamOf(resource);
    const line = stream.readLine(length || Infinity);
    return line !== null && parseCsv(line, dialect, () => stream.readLine());
  },
  { elements: newString },
);

/** An enclosure is doubled, unless the escape character comes just before it. */
export function csvField(text: string, { separator, enclosure, escape }: CsvDialect): string {
  if (!/[\n\r\t ]/.test(text) && ![separator, enclosure, escape].some((mark) => mark !== '' && text.includes(mark))) {
    return text;
  }
  const quoted = new TextBuilder();
  quoted.add(enclosure);
  let isEscaped = false;
  for (const byte of text) {
    if (byte === escape) isEscaped = true;
    else if (!isEscaped && byte === enclosure) quoted.add(enclosure);
    else isEscaped = false;
    quoted.add(byte);
  }
  return quoted.text() + enclosure;
}

builtin(
  `fputcsv(resource $stream, array $fields, ${DIALECT}, string $eol = "\\n"): int|false`,
  (stream, fields, separator, enclosure, escape, eol) => {
    const dialect = csvDialect(separator, enclosure, escape, 3);
    const target = streamOf(stream);
    return (
      target.write(joinTexts(fields.toValues(), (field) => csvField(toStr(field), dialect), separator) + eol) ?? false
    );
  },
);
