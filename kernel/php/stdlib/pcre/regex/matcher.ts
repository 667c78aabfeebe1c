import * as Op from './program.ts';
import type { Instruction, Program } from './program.ts';
import {
  consumeExactly,
  consumeGrapheme,
  consumeOne,
  consumeText,
  consumeUpTo,
  isAt,
  newlineLength,
  nextCharacter,
  previousCharacter,
} from './subject.ts';
import { ENTRY_SIZE, StackExhausted, Trail, UNDO } from './trail.ts';

export interface Limits {
  /** How often one attempt, from one starting point, may backtrack. */
  backtracks: number;
  stackEntries: number;
  /** Called now and then during a long search, which it may end by throwing. */
  poll(): void;
}

export interface Match {
  /** The start and end of the match and of each group; -1 for a group that took no part. */
  offsets: number[];
  mark: string | null;
}

export type Outcome = Match | 'no match' | 'backtrack limit' | 'stack limit';

const FAILED = -1;
const OVER_LIMIT = -2;
const WORK_BETWEEN_POLLS = 1 << 16;
/** PCRE2 does not look further than this for the required byte of an anchored pattern either. */
const MAX_ANCHORED_SCAN = 5000;

/** Scratch space. No PHP code runs during a search, and nothing in it outlives one. */
const trail = new Trail();

function allows(guard: Uint8Array | null, subject: string, position: number): boolean {
  return guard === null || (position < subject.length && guard[subject.charCodeAt(position)] === 1);
}

/** A backtracking search that keeps its choices on an explicit stack, so no subject is too long for it. */
class Search {
  private readonly program: Program;
  private readonly subject: string;
  private readonly from: number;
  private readonly limits: Limits;
  private readonly notEmptyAtStart: boolean;
  private work = 0;
  /** Where backtracking resumes. */
  private resumePosition = 0;
  /** Where a verb wants the next attempt to start. */
  private skipTo = 0;

  constructor(program: Program, subject: string, from: number, limits: Limits, notEmptyAtStart: boolean) {
    this.program = program;
    this.subject = subject;
    this.from = from;
    this.limits = limits;
    this.notEmptyAtStart = notEmptyAtStart;
  }

  run(anchored: boolean): Outcome {
    const { program, subject } = this;
    const { firstBytes, requiredByte } = program;
    let requiredAt =
      requiredByte === '' || (anchored && subject.length - this.from > MAX_ANCHORED_SCAN) ? subject.length : -1;
    for (let start = this.from; start <= subject.length; start = this.nextStart(start)) {
      if (firstBytes !== null && !anchored) {
        while (start < subject.length && firstBytes[subject.charCodeAt(start)] === 0) start++;
      }
      if (!allows(firstBytes, subject, start)) break;
      if (requiredAt < start) requiredAt = subject.indexOf(requiredByte, start);
      if (requiredAt < 0) break;
      const end = this.attempt(start);
      if (end >= 0) return this.result(end);
      if (end === OVER_LIMIT) return 'backtrack limit';
      if (anchored) break;
    }
    return 'no match';
  }

  private nextStart(start: number): number {
    if (this.skipTo > start) return this.skipTo;
    const { program, subject } = this;
    const isInCrlf = program.options.newlines[0].length === 2 && newlineLength(program, subject, start) === 2;
    return isInCrlf ? start + 2 : nextCharacter(subject, start, program.options.utf);
  }

