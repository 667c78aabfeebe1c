// V8 copies a whole string when it is indexed after an append, and has no way to change one byte. So the few long strings that
// are being changed and read in turn are also kept here in pieces. It is a cache: PHP code cannot notice it.

/** Shorter strings are copied quickly enough. */
export const LONG_STRING = 2048;
const PIECE_BITS = 7;
const PIECE = 1 << PIECE_BITS;
const MOST_KEPT = 4;

class PiecedString {
  text: string;
  /** All of the same length, but for the last, which is shorter. */
  private readonly pieces: string[] = [''];
  /** A binary tree of concatenations, in an array, whose root is the text. Only a write needs it. */
  private tree: string[] = [];

  constructor(text: string) {
    this.text = '';
    this.append(text);
  }

  characterAt(index: number): string {
    return this.pieces[index >> PIECE_BITS][index & (PIECE - 1)];
  }

  append(more: string): string {
    const { pieces } = this;
    const first = pieces.length - 1;
    let rest = pieces.pop()! + more;
    for (; rest.length >= PIECE; rest = rest.slice(PIECE)) pieces.push(rest.slice(0, PIECE));
    pieces.push(rest);
    if (2 * pieces.length > this.tree.length) this.tree.length = 0;
    else for (let index = first; index < pieces.length; index++) this.rejoin(index);
    return (this.text += more);
  }

  replace(index: number, character: string): string {
    const { pieces } = this;
    const [piece, offset] = [pieces[index >> PIECE_BITS], index & (PIECE - 1)];
    pieces[index >> PIECE_BITS] = piece.slice(0, offset) + character + piece.slice(offset + 1);
    if (this.tree.length === 0) this.buildTree();
    else this.rejoin(index >> PIECE_BITS);
    return (this.text = this.tree[1]);
  }

  private buildTree(): void {
    const leaves = 2 ** Math.ceil(Math.log2(this.pieces.length));
    const tree = (this.tree = Array.from({ length: 2 * leaves }, (_, node) => this.pieces[node - leaves] ?? ''));
    for (let node = leaves - 1; node > 0; node--) tree[node] = tree[2 * node] + tree[2 * node + 1];
  }

  private rejoin(piece: number): void {
    const { tree } = this;
    let node = tree.length / 2 + piece;
    tree[node] = this.pieces[piece];
    for (node >>= 1; node > 0; node >>= 1) tree[node] = tree[2 * node] + tree[2 * node + 1];
  }
}

let kept: PiecedString[] = [];
/** The last result of an append, and how many such results have been indexed at once. */
let lastAppended = '';
let alternations = 0;

function findKept(text: string): PiecedString | undefined {
  for (const entry of kept) if (entry.text.length === text.length && entry.text === text) return entry;
  return undefined;
}

function keep(text: string): PiecedString {
  kept = [new PiecedString(text), ...kept.slice(0, MOST_KEPT - 1)];
  return kept[0];
}

export function appendToLong(text: string, more: string): string {
  return (more.length < text.length ? findKept(text)?.append(more) : undefined) ?? (lastAppended = text + more);
}

/** The index must be inside the string, here and below. */
export function characterOfLong(text: string, index: number): string {
  const entry = findKept(text);
  if (entry !== undefined) return entry.characterAt(index);
  if (text.length === lastAppended.length && text === lastAppended) {
    lastAppended = '';
    // A string that is built and then read is best left whole.
    if (++alternations % 8 === 0) keep(text);
  }
  return text[index];
}

export function withCharacter(text: string, index: number, character: string): string {
  if (text.length < LONG_STRING) return text.slice(0, index) + character + text.slice(index + 1);
  return (findKept(text) ?? keep(text)).replace(index, character);
}

export function forgetLongStrings(): void {
  kept = [];
  lastAppended = '';
}
