import { flattened } from './long-strings.ts';
import { pace, reserveText } from './pacing.ts';

/** Pieces are joined into runs of about this many bytes. */
const RUN = 2 ** 14;

/**
 * Builds a string of any size from pieces. With `+=`, V8 would keep 32 bytes for each piece, and nothing would look at
 * the memory limit or for an interrupt.
 */
export class TextBuilder {
  private runs = '';
  private tail = '';

  get length(): number {
    return this.runs.length + this.tail.length;
  }

  add(piece: string): void {
    pace();
    if (this.tail.length + piece.length < RUN) this.tail += piece;
    else this.endRun(piece);
  }

  text(): string {
    return this.runs + this.tail;
  }

  private endRun(piece: string): void {
    reserveText(this.length + piece.length);
    // A long piece is not flattened, or printing a nested value would copy each level once for every level above it.
    this.runs += piece.length < RUN ? flattened(this.tail + piece) : flattened(this.tail) + piece;
    this.tail = '';
  }
}

/** As `items.map(textOf).join(separator)`, for a list that may be long. */
export function joinTexts<Item>(items: Iterable<Item>, textOf: (item: Item) => string, separator = ''): string {
  const joined = new TextBuilder();
  let before = '';
  for (const item of items) {
    joined.add(before + textOf(item));
    before = separator;
  }
  return joined.text();
}
