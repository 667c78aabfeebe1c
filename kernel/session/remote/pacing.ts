// Holds a worker's output to the pace at which it can be taken.
import { plural } from '../../inspect/labels.ts';
import { toBundle } from '../../render/bundle.ts';
import { paragraph, quiet } from '../../render/report.ts';
import { PageLoad } from '../page-load.ts';
import type { CellOutput } from '../protocol.ts';

type Sleep = (milliseconds: number) => void;

/** Lets a burst through, then holds the worker to a steady rate. */
export class Throttle {
  private readonly burst: number;
  private readonly perMillisecond: number;
  private allowance: number;
  private refilledAt = performance.now();

  constructor(burst: number, perSecond: number) {
    this.burst = burst;
    this.allowance = burst;
    this.perMillisecond = perSecond / 1000;
  }

  spend(amount: number, sleep: Sleep): void {
    const now = performance.now();
    this.allowance = Math.min(this.burst, this.allowance + (now - this.refilledAt) * this.perMillisecond) - amount;
    this.refilledAt = now;
    if (this.allowance < 0) sleep(Math.max(10, -this.allowance / this.perMillisecond));
  }
}

/** Passes one cell's outputs on, with long text in pieces. For a page, it also ends full blocks and slows a flood. */
export class OutputPacer {
  private readonly write: (output: CellOutput) => void;
  private readonly sleep: Sleep;
  private readonly page: PageLoad | null;
  // A cell that prints faster than its page can follow would be far ahead by the time it is told to stop.
  private readonly throttle = new Throttle(20_000, 15_000);

  constructor(write: (output: CellOutput) => void, sleep: Sleep, inPage: boolean) {
    this.write = write;
    this.sleep = sleep;
    this.page = inPage ? new PageLoad() : null;
  }

  emit(output: CellOutput): void {
    if (output.kind !== 'stream') return this.pass(output);
    for (const text of output.text.length > 20_000 ? output.text.match(/.{1,20000}/gsu)! : [output.text]) {
      if (this.page === null) this.pass({ ...output, text });
      else this.passToPage(this.page, output.name, text);
    }
  }

  private pass(output: CellOutput): void {
    this.write(output);
    this.page?.add(output);
  }

  /** A full block is ended between two lines, by a note. */
  private passToPage(page: PageLoad, name: 'stdout' | 'stderr', text: string): void {
    const loadBefore = page.total;
    const cut = page.isBlockFull ? text.indexOf('\n') + 1 : 0;
    if (cut > 0) this.pass({ kind: 'stream', name, text: text.slice(0, cut) });
    if (cut > 0 && page.isBlockFull) {
      this.pass({ kind: 'display', data: toBundle([paragraph(quiet(`${plural(page.lines, 'line')} so far.`))]) });
    }
    if (cut < text.length) this.pass({ kind: 'stream', name, text: text.slice(cut) });
    this.throttle.spend(page.total - loadBefore, this.sleep);
  }
}
