// Facts about a pattern: how long a lookbehind is, and what lets the matcher skip hopeless attempts.
import { encodeCodePoint } from '../../mbstring/utf8.ts';
import type { CharSet } from './char-set.ts';
import * as Op from './program.ts';
import { type Node, type Tree, resolveGroups } from './tree.ts';

export type Length = readonly [min: number, max: number];
const UNLIMITED: Length = [0, Infinity];

/** How many characters a node can match. */
export function lengthOf(node: Node, tree: Tree, enclosing: readonly Node[] = []): Length {
  const measure = (child: Node): Length => lengthOf(child, tree, enclosing);
  const either = (lengths: Length[]): Length => [
    Math.min(...lengths.map(([min]) => min)),
    Math.max(...lengths.map(([, max]) => max)),
  ];
  switch (node.type) {
    case 'char':
    case 'set':
    case 'byte':
      return [1, 1];
    case 'grapheme':
      return [1, Infinity];
    case 'sequence':
      return node.items.map(measure).reduce((sum, [min, max]) => [sum[0] + min, sum[1] + max], [0, 0]);
    case 'alternation':
      return either(node.branches.map(measure));
    case 'conditional':
      return node.condition.type === 'define' ? [0, 0] : either([measure(node.yes), measure(node.no)]);
    case 'atomic':
      return measure(node.body);
    case 'capture':
      return enclosing.includes(node) ? UNLIMITED : lengthOf(node.body, tree, [...enclosing, node]);
    case 'repeat': {
      const [min, max] = measure(node.body);
      return [min * node.min, node.max === Infinity && node.body.type !== 'look' ? Infinity : max * node.max || 0];
    }
    case 'call':
    case 'backreference': {
      const groups = resolveGroups(tree, node.target);
      return groups.length > 1 || groups[0] === 0 ? UNLIMITED : measure(tree.captures[groups[0]]);
    }
    default:
      return [0, 0];
  }
}

export function isAnchored(node: Node): boolean {
  if (node.type === 'anchor') return node.anchor === 'subjectStart' || node.anchor === 'searchStart';
  if (node.type === 'sequence') return node.items.length > 0 && isAnchored(node.items[0]);
  if (node.type === 'alternation') return node.branches.every(isAnchored);
  return (node.type === 'capture' || node.type === 'atomic') && isAnchored(node.body);
}

/** The last literal byte that every match must contain, or ''. */
export function requiredByte(node: Node, utf: boolean): string {
  if (node.type === 'char') {
    return utf ? encodeCodePoint(node.codePoint).slice(-1) : String.fromCharCode(node.codePoint);
  }
  if (node.type === 'sequence') return node.items.reduce((found, item) => requiredByte(item, utf) || found, '');
  const isMandatory = node.type === 'capture' || node.type === 'atomic' || (node.type === 'repeat' && node.min > 0);
  return isMandatory ? requiredByte(node.body, utf) : '';
}

function addSet(bytes: Uint8Array, set: CharSet): void {
  for (let byte = 0; byte < 256; byte++) bytes[byte] |= set.table[byte];
  if (set.hasMultibyte) bytes.fill(1, 128);
}

/** Bounds the cost of compiling: past this many instructions, the first byte counts as unknown. */
const MAX_VISITED = 100;

/**
 * The bytes that a match from `start` on can begin with; null if it may need none.
 * Skipping an attempt must not skip a verb or a cut, which would have changed what is tried next. Only the search
 * for a starting point looks past them, as PCRE2's does.
 */
export function firstBytes(
  start: Op.Instruction,
  entries: readonly Op.Instruction[],
  forSearch: boolean,
): Uint8Array | null {
  const bytes = new Uint8Array(256);
  const reached = new Set([start]);
  for (const { op, set, value, min, next, other, verb } of reached) {
    if (reached.size > MAX_VISITED) return null;
    if (set) {
      addSet(bytes, set);
      if (op !== Op.SET && min === 0) reached.add(next);
    } else if (op === Op.BYTE) {
      bytes[value] = 1;
    } else if (op === Op.CALL) {
      reached.add(entries[value]);
    } else if (op !== Op.FAIL) {
      const isTransparent = op === Op.CLOSE ? !entries[value] : TRANSPARENT.has(op);
      if (!isTransparent && !(forSearch && (op === Op.CUT || (op === Op.VERB && verb !== 'ACCEPT')))) return null;
      reached.add(next);
      if (other) reached.add(other);
    }
  }
  return bytes;
}

const TRANSPARENT = new Set([
  Op.BRANCH,
  Op.SAVE,
  Op.EXIT_IF_EMPTY,
  Op.ANCHOR,
  Op.ENTER,
  Op.IF_CAPTURED,
  Op.IF_RECURSING,
]);

/** Gives each choice the bytes that make it worth trying, and stops a repeat from giving back what cannot help. */
export function addGuards(instructions: readonly Op.Instruction[], entries: readonly Op.Instruction[]): void {
  for (const instruction of instructions) {
    const { op, set } = instruction;
    if (op !== Op.BRANCH && op !== Op.GREEDY && op !== Op.LAZY) continue;
    const guard = firstBytes(instruction.next, entries, false);
    instruction.guard = guard;
    if (
      guard &&
      set &&
      !guard.some((allowed, byte) => allowed && (set.table[byte] || (byte > 127 && set.hasMultibyte)))
    ) {
      instruction.op = Op.POSSESSIVE;
    }
  }
}
