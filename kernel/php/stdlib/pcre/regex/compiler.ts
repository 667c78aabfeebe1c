import { encodeCodePoint } from '../../mbstring/utf8.ts';
import { addGuards, firstBytes, isAnchored, lengthOf, requiredByte } from './analysis.ts';
import { CharSet, shorthandClass } from './char-set.ts';
import { parsePattern } from './parser.ts';
import * as Op from './program.ts';
import { Instruction, type Program } from './program.ts';
import {
  type Capture,
  type Lookaround,
  type Node,
  type Options,
  PatternError,
  type Repeat,
  type Tree,
  childrenOf,
  contains,
  resolveGroups,
} from './tree.ts';

const MAX_INSTRUCTIONS = 100_000;
const MAX_VARIABLE_LOOKBEHIND = 255;
const REPEAT_OPS = { greedy: Op.GREEDY, lazy: Op.LAZY, possessive: Op.POSSESSIVE };

/** What surrounds a node, as far as the verbs in it care. */
interface Scope {
  /** Where (*ACCEPT) goes, after closing `openGroups`. */
  accept: Instruction;
  openGroups: readonly number[];
  /** The registers of the innermost assertion and of the innermost alternative; -1 for none. */
  assertion: number;
  alternative: number;
}

/** Compiles back to front: each node is given what follows it, and returns its own first instruction. */
class Compiler {
  private readonly tree: Tree;
  private readonly instructions: Instruction[] = [];
  private readonly entries: Instruction[] = [];
  private readonly calledGroups = new Set<number>();
  private readonly usesThen: boolean;
  private registerCount: number;

  constructor(tree: Tree) {
    this.tree = tree;
    this.registerCount = Op.captureRegister(tree.groupCount + 1);
    this.usesThen = contains(tree.root, (node) => node.type === 'verb' && node.verb === 'THEN');
  }

  compile(): Program {
    const { root, options, groupCount, names } = this.tree;
    const { instructions, entries } = this;
    this.checkLookbehinds(root);
    this.resolveReferences(root);
    const match = this.emit(Op.MATCH, null);
    const start = this.node(root, match, { accept: match, openGroups: [], assertion: -1, alternative: -1 });
    entries[0] = start;
    addGuards(instructions, entries);
    const groupNames: string[] = [];
    for (const [name, groups] of names) for (const group of groups) groupNames[group] = name;
    const mayEndEarly = contains(root, (node) => node.type === 'verb' && node.verb === 'ACCEPT');
    return {
      instructions,
      start,
      entries,
      groupCount,
      groupNames,
      options,
      registerCount: this.registerCount,
      wordCharacters: new CharSet(shorthandClass('w', options), options.utf),
      anchored: options.anchored || isAnchored(root),
      firstBytes: options.optimizeStart ? firstBytes(start, entries, true) : null,
      requiredByte: options.optimizeStart && !mayEndEarly ? requiredByte(root, options.utf) : '',
    };
  }

  private checkLookbehinds(node: Node): void {
    childrenOf(node).forEach((child) => this.checkLookbehinds(child));
    if (node.type !== 'look' || !node.behind) return;
    const lengths = node.branches.map((branch) => lengthOf(branch, this.tree));
    if (lengths.some(([, max]) => max === Infinity)) {
      throw new PatternError('length of lookbehind assertion is not limited', node.offset);
    }
    if (lengths.some(([min, max]) => min !== max && max > MAX_VARIABLE_LOOKBEHIND)) {
      throw new PatternError('branch too long in variable-length lookbehind assertion', node.offset);
    }
  }

  /** Front to back, so that the first bad reference is the one reported. */
  private resolveReferences(node: Node): void {
    const referrer = node.type === 'conditional' ? node.condition : node;
    const groups = 'target' in referrer && referrer.target ? resolveGroups(this.tree, referrer.target) : [];
    if (node.type === 'call') this.calledGroups.add(groups[0]);
    childrenOf(node).forEach((child) => this.resolveReferences(child));
  }

  private emit(op: number, next: Instruction | null, value = 0, operands?: Partial<Instruction>): Instruction {
    if (this.instructions.length > MAX_INSTRUCTIONS) throw new PatternError('regular expression is too large', 0);
    const instruction = new Instruction(op, this.instructions.length, value);
    instruction.next = next ?? instruction;
    this.instructions.push(instruction);
    return Object.assign(instruction, operands);
  }

  private branch(first: Instruction, second: Instruction): Instruction {
    return this.emit(Op.BRANCH, first, 0, { other: second });
  }

  private newRegisters(count: number): number {
    this.registerCount += count;
    return this.registerCount - count;
  }

  private node(node: Node, next: Instruction, scope: Scope): Instruction {
    switch (node.type) {
      case 'char': {
        const bytes = this.tree.options.utf ? encodeCodePoint(node.codePoint) : String.fromCharCode(node.codePoint);
        return bytes.split('').reduceRight((rest, byte) => this.emit(Op.BYTE, rest, byte.charCodeAt(0)), next);
      }
      case 'set':
        return this.emit(Op.SET, next, 0, { set: node.set });
      case 'sequence':
        return node.items.reduceRight((rest, item) => this.node(item, rest, scope), next);
      case 'alternation':
        return this.alternatives(node.branches, scope, (branch, inner) => this.node(branch, next, inner));
      case 'capture':
        return this.capture(node, next, scope);
      case 'atomic': {
        const register = this.newRegisters(2);
        return this.emit(Op.ENTER, this.node(node.body, this.emit(Op.CUT, next, register), scope), register);
      }
      case 'look':
        return node.negated ? this.lookaround(node, null, next) : this.lookaround(node, next, null);
      case 'repeat':
        return this.repeat(node, next, scope);
      case 'anchor':
        return this.emit(Op.ANCHOR, next, 0, { anchor: node.anchor });
      case 'backreference':
        return this.emit(Op.BACKREFERENCE, next, Number(node.caseless), {
          groups: resolveGroups(this.tree, node.target),
        });
      case 'call':
        return this.emit(Op.CALL, next, resolveGroups(this.tree, node.target)[0]);
      case 'conditional':
        return this.conditional(node, next, scope);
      case 'verb':
        return this.verb(node, next, scope);
      case 'keep':
        return this.emit(Op.SAVE, next, Op.MATCH_START);
      default:
        return this.emit(node.type === 'grapheme' ? Op.GRAPHEME : Op.ANY_BYTE, next);
    }
  }

