// A cell's outputs, in the form in which a notebook stores them.
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import { joinLines } from './notebook-file.ts';

function mapData(data: unknown, change: (value: unknown, type: string) => unknown): JsonObject {
  return Object.fromEntries(
    Object.entries(isJsonObject(data) ? data : {}).map(([type, value]) => [type, change(value, type)]),
  );
}

function isJsonType(type: string): boolean {
  return /^application\/(.*\+)?json$/.test(type);
}

/**
 * Text as single strings, and each run of one stream as one output: how a kernel cut it into messages means nothing.
 */
export function normalize(outputs: JsonObject[]): JsonObject[] {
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
  return typeof text === 'string'
    ? text.split(/(?<=[\n\v\f\x1c-\x1e\x85\u2028\u2029]|\r(?!\n))/).filter(Boolean)
    : text;
}

export function toStoredOutputs(outputs: JsonObject[]): JsonObject[] {
  const split = (value: unknown, type: string): unknown =>
    type.startsWith('text/') || type === 'image/svg+xml' ? splitLines(value) : value;
  return normalize(outputs).map((output) => {
    if (output.output_type === 'stream') return { ...output, text: splitLines(output.text) };
    return 'data' in output ? { ...output, data: mapData(output.data, split) } : output;
  });
}
