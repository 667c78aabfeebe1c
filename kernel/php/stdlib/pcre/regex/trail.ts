// The matcher's memory: registers, and a stack of the choices left to try and the register writes to undo.
import { FIRST_CAPTURE, FRAME, FRAMES_END } from './program.ts';

/** An entry is a tag and two operands. A tag of 0 or more is the index of the instruction that left a choice. */
export const ENTRY_SIZE = 3;
export const UNDO = -1;

// A subroutine's frame, followed by the caller's registers.
const CALLER = 0;
const CALL_INDEX = 1;
const STACK_HEIGHT = 2;
const FRAME_HEADER = 3;

const INITIAL_SIZE = 1024 * ENTRY_SIZE;

export class StackExhausted extends Error {}

export class Trail {
  registers = new Int32Array(64);
  stack = new Int32Array(INITIAL_SIZE);
  height = 0;
  private frames = new Int32Array(INITIAL_SIZE);
  private registerCount = 0;
  private maxSize = 0;
  private capacity = 0;

  reset(registerCount: number, maxEntries: number): void {
    if (this.registers.length < registerCount) this.registers = new Int32Array(registerCount);
    if (this.stack.length > 64 * INITIAL_SIZE) this.stack = new Int32Array(INITIAL_SIZE);
    if (this.frames.length > 64 * INITIAL_SIZE) this.frames = new Int32Array(INITIAL_SIZE);
    for (let register = 0; register < registerCount; register++) this.registers[register] = -1;
    this.registers[FRAMES_END] = 0;
    this.registerCount = registerCount;
    this.height = 0;
    this.maxSize = maxEntries * ENTRY_SIZE;
    this.capacity = Math.min(this.stack.length, this.maxSize);
  }

  private grown(array: Int32Array, needed: number): Int32Array<ArrayBuffer> {
    if (needed > this.maxSize) throw new StackExhausted();
    const larger = new Int32Array(2 * needed);
    larger.set(array);
    return larger;
  }

  push(tag: number, first: number, second: number): void {
    const { height } = this;
    if (height + ENTRY_SIZE > this.capacity) {
      this.stack = this.grown(this.stack, height + ENTRY_SIZE);
      this.capacity = Math.min(this.stack.length, this.maxSize);
    }
    const { stack } = this;
    stack[height] = tag;
    stack[height + 1] = first;
    stack[height + 2] = second;
    this.height = height + ENTRY_SIZE;
  }

  write(register: number, value: number): void {
    this.push(UNDO, register, this.registers[register]);
    this.registers[register] = value;
  }

  /** Forgets the choices above a height and undoes the writes. */
  unwindTo(height: number): void {
    const { stack, registers } = this;
    for (let entry = this.height - ENTRY_SIZE; entry >= height; entry -= ENTRY_SIZE) {
      if (stack[entry] === UNDO) registers[stack[entry + 1]] = stack[entry + 2];
    }
    this.height = Math.min(this.height, height);
  }

  /** Forgets the choices above a height. The writes stand, and can still be undone. */
  cutTo(height: number): void {
    const { stack } = this;
    let kept = height;
    for (let entry = height; entry < this.height; entry += ENTRY_SIZE) {
      if (stack[entry] !== UNDO) continue;
      stack[kept++] = UNDO;
      stack[kept++] = stack[entry + 1];
      stack[kept++] = stack[entry + 2];
    }
    this.height = kept;
  }

  /** A frame stays after its call returns, because backtracking may go back into the call. */
  enterCall(callIndex: number): void {
    const { registers, registerCount } = this;
    const frame = registers[FRAMES_END];
    const end = frame + FRAME_HEADER + registerCount;
    if (end > this.frames.length) this.frames = this.grown(this.frames, end);
    const { frames } = this;
    frames[frame + CALLER] = registers[FRAME];
    frames[frame + CALL_INDEX] = callIndex;
    frames[frame + STACK_HEIGHT] = this.height;
    for (let register = FIRST_CAPTURE; register < registerCount; register++) {
      frames[frame + FRAME_HEADER + register] = registers[register];
    }
    this.write(FRAME, frame);
    this.write(FRAMES_END, end);
  }

  leaveCall(): void {
    const { registers, frames } = this;
    const frame = registers[FRAME];
    for (let register = FIRST_CAPTURE; register < this.registerCount; register++) {
      const saved = frames[frame + FRAME_HEADER + register];
      if (registers[register] !== saved) this.write(register, saved);
    }
    this.write(FRAME, frames[frame + CALLER]);
  }

  /** The index of the call in progress, or -1. */
  currentCall(): number {
    const frame = this.registers[FRAME];
    return frame < 0 ? -1 : this.frames[frame + CALL_INDEX];
  }

  /** The height of the stack when that call began, or -1. */
  heightAtCall(): number {
    const frame = this.registers[FRAME];
    return frame < 0 ? -1 : this.frames[frame + STACK_HEIGHT];
  }
}
