// A request that runs cells one after another as a single script, and outlives their errors.
import { NameScope } from '../compiler/names.ts';
import { type Carried, compileScript } from '../compiler/script.ts';
import { repairCounts } from '../heap/audit.ts';
import { cancelAllDestructors } from '../heap/destructors.ts';
import { Interruption } from '../heap/own-limits.ts';
import { releaseTemporary } from '../heap/release.ts';
import { PhpFunction } from '../runtime/calls/function.ts';
import { expectingClasses } from '../runtime/classes/linking/rerun.ts';
import { delayingWarnings, fatalError } from '../runtime/errors/diagnostics.ts';
import { throwIfPending } from '../runtime/errors/exceptions.ts';
import type { SourceText } from '../runtime/frames/code.ts';
import { resetStack, runNested } from '../runtime/frames/driver.ts';
import { callerFrame, currentPosition, type Position } from '../runtime/frames/stack.ts';
import { Stopping } from '../runtime/frames/stopping.ts';
import type { Host } from '../runtime/host.ts';
import { activate, request, type Request } from '../runtime/request.ts';
import { shutDown, untilBailout } from '../runtime/shutdown.ts';
import { dispatchSignals, sendSignal, SI_USER, SIGTERM, withAlarmRunning } from '../runtime/signals.ts';
import { ticks } from '../runtime/ticks.ts';
import { timed, untimed } from '../runtime/time-limit.ts';
import type { Version } from '../runtime/versions/profiles.ts';
import { startRequest } from '../start.ts';
import type { Program, Statement } from '../syntax/ast.ts';
import { PhpSyntaxError } from '../syntax/syntax-error.ts';
import { PhpObject } from '../values/object.ts';
import type { Value } from '../values/value.ts';
import {
  declaredInCells,
  type Directive,
  hasBases,
  type KeptDeclaration,
  noteDeclarations,
  readAgain,
} from './kept.ts';
import { fatalOutcome, type RunOutcome, takeUncaught } from './outcome.ts';
import { fileOf, type Piece, readPiece } from './piece.ts';

export type Ending = 'end' | 'exit' | 'exception' | 'fatal' | 'signal';

export interface RunHooks {
  /** Told once the code has compiled, just before it runs. */
  onCompiled?: (script: PhpFunction) => void;
  /** What `onCompiled` was given for the same piece. It is run again, and nothing is compiled. */
  script?: PhpFunction;
  /** Told if a `return` of the top-level code has ended it. */
  onReturn?: () => void;
  /** Given the value of a last expression that has no `;`, borrowed. */
  onResult?: (value: Value) => void;
  /** Told of each statement of the top-level code, once it is done. */
  afterStatement?: (statement: Statement, source: SourceText) => void;
}

/** What `namespace`, `use` and `declare` have left in force: for the compiler, and as the statements that said so. */
interface Scope extends Carried {
  directives: Directive[];
  /** The cell whose `namespace` is in force. */
  namespaceFile?: string;
}

function emptyScope(): Scope {
  return { names: Object.assign(new NameScope(null), { lenient: true }), strictTypes: false, directives: [] };
}

function enterScript(script: PhpFunction): void {
  const self = callerFrame()?.self ?? null;
  releaseTemporary(runNested(() => script.enter(self, null, 0)));
}

/** Thrown through every frame to interrupt work whose state is about to be discarded. No destructor can hold it up. */
class Abandonment extends Interruption {}

export class Notebook {
  private request!: Request;
  private scope = emptyScope();
  private readonly host: Host;
  private interruptedAt: Position | null = null;
  private isDisposable = false;
  private isRunning = false;

  constructor(host: Host) {
    this.host = { ...host, takeInterrupt: () => this.takeInterrupt(host) };
    this.start(undefined);
  }

  get directives(): readonly Directive[] {
    return this.scope.directives;
  }

  /** The namespace in force with its imports, and the cell that set it. Null in the global one. */
  get namespace(): { names: NameScope; file: string } | null {
    const { names, namespaceFile } = this.scope;
    return names.namespace === '' ? null : { names, file: namespaceFile! };
  }

