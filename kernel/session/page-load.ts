// What printed text costs a browser. JupyterLab joins a run of one stream into one block, and lays that whole block out
// again for each message. So a flood is cut into blocks of a bounded size, and a large block is added to less often.
import type { CellOutput } from './protocol.ts';

/** Load is counted in short lines, of which Chromium lays out about 50 in a millisecond. */
const CHARACTERS_PER_LINE = 20;
const LINES_PER_MILLISECOND = 50;
const BLOCK_LINES = 10_000;
/** Later blocks are larger, so that the most that a cell may print fits in the outputs that are shown. */
const BLOCK_SHARE_OF_TOTAL = 0.17;
/** JupyterLab hides all after a cell's 50th output, and a result or an error has to be seen. */
const LAST_OUTPUT_TO_CUT = 46;
const LONGEST_PAUSE_MILLISECONDS = 5000;

/** Follows one cell's outputs as a page shows them. */
export class PageLoad {
  /** The load of all the text. */
  total = 0;
  /** How many lines have been printed. */
  lines = 0;
  private block = 0;
  private outputs = 0;
  private stream: string | null = null;

  add(output: CellOutput): void {
    const stream = output.kind === 'stream' ? output.name : null;
    if (stream === null || stream !== this.stream) {
      this.outputs++;
      this.block = 0;
    }
    this.stream = stream;
    if (output.kind !== 'stream') return;
    let lines = 0;
    for (let at = output.text.indexOf('\n'); at >= 0; at = output.text.indexOf('\n', at + 1)) lines++;
    const load = lines + output.text.length / CHARACTERS_PER_LINE;
    this.lines += lines;
    this.block += load;
    this.total += load;
  }

  get isBlockFull(): boolean {
    return this.outputs <= LAST_OUTPUT_TO_CUT && this.block >= Math.max(BLOCK_LINES, this.total * BLOCK_SHARE_OF_TOTAL);
  }

  /** How long to leave the page alone after a message: three times what laying it out takes. */
  get pauseMilliseconds(): number {
    return Math.min(LONGEST_PAUSE_MILLISECONDS, (3 * this.block) / LINES_PER_MILLISECOND);
  }
}