  private alternatives(
    branches: Node[],
    scope: Scope,
    compile: (branch: Node, scope: Scope) => Instruction,
  ): Instruction {
    const register = this.usesThen && branches.length > 1 ? this.newRegisters(2) : -1;
    const compileOne = (branch: Node): Instruction =>
      register < 0
        ? compile(branch, scope)
        : this.emit(Op.ENTER, compile(branch, { ...scope, alternative: register }), register);
    return branches.map(compileOne).reduceRight((rest, first) => this.branch(first, rest));
  }

  private capture(node: Capture, next: Instruction, scope: Scope): Instruction {
    const { group } = node;
    const body = this.node(node.body, this.emit(Op.CLOSE, next, group), {
      ...scope,
      openGroups: [...scope.openGroups, group],
    });
    if (this.calledGroups.has(group) && this.tree.captures[group] === node) this.entries[group] = body;
    return this.emit(Op.SAVE, body, Op.captureRegister(group) + 2);
  }

  /** Goes to `matched` or `unmatched`, where null means failure. */
  private lookaround(node: Lookaround, matched: Instruction | null, unmatched: Instruction | null): Instruction {
    const register = this.newRegisters(2);
    const end = matched
      ? this.emit(Op.CUT, this.emit(Op.REWIND, matched, register), register, { min: unmatched ? 1 : 0 })
      : this.emit(Op.REJECT, null, register);
    const scope: Scope = { accept: end, openGroups: [], assertion: register, alternative: register };
    const body = this.alternatives(node.branches, scope, (branch, inner) =>
      node.behind ? this.behind(branch, end, inner) : this.node(branch, end, inner),
    );
    return this.emit(Op.ENTER, body, register, { other: unmatched });
  }

  private behind(branch: Node, end: Instruction, scope: Scope): Instruction {
    const [min, max] = lengthOf(branch, this.tree);
    const body = this.node(branch, min === max ? end : this.emit(Op.AT_ENTRY, end, scope.assertion), scope);
    let start = this.emit(Op.BACK, body, min);
    for (let length = min + 1; length <= max; length++) start = this.branch(this.emit(Op.BACK, body, length), start);
    return start;
  }

  private repeat(node: Repeat, next: Instruction, scope: Scope): Instruction {
    const { body, min, max, greed } = node;
    if (body.type === 'char' || body.type === 'set') {
      const set =
        body.type === 'set'
          ? body.set
          : new CharSet((codePoint) => codePoint === body.codePoint, this.tree.options.utf, body.codePoint > 127);
      return this.emit(REPEAT_OPS[greed], next, 0, { set, min, max: Math.min(max, 0x3fffffff) });
    }
    if (greed === 'possessive') return this.node({ type: 'atomic', body: { ...node, greed: 'greedy' } }, next, scope);
    // A group repeated no times can still be called.
    if (max === 0) this.node(body, next, scope);
    const choose = (again: Instruction): Instruction =>
      greed === 'greedy' ? this.branch(again, next) : this.branch(next, again);
    let start = next;
    if (max === Infinity) {
      const register = this.newRegisters(1);
      const end = this.emit(Op.EXIT_IF_EMPTY, null, register, { other: next });
      const iteration = this.emit(Op.SAVE, this.node(body, end, scope), register);
      end.next = choose(iteration);
      start = min === 0 ? end.next : iteration;
    } else {
      for (let count = min; count < max; count++) start = choose(this.node(body, start, scope));
    }
    for (let count = max === Infinity ? 1 : 0; count < min; count++) start = this.node(body, start, scope);
    return start;
  }

  private conditional(node: Node & { type: 'conditional' }, next: Instruction, scope: Scope): Instruction {
    const { condition } = node;
    const yes = this.node(node.yes, next, scope);
    const no = this.node(node.no, next, scope);
    if (condition.type === 'define') return no;
    if (condition.type === 'look') {
      return condition.negated ? this.lookaround(condition, no, yes) : this.lookaround(condition, yes, no);
    }
    const groups = condition.target ? resolveGroups(this.tree, condition.target) : [];
    return this.emit(condition.type === 'captured' ? Op.IF_CAPTURED : Op.IF_RECURSING, yes, 0, { other: no, groups });
  }

  private verb({ verb, name }: Node & { type: 'verb' }, next: Instruction, scope: Scope): Instruction {
    let rest = next;
    if (verb === 'FAIL') rest = this.emit(Op.FAIL, null);
    if (verb === 'ACCEPT') {
      rest = scope.openGroups.reduce((outer, group) => this.emit(Op.CLOSE, outer, group), scope.accept);
    }
    return this.emit(Op.VERB, rest, verb === 'THEN' ? scope.alternative : scope.assertion, { verb, name });
  }
}

/** Throws a PatternError if the pattern is not valid. */
export function compilePattern(source: string, options: Options): Program {
  return new Compiler(parsePattern(source, options)).compile();
}
