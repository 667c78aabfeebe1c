import type { CellOutput } from '../protocol.ts';

/** Adds an output to those that wait, and joins neighbouring pieces of one stream. */
export function enqueue(outputs: CellOutput[], output: CellOutput): void {
  const last = outputs.at(-1);
  if (output.kind === 'stream' && last?.kind === 'stream' && last.name === output.name) last.text += output.text;
  else outputs.push(output);
}
