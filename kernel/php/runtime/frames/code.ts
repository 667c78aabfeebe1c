// What the runtime knows about compiled code.
import type { IncludeType, Located } from '../../syntax/ast.ts';
import type { Visitor } from '../../values/children.ts';
import type { Slot } from '../../values/value.ts';
import type { Literals } from '../calls/literals.ts';
import { Immutable } from '../immutable.ts';

/** A temporary that owns what it holds, for as long as it is live. */
export interface LiveTemporary {
  /** Its field in the frame. */
  readonly field: string;
  /** An object under `new` is marked as failed when an exception discards it. */
  readonly purpose:
    | 'value'
    | 'element'
    | 'argument'
    | 'callee'
    | 'new'
    | 'foreach'
    | 'switch'
    | 'finally'
    | 'silence'
    | 'result';
  /** For an argument or callee, how many unfinished calls it is inside of, its own included. Else 0. */
  readonly callDepth: number;
}

/** A `try` block: where an exception goes from the instructions inside it. */
export interface Handler {
  /** `inFinally` covers a `finally` block itself, which may have an earlier exception waiting. */
  readonly kind: 'catch' | 'finally' | 'inFinally';
  readonly outer: Handler | null;
  /** The temporaries that were live at `try`, and so stay. */
  readonly live: readonly LiveTemporary[];
  /** The temporary that receives the exception. */
  readonly field: string;
  /** An instruction inside the `try` at which only `live` is live. */
  readonly entry: number;
  /** The step after which the handler's code starts. */
  target: number;
}

export interface SourceText {
  readonly file: string;
  readonly text: string;
}

/** What the runtime knows of one instruction: its place in the source, and which temporaries hold values there. */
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
  /** The index of the variable that it uses as an offset, as `$key` is in `$a[$key]`. */
  declare offsetVariable?: number;

  get file(): string {
    return this.source.file;
  }

  get statementText(): string {
    return this.statement === null ? '' : this.source.text.slice(this.statement.start, this.statement.end);
  }
}

export interface Code {
  /**
   * `constant` is the initializer of a constant, a property or an attribute's argument. `attribute` only calls an
   * attribute's constructor.
   */
  readonly kind: 'function' | 'script' | 'constant' | 'attribute';
  /** Empty for a built-in's default value. */
  readonly file: string;
  readonly strictTypes: boolean;
  stepAt(pc: number): Step;
  /** The variables that the source names, parameters first. Zend calls them compiled variables. */
  readonly variableNames: readonly string[];
  /** Their indexes, in the order in which Zend would have met them. They are listed and released in this order. */
  readonly variableOrder: ReadonlySet<number>;
  readonly literals: Literals;
  readonly staticNames: string[];
  /** How many Zend would have, which decides the size of its frame. */
  readonly zendTemporaries: number;
  /** Its variables can be reached by name, so they live in a symbol table and the frame only points at them. */
  readonly usesTable: boolean;
  readonly includedBy: IncludeType | null;
}

/** A temporary that is not a PHP value but holds some, such as a running `foreach` or an unfinished call. */
export abstract class EngineTemporary {
  /** What Zend would have in its place, if that is a PHP value. */
  declare readonly held?: Slot;
  /** Zend would still be in the instruction that makes it, so an exception discards it before all others. */
  declare isBeingMade?: boolean;
  abstract visit(visit: Visitor, owner: string): void;
  /** Releases all that it holds. */
  abstract discard(): void;
}
