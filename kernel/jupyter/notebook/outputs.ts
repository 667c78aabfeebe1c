// A cell's outputs, in the form in which a notebook stores them.
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { isJsonObject, type JsonObject } from '../messages.ts';
import { formatJson, joinLines } from './notebook-file.ts';

const LONGEST_DIFF_LINE = 200;

function mapData(data: unknown, change: (value: unknown, type: string) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(isJsonObject(data) ? data : {}).map(([type, value]) => [type, change(value, type)]));
}

function isJsonType(type: string): boolean {
  return /^application\/(.*\+)?json$/.test(type);
}

/** Text as single strings, and each run of one stream as one output: how a kernel cut it into messages means nothing. */
function normalize(outputs: JsonObject[]): JsonObject[] {
  const merged: JsonObject[] = [];
  for (const output of outputs) {
    const last = merged.at(-1);
    if (output.output_type !== 'stream') {
      const data = mapData(output.data, (value, type) => (isJsonType(type) ? value : joinLines(value)));
      merged.push('data' in output ? { ...output, data } : output);
    } else if (last?.output_type === 'stream' && last.name === output.name) {
      last.text = String(last.text) + String(joinLines(output.text));
    } else {
      merged.push({ ...output, text: joinLines(output.text) });
    }
  }
  return merged;
}

/** Where Python's splitlines() would. */
function splitLines(text: unknown): unknown {
  return typeof text === 'string' ? text.split(/(?<=[\n\v\f\x1c-\x1e\x85\u2028\u2029]|\r(?!\n))/).filter(Boolean) : text;
}

export function toStoredOutputs(outputs: JsonObject[]): JsonObject[] {
  const split = (value: unknown, type: string): unknown => (type.startsWith('text/') || type === 'image/svg+xml' ? splitLines(value) : value);
  return normalize(outputs).map((output) => {
    if (output.output_type === 'stream') return { ...output, text: splitLines(output.text) };
    return 'data' in output ? { ...output, data: mapData(output.data, split) } : output;
  });
}

/** All that counts in a comparison, under headings. Execution counts and metadata do not: front ends change them. */
function describe(output: JsonObject): string {
  const section = (heading: string, value: unknown): string =>
    `[${heading}]\n${typeof value === 'string' ? `${value}\n` : formatJson(value)}`;
  if (output.output_type === 'stream') return section(String(output.name), output.text);
  if (output.output_type === 'error') return section('error', [output.ename, output.evalue, output.traceback].flat().join('\n'));
  const data = isJsonObject(output.data) ? output.data : {};
  return Object.keys(data).sort().map((type) => section(`${String(output.output_type)} ${type}`, data[type])).join('');
}

/** A unified diff, or null if the outputs agree. */
export function diffOutputs(stored: JsonObject[], fresh: JsonObject[]): string | null {
  const [before, after] = [stored, fresh].map((outputs) => normalize(outputs).map(describe).join(''));
  if (before === after) return null;
  const options = { context: 2, maxEditLength: 2000, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch('stored', 'now', before, after, undefined, undefined, options);
  if (patch === undefined) return 'The outputs differ in too many lines to show.';
  return patch.trimEnd().split('\n').map((line) => (line.length > LONGEST_DIFF_LINE ? `${line.slice(0, LONGEST_DIFF_LINE)}…` : line)).join('\n');
}
