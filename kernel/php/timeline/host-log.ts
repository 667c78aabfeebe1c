// What the engine asked its host during one change, and what it was told.
import { FileError } from '../runtime/file-system.ts';

/** Upper bounds, for one question and for an answer that is a record. */
const ENTRY_BYTES = 48;
const RECORD_BYTES = 320;

/** A replay has asked something that the first run did not. */
export class Diverged extends Error {}

/** An Error holds a stack, so only its code is kept. */
class Refusal {
  readonly code: string;

  constructor(code: string) {
    this.code = code;
  }
}

function sizeOf(item: unknown): number {
  if (typeof item === 'string') return item.length;
  if (Array.isArray(item)) return item.reduce((sum: number, each) => sum + ENTRY_BYTES + sizeOf(each), 0);
  return typeof item === 'object' && item !== null ? RECORD_BYTES : 0;
}

/** The engine may change a list or a record that it is given. An open file has to stay itself. */
function copyOf(answer: unknown): unknown {
  if (typeof answer !== 'object' || answer === null) return answer;
  if (Array.isArray(answer)) return answer.slice();
  return answer.constructor === Object ? { ...answer } : answer;
}

export class HostLog {
  bytes = 0;
  /** Three for each question: its name, what it was about, and the answer. */
  private readonly entries: unknown[] = [];
  private position = 0;

  add(question: string, subject: unknown, answer: unknown): void {
    this.entries.push(question, subject, answer instanceof FileError ? new Refusal(answer.code) : copyOf(answer));
    this.bytes += ENTRY_BYTES + (typeof subject === 'string' ? subject.length : 0) + sizeOf(answer);
  }

  startOver(): void {
    this.position = 0;
  }

  /** Throws the FileError that was thrown the first time. */
  nextAnswer(question: string, subject: unknown): unknown {
    const { entries, position } = this;
    if (entries[position] !== question || entries[position + 1] !== subject) throw new Diverged();
    this.position += 3;
    const answer = entries[position + 2];
    if (answer instanceof Refusal) throw new FileError(answer.code);
    return copyOf(answer);
  }
}