  /** Makes its request the current one. All other methods expect that. */
  activate(): void {
    activate(this.request);
  }

  /**
   * Returns a function that brings back the present request and its directives. What is in the request is for a
   * snapshot.
   */
  save(): () => void {
    const { request: saved, scope } = this;
    return () => {
      this.request = saved;
      this.scope = scope;
      this.isDisposable = false;
      this.activate();
    };
  }

  /** After `exit`, the caller has to `end` the request. */
  run(piece: Piece, hooks: RunHooks = {}): RunOutcome {
    const { isRunning } = this;
    this.isRunning = true;
    try {
      return withAlarmRunning(() => timed(() => this.runPiece(piece, hooks)));
    } finally {
      this.isRunning = isRunning;
      request.stopping = null;
    }
  }

  private runPiece(piece: Piece, hooks: RunHooks): RunOutcome {
    let outcome: RunOutcome = { kind: 'ok' };
    const bailout = this.unlessAbandoned(() =>
      untilBailout(() => {
        if (hooks.script !== undefined) return enterScript(hooks.script);
        try {
          const { program, source, hasResult } = readPiece(piece);
          this.runProgram(program, source, { ...hooks, onResult: hasResult ? hooks.onResult : undefined });
        } catch (error) {
          if (!(error instanceof PhpSyntaxError)) throw error;
          outcome = {
            kind: 'parse',
            message: error.message,
            file: fileOf(piece),
            line: error.line,
            isFatal: error.fatal,
          };
        }
      }),
    );
    if (bailout === 'abandoned') return { kind: 'interrupt', at: this.interruptedAt };
    if (bailout !== null) return fatalOutcome(bailout);
    return request.exception === null ? outcome : this.settle();
  }

  /** Runs the shutdown, after the given event at the piece's place. */
  end(ending: Ending, { cell, line }: Omit<Piece, 'code'>): RunOutcome {
    const { isDisposable } = this;
    this.isDisposable = true;
    const result = this.unlessAbandoned(() => {
      request.interactive = false;
      if (ending === 'fatal') untilBailout(() => void fatalError('Some fatal error', { file: fileOf({ cell }), line }));
      if (ending === 'exception') this.dieOfException({ cell, line, code: 'throw new \\Exception();' });
      if (ending === 'signal') this.receiveSigterm();
      withAlarmRunning(() => timed(shutDown));
    });
    this.isDisposable = isDisposable;
    return result === 'abandoned' ? { kind: 'interrupt', at: this.interruptedAt } : { kind: 'ok' };
  }

  /** For a request that will be put back afterwards: an interrupt abandons `body`, and its directives do not last. */
  disposably<Result>(body: () => Result): Result {
    const { scope, isDisposable } = this;
    this.isDisposable = true;
    try {
      return body();
    } finally {
      this.isDisposable = isDisposable;
      this.scope = scope;
    }
  }

  /**
   * A new request, with no destructors run. What cells declared is compiled again, unless `forget` says otherwise.
   * A class that builds on one from a file is lost, as files have to be included anew.
   */
  reset({ forget = false, version = request.profile.version } = {}): Record<
    'kept' | 'lost' | 'unreadable',
    KeptDeclaration[]
  > {
    const scope = forget ? emptyScope() : this.scope;
    const declared = forget ? [] : declaredInCells();
    const isSameVersion = version === request.profile.version;
    this.start(version);
    const readable = isSameVersion ? declared : declared.map(readAgain);
    let waiting = readable.filter((declaration) => declaration !== null);
    const kept: KeptDeclaration[] = [];
    const { errorReporting } = request;
    request.errorReporting = 0;
    for (let before = -1; before !== kept.length;) {
      before = kept.length;
      waiting = waiting.filter(
        (declaration) => !(hasBases(declaration) && this.declareAgain(declaration) && kept.push(declaration)),
      );
    }
    request.errorReporting = errorReporting;
    this.scope = scope;
    // As in a script that starts with this `declare`, which counts as a statement.
    if (scope.ticks) ticks().statements = 1 % scope.ticks;
    return { kept, lost: waiting, unreadable: declared.filter((_, position) => readable[position] === null) };
  }