  private result(end: number): Match {
    const { registers } = trail;
    const offsets = [registers[Op.MATCH_START], end];
    for (let group = 1; group <= this.program.groupCount; group++) {
      offsets.push(registers[Op.captureRegister(group)], registers[Op.captureRegister(group) + 1]);
    }
    return {
      offsets,
      mark: registers[Op.LAST_MARK] < 0 ? null : this.program.instructions[registers[Op.LAST_MARK]].name,
    };
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work < WORK_BETWEEN_POLLS) return;
    this.work = 0;
    this.limits.poll();
  }

  /** Returns where the match from `start` ends. The common instructions are here; the rest are in `step`. */
  private attempt(start: number): number {
    const { subject } = this;
    let instruction = this.program.start;
    let position = start;
    // PCRE2 has counted two steps by the time it tries anything.
    let backtracks = 2;
    trail.registers[Op.MATCH_START] = start;
    for (;;) {
      let next: Instruction | null = instruction.next;
      const { op } = instruction;
      if (op === Op.BYTE) {
        position =
          position < subject.length && subject.charCodeAt(position) === instruction.value ? position + 1 : FAILED;
      } else if (op === Op.SET) {
        position = consumeOne(instruction.set!, subject, position);
      } else if (op <= Op.POSSESSIVE) {
        position = this.repeat(instruction, position);
      } else if (op === Op.BRANCH) {
        if (allows(instruction.guard, subject, position)) trail.push(instruction.index, position, 0);
        else next = instruction.other;
      } else if (op === Op.SAVE) {
        trail.write(instruction.value, position);
      } else if (op === Op.MATCH && trail.currentCall() < 0) {
        if (this.isAcceptable(position)) return position;
        position = FAILED;
      } else {
        next = this.step(instruction, position);
        position = this.resumePosition;
      }
      if (next === null || position < 0) {
        this.spend(1);
        next = this.backtrack();
        if (next === null) return FAILED;
        if (++backtracks > this.limits.backtracks) return OVER_LIMIT;
        position = this.resumePosition;
      }
      instruction = next;
    }
  }

  private isAcceptable(end: number): boolean {
    if (end !== trail.registers[Op.MATCH_START]) return true;
    return !this.program.options.notEmpty && !(this.notEmptyAtStart && end === this.from);
  }

  private repeat(instruction: Instruction, position: number): number {
    const { op, min, max } = instruction;
    const least = consumeExactly(min, instruction.set!, this.subject, position);
    if (least < 0 || min === max) return least;
    if (op === Op.LAZY) return this.takeMore(instruction, least, max - min);
    const most = consumeUpTo(max - min, instruction.set!, this.subject, least);
    this.spend(most - position);
    if (op === Op.GREEDY && most > least) trail.push(instruction.index, most, least);
    return most;
  }

  /** The first position from here on at which a lazy repeat may stop. */
  private takeMore(instruction: Instruction, from: number, allowance: number): number {
    let position = from;
    let left = allowance;
    while (position >= 0 && !allows(instruction.guard, this.subject, position)) {
      position = left-- > 0 ? consumeOne(instruction.set!, this.subject, position) : FAILED;
    }
    this.spend(allowance - left);
    if (position >= 0 && left > 0) trail.push(instruction.index, position, left);
    return position;
  }

  /** The last position before this one at which a greedy repeat may stop. */
  private giveBack(instruction: Instruction, from: number, least: number): number {
    let position = from;
    do position = previousCharacter(this.subject, position, instruction.set!.hasMultibyte);
    while (position > least && !allows(instruction.guard, this.subject, position));
    if (position > least) trail.push(instruction.index, position, least);
    return position;
  }

  /** Runs one instruction: returns the next or null, and leaves the new position in `resumePosition`. */
  private step(instruction: Instruction, position: number): Instruction | null {
    const { value, next, other, groups } = instruction;
    const { registers } = trail;
    this.resumePosition = position;
    switch (instruction.op) {
      case Op.CLOSE:
      case Op.MATCH:
        return this.close(instruction, position);
      case Op.EXIT_IF_EMPTY:
        return registers[value] === position ? other : next;
      case Op.ANCHOR:
        return isAt(instruction.anchor!, this.program, this.subject, position, this.from) ? next : null;
      case Op.ENTER:
        trail.write(value + 1, position);
        trail.write(value, trail.height + (other ? 2 : 1) * ENTRY_SIZE);
        if (other) trail.push(instruction.index, position, 0);
        return next;
      case Op.CUT:
        trail.cutTo(registers[value] - instruction.min * ENTRY_SIZE);
        return next;
      case Op.REJECT:
        trail.unwindTo(registers[value] - ENTRY_SIZE);
        return null;
      case Op.AT_ENTRY:
        return registers[value + 1] === position ? next : null;
      case Op.CALL:
        trail.enterCall(instruction.index);
        return this.program.entries[value];
      case Op.IF_CAPTURED:
        return this.capturedText(groups) === null ? other : next;
      case Op.IF_RECURSING:
        return (groups.length === 0 ? this.calledGroup() >= 0 : groups.includes(this.calledGroup())) ? next : other;
      case Op.VERB:
        if (instruction.name !== null && instruction.verb !== 'SKIP') trail.write(Op.LAST_MARK, instruction.index);
        trail.push(instruction.index, position, 0);
        return next;
      default:
        this.resumePosition = this.move(instruction, position);
        return next;
    }
  }

  private move({ op, value, groups }: Instruction, from: number): number {
    const { program, subject } = this;
    switch (op) {
      case Op.REWIND:
        return trail.registers[value + 1];
      case Op.BACK: {
        let position = from;
        for (let count = 0; count < value && position >= 0; count++) {
          position = previousCharacter(subject, position, program.options.utf);
        }
        return position;
      }
      case Op.BACKREFERENCE: {
        const text = this.capturedText(groups);
        return text === null ? FAILED : consumeText(text, value === 1, program, subject, from);
      }
      case Op.GRAPHEME:
        return consumeGrapheme(subject, from, program.options.utf);
      case Op.ANY_BYTE:
        return from < subject.length ? from + 1 : FAILED;
      default:
        return FAILED;
    }
  }

  private calledGroup(): number {
    const call = trail.currentCall();
    return call < 0 ? -1 : this.program.instructions[call].value;
  }

  private close({ op, value: group, next }: Instruction, position: number): Instruction {
    if (op === Op.MATCH || this.calledGroup() === group) {
      const call = this.program.instructions[trail.currentCall()];
      trail.leaveCall();
      return call.next;
    }
    const register = Op.captureRegister(group);
    trail.write(register, trail.registers[register + 2]);
    trail.write(register + 1, position);
    return next;
  }

  private capturedText(groups: readonly number[]): string | null {
    const { registers } = trail;
    const register = groups.map(Op.captureRegister).find((start) => registers[start] >= 0);
    return register === undefined ? null : this.subject.slice(registers[register], registers[register + 1]);
  }

  /** Takes up the latest choice: returns its instruction, and leaves its position in `resumePosition`. */
  private backtrack(): Instruction | null {
    while (trail.height > 0) {
      const { stack } = trail;
      const entry = (trail.height -= ENTRY_SIZE);
      if (stack[entry] === UNDO) {
        trail.registers[stack[entry + 1]] = stack[entry + 2];
        continue;
      }
      const instruction = this.program.instructions[stack[entry]];
      let position = stack[entry + 1];
      if (instruction.op === Op.GREEDY) {
        position = this.giveBack(instruction, position, stack[entry + 2]);
      } else if (instruction.op === Op.LAZY) {
        position = this.takeMore(
          instruction,
          consumeOne(instruction.set!, this.subject, position),
          stack[entry + 2] - 1,
        );
      } else if (instruction.op === Op.VERB) {
        this.backtrackIntoVerb(instruction, position);
        continue;
      }
      this.resumePosition = position;
      if (position >= 0) return instruction.other ?? instruction.next;
    }
    return null;
  }

  /** A verb gives up the choices of its alternative, assertion or subroutine; outside those, of the whole attempt. */
  private backtrackIntoVerb({ verb, name, value }: Instruction, position: number): void {
    if (verb === 'MARK' || verb === 'ACCEPT' || verb === 'FAIL') return;
    const target = verb === 'SKIP' && name !== null ? this.positionOfMark(name) : position;
    if (target < 0) return;
    const barrier = Math.max(value < 0 ? -1 : trail.registers[value], trail.heightAtCall());
    trail.unwindTo(Math.max(barrier, 0));
    if (barrier >= 0) return;
    if (verb === 'COMMIT') this.skipTo = this.subject.length + 1;
    if (verb === 'SKIP') this.skipTo = target;
  }

  private positionOfMark(name: string): number {
    for (let entry = trail.height - ENTRY_SIZE; entry >= 0; entry -= ENTRY_SIZE) {
      const instruction = trail.stack[entry] === UNDO ? null : this.program.instructions[trail.stack[entry]];
      if (instruction?.verb === 'MARK' && instruction.name === name) return trail.stack[entry + 1];
    }
    return -1;
  }
}

/**
 * Finds the first match at or after `from`. In UTF mode the subject must be well formed.
 * `afterEmpty` asks for a non-empty match at exactly `from`: the way on from an empty match.
 */
export function search(program: Program, subject: string, from: number, limits: Limits, afterEmpty = false): Outcome {
  trail.reset(program.registerCount, limits.stackEntries);
  try {
    return new Search(program, subject, from, limits, afterEmpty || program.options.notEmptyAtStart).run(
      afterEmpty || program.anchored,
    );
  } catch (error) {
    if (error instanceof StackExhausted) return 'stack limit';
    throw error;
  }
}
