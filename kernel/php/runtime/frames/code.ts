// What the runtime knows about compiled code.
import type { IncludeType, Located } from '../../syntax/ast.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import type { Slot } from '../../values/value.ts';
import { Immutable } from '../immutable.ts';

/** A temporary that owns what it holds, for as long as it is live. */
export interface LiveTemporary {
  /** Its field in the frame. */
  readonly field: string;
  /** An object under `new` is marked as failed when an exception discards it. */
  readonly purpose: 'value' | 'element' | 'argument' | 'callee' | 'new' | 'foreach' | 'switch' | 'finally' | 'silence';
  /** For an argument or callee, how many unfinished calls it is inside of, its own included. Else 0. */
  readonly callDepth: number;
}

/** Where an exception goes from a range of instructions. */
export interface Handler {
  /** `inFinally` only has a `finally` block's own pending exception to deal with. */
  readonly kind: 'catch' | 'finally' | 'inFinally';
  readonly outer: Handler | null;
  /** The temporaries that were live at `try`, and so stay. */
  readonly live: readonly LiveTemporary[];
  /** The temporary that receives the exception. */
  readonly field: string;
  /** A step inside the range at which nothing more is live. */
  readonly entry: number;
  /** The step after which the handler's code starts. */
  target: number;
}

export interface SourceText {
  readonly file: string;
  readonly text: string;
}

/** Of a cell, or of what a cell evaluates. */
export function isCellFile(file: string | null): boolean {
  return file !== null && file.startsWith('cell ');
}

/** One instruction's place in the source, and its live ranges. */
export class Step extends Immutable {
  declare opcode: string;
  declare line: number;
  declare source: SourceText;
  /** Null for what the compiler adds, such as the return at the end of a function. */
  declare statement: Located | null;
  /** Live both before and after. */
  declare live: readonly LiveTemporary[];
  /** Released by the instruction, or by the unwinder if it throws. */
  declare operands: readonly LiveTemporary[];
  /** Live once it is done. */
  declare results: readonly LiveTemporary[];
  declare handler: Handler | null;

  get file(): string {
    return this.source.file;
  }

  get statementText(): string {
    return this.statement === null ? '' : this.source.text.slice(this.statement.start, this.statement.end);
  }
}

export interface Code {
  /** `constant` is the initializer of a constant, a property or an attribute's argument. `attribute` only calls a constructor. */
  readonly kind: 'function' | 'script' | 'constant' | 'attribute';
  /** Empty for a built-in's default value. */
  readonly file: string;
  readonly strictTypes: boolean;
  stepAt(pc: number): Step;
  /** Compiled variables, parameters first. */
  readonly variableNames: readonly string[];
  /** Their indexes, in the order in which Zend would have met them. They are listed and released in this order. */
  readonly variableOrder: ReadonlySet<number>;
  /** The constant arrays that it holds. An included script lets go of them when it ends. */
  readonly literals: readonly PhpArray[];
  readonly staticNames: string[];
  /** Its variables live in a symbol table, and the frame holds their cells. */
  readonly usesTable: boolean;
  readonly includedBy: IncludeType | null;
}

/** A temporary that is no PHP value but holds some. */
export abstract class EngineTemporary {
  /** What Zend would have in its place, if that is a PHP value. */
  declare readonly held?: Slot;
  /** Zend would still be in the instruction that makes it, so an exception discards it before all others. */
  declare isBeingMade?: boolean;
  abstract visit(visit: Visitor, owner: string): void;
  /** Releases all that it holds. */
  abstract discard(): void;
}