  private start(version: Version | undefined): void {
    this.request = startRequest({ host: this.host, version, file: 'notebook', interactive: true });
  }

  private runProgram(program: Program, source: SourceText, hooks: RunHooks): void {
    const { onCompiled, onResult, onReturn, afterStatement } = hooks;
    const scope = this.scopeFor(program, source);
    let hasRunToEnd = false;
    expectingClasses(program.statements, scope.names.namespace, source.file, () => {
      const signature = delayingWarnings(() =>
        compileScript(program, {
          source,
          directory: this.host.workingFolder,
          includedBy: null,
          carried: scope,
          onResult: onResult && ((value): void => untimed(() => onResult(value))),
          onEnd: () => (hasRunToEnd = true),
          afterStatement: afterStatement && ((statement): void => untimed(() => afterStatement(statement, source))),
        }),
      );
      throwIfPending();
      this.scope = scope;
      // A debugger runs a piece inside a call.
      const script = new PhpFunction(signature, callerFrame()?.fn.scope ?? null);
      onCompiled?.(script);
      enterScript(script);
    });
    if (!hasRunToEnd) onReturn?.();
  }

  /** A copy for the compiler to update, so that code that does not compile leaves nothing in force. */
  private scopeFor(program: Program, source: SourceText): Scope {
    const { names, directives, namespaceFile } = this.scope;
    return {
      ...this.scope,
      names: names.clone(),
      directives: noteDeclarations(program, source, directives),
      namespaceFile: program.statements.some(({ kind }) => kind === 'namespace') ? source.file : namespaceFile,
    };
  }

  /** Deals with what is pending. Releasing an exception may raise another, or be interrupted. */
  private settle(): RunOutcome {
    const outcomes: RunOutcome[] = [];
    const bailout = this.unlessAbandoned(() =>
      untilBailout(() => {
        // A handler that throws would be called for ever, so it gets only the first.
        while (request.exception !== null) outcomes.push(takeUncaught(this.interruptedAt, outcomes.length === 0));
      }),
    );
    if (bailout === 'abandoned') return { kind: 'interrupt', at: this.interruptedAt };
    if (bailout !== null) return fatalOutcome(bailout);
    const [first, ...rest] = outcomes;
    if (rest.some(({ kind }) => kind === 'exit')) return { kind: 'exit' };
    return first.kind === 'exception'
      ? { ...first, later: rest.filter((outcome) => outcome.kind === 'exception') }
      : first;
  }

  private dieOfException(piece: Piece): void {
    const { program, source } = readPiece(piece);
    const bailout = untilBailout(() => this.runProgram(program, source, {}));
    if (bailout !== null && !request.profile.destructsAfterUncaughtException) cancelAllDestructors();
  }

  private receiveSigterm(): void {
    let hasThrown = false as boolean;
    const bailout = untilBailout(() => {
      sendSignal({ number: SIGTERM, code: SI_USER });
      timed(dispatchSignals);
      hasThrown = request.exception instanceof PhpObject;
    });
    if (hasThrown && bailout !== null && !request.profile.destructsAfterUncaughtException) cancelAllDestructors();
  }

  private declareAgain({ node, source, directives }: KeptDeclaration): boolean {
    this.scope = emptyScope();
    const program = { statements: [...directives, node], notices: [], endLine: node.endLine };
    const bailout = untilBailout(() => this.runProgram(program, source, {}));
    if (bailout !== null) repairCounts();
    return bailout === null && (request.exception === null || this.settle().kind === 'ok');
  }

  private takeInterrupt(host: Host): boolean {
    if (!host.takeInterrupt()) return false;
    this.interruptedAt = currentPosition();
    if (this.isDisposable) throw new Abandonment();
    if (this.isRunning) request.stopping ??= new Stopping();
    return true;
  }

  /** A fault of the engine's own goes on up, but leaves a request that can still be used. */
  private unlessAbandoned<Result>(body: () => Result): Result | 'abandoned' {
    try {
      return body();
    } catch (error) {
      resetStack();
      if (error instanceof Abandonment) return 'abandoned';
      repairCounts();
      throw error;
    }
  }
}
