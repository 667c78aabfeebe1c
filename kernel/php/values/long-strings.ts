// Makes `$text .= …` and `$text[$i]` fast on long strings. V8 copies a whole string when it is indexed after an append,
// and cannot change a single byte. So a long string that is changed and read by turns is also kept here, in pieces.
// This is only a cache: PHP code cannot notice it.

/** Shorter strings are copied quickly enough. */
export const LONG_STRING = 2048;
const PIECE_BITS = 7;
const PIECE = 1 << PIECE_BITS;
/** A string that is built once and then read is best left whole. It is cut up after this many changes and reads. */
const TURNS_BEFORE_CUTTING = 8;

/** Keeps V8 from dropping a read whose result has no use. */
const lastRead = new Uint16Array(1);

/**
 * V8 keeps a concatenation as a tree of its parts, which is many times larger than the text, until something reads it.
 * This reads it, to free that memory.
 */
export function flattened(text: string): string {
  if (text !== '') lastRead[0] = text.charCodeAt(0);
  return text;
}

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

/**
 * Remembers the long string that variables or properties of one name hold. There is a cache for each name because
 * checking for a hit compares two strings, which is quick only if they are the very same or differ in length.
 */
export class LongStringCache {
  /** While this is true, compiled code may index the string directly. */
  isIdle = true;
  private pieced: PiecedString | null = null;
  private turns = 0;

  append(text: string, more: string): string {
    this.isIdle = false;
    return (
      this.piecesOf(text, more.length < text.length)?.append(more) ??
      text + (more.length < LONG_STRING ? flattened(more) : more)
    );
  }

  /** The index must be inside the string, here and below. */
  characterAt(text: string, index: number): string {
    if (text.length < LONG_STRING) return text[index];
    if (this.piecesOf(text, true) === null && ++this.turns % TURNS_BEFORE_CUTTING === 0) {
      this.pieced = new PiecedString(text);
    }
    this.isIdle = this.pieced === null;
    return this.pieced === null ? text[index] : this.pieced.characterAt(index);
  }

  replace(text: string, index: number, character: string): string {
    if (
      text.length < LONG_STRING ||
      (this.piecesOf(text, true) === null && ++this.turns % TURNS_BEFORE_CUTTING !== 0)
    ) {
      return text.slice(0, index) + character + text.slice(index + 1);
    }
    this.isIdle = false;
    return (this.pieced ??= new PiecedString(text)).replace(index, character);
  }

  forget(): void {
    this.pieced = null;
  }

  private piecesOf(text: string, isWanted: boolean): PiecedString | null {
    if (this.pieced === null || !isWanted || this.pieced.text !== text) return (this.pieced = null);
    // The two are equal but may be different objects in V8. Keeping the caller's makes the next comparison quick.
    this.pieced.text = text;
    return this.pieced;
  }
}

const caches = new Map<string, LongStringCache>();

export function longStringCache(name: string): LongStringCache {
  if (!caches.has(name)) caches.set(name, new LongStringCache());
  return caches.get(name)!;
}

export function forgetLongStrings(): void {
  for (const cache of caches.values()) cache.forget();
}
