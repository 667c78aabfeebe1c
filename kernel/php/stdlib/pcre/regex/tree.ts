import type { CharSet } from './char-set.ts';

export type Anchor =
  | 'subjectStart'
  | 'subjectEnd'
  | 'subjectEndOrFinalNewline'
  | 'lineStart'
  | 'lineEnd'
  | 'searchStart'
  | 'wordBoundary'
  | 'notWordBoundary';
export type Verb = 'ACCEPT' | 'FAIL' | 'MARK' | 'COMMIT' | 'PRUNE' | 'SKIP' | 'THEN';
export type Greed = 'greedy' | 'lazy' | 'possessive';

/** A group named by number or by name. `offset` is where the error points if there is no such group. */
export interface GroupReference {
  group: number | string;
  offset: number;
}

export interface Lookaround {
  type: 'look';
  behind: boolean;
  negated: boolean;
  branches: Node[];
  offset: number;
}

export interface Repeat {
  type: 'repeat';
  body: Node;
  min: number;
  max: number;
  greed: Greed;
}

export interface Capture {
  type: 'capture';
  group: number;
  body: Node;
}

export type Condition =
  | Lookaround
  | { type: 'captured'; target: GroupReference }
  | { type: 'recursing'; target: GroupReference | null }
  | { type: 'define' };

export type Node =
  | { type: 'char'; codePoint: number }
  | { type: 'set'; set: CharSet }
  | { type: 'sequence'; items: Node[] }
  | { type: 'alternation'; branches: Node[] }
  | { type: 'atomic'; body: Node }
  | { type: 'anchor'; anchor: Anchor }
  | { type: 'backreference'; target: GroupReference; caseless: boolean }
  | { type: 'call'; target: GroupReference }
  | { type: 'conditional'; condition: Condition; yes: Node; no: Node }
  | { type: 'verb'; verb: Verb; name: string | null }
  | { type: 'keep' | 'grapheme' | 'byte' }
  | Capture
  | Lookaround
  | Repeat;

export const EMPTY: Node = { type: 'sequence', items: [] };

/** The options that a pattern can change midway, as in `(?i)`. */
export interface ScopedOptions {
  caseless: boolean;
  multiline: boolean;
  dotAll: boolean;
  extended: boolean;
  extendedMore: boolean;
  ungreedy: boolean;
  duplicateNames: boolean;
  noAutoCapture: boolean;
  caselessRestrict: boolean;
}

export interface Options extends ScopedOptions {
  utf: boolean;
  unicodeProperties: boolean;
  anchored: boolean;
  dollarEndOnly: boolean;
  optimizeStart: boolean;
  notEmpty: boolean;
  notEmptyAtStart: boolean;
  /** The sequences that end a line, longest first. */
  newlines: readonly string[];
  /** Whether `\R` matches only CR, LF and CRLF. */
  plainLineBreaks: boolean;
}

export const DEFAULT_OPTIONS: Readonly<Options> = {
  caseless: false,
  multiline: false,
  dotAll: false,
  extended: false,
  extendedMore: false,
  ungreedy: false,
  duplicateNames: false,
  noAutoCapture: false,
  caselessRestrict: false,
  utf: false,
  unicodeProperties: false,
  anchored: false,
  dollarEndOnly: false,
  optimizeStart: true,
  notEmpty: false,
  notEmptyAtStart: false,
  newlines: ['\n'],
  plainLineBreaks: false,
};

export interface Tree {
  root: Node;
  options: Options;
  /** By group number; the first, where a branch reset gives several the same number. */
  captures: Capture[];
  groupCount: number;
  names: Map<string, number[]>;
}

export class PatternError extends Error {
  constructor(problem: string, offset: number) {
    super(`${problem} at offset ${offset}`);
  }
}

export const NO_SUCH_GROUP = 'reference to non-existent subpattern';

export function resolveGroups(tree: Tree, { group, offset }: GroupReference): number[] {
  const groups = typeof group === 'string' ? tree.names.get(group) : [group];
  if (groups === undefined || groups[0] > tree.groupCount) throw new PatternError(NO_SUCH_GROUP, offset);
  return groups;
}

export function childrenOf(node: Node): Node[] {
  if ('body' in node) return [node.body];
  if ('branches' in node) return node.branches;
  if (node.type === 'sequence') return node.items;
  if (node.type !== 'conditional') return [];
  return node.condition.type === 'look' ? [node.condition, node.yes, node.no] : [node.yes, node.no];
}

export function contains(node: Node, wanted: (node: Node) => boolean): boolean {
  return wanted(node) || childrenOf(node).some((child) => contains(child, wanted));
}
