// A session: it takes a cell apart, and hands each piece to the engine or to a magic.
import { plural } from '../inspect/labels.ts';
import { TargetError } from '../inspect/target.ts';
import '../magics/functions/library.ts';
import { parseCall, UsageError, usageOf } from '../magics/magic.ts';
import { explainUnknown, findMagic } from '../magics/registry.ts';
import type { PieceOutcome } from '../magics/workspace.ts';
import { Interruption, OwnLimit } from '../php/heap/own-limits.ts';
import { heldOutputLevels } from '../php/runtime/output.ts';
import { ReplayInterrupted } from '../php/timeline/logging-host.ts';
import { loadGraphviz } from '../render/svg.ts';
import { type Piece, splitCell, withLineReplaced } from './cell.ts';
import { completenessOf } from './completeness.ts';
import { complete } from './completion.ts';
import { hover } from './hover.ts';
import { PhpWorkspace } from './php-workspace.ts';
import type { Platform } from './platform.ts';
import {
  type CellChannel,
  type CellOutcome,
  type CellPlace,
  type Completeness,
  type Completion,
  failure,
  type MimeBundle,
  type Session,
} from './protocol.ts';

/** Graphviz loads asynchronously, and PHP code cannot wait for it. */
const MAY_DRAW = /\bDtor\b[^]*\bgraph\b/i;
const NOT_RUN = 'The cell has not run, and nothing was undone.';

/** Null if the cell goes on. */
function cellOutcomeOf(outcome: PieceOutcome): CellOutcome | null {
  if ('name' in outcome) {
    return { status: 'error', name: outcome.name, message: outcome.message, traceback: outcome.traceback };
  }
  return outcome.kind === 'exit' ? { status: 'ok' } : null;
}

function hasCode(piece: Piece): boolean {
  if (piece.kind === 'php' || piece.name === '%time') return true;
  return piece.body !== null && findMagic(piece.name)?.body !== 'text';
}

class PhpSession implements Session {
  readonly workspace: PhpWorkspace;
  private readonly hasViews: boolean;

  constructor(platform: Platform) {
    this.workspace = new PhpWorkspace(platform);
    this.hasViews = platform.hasViews === true;
  }

  async execute(code: string, cellNumber: number, channel: CellChannel, place?: CellPlace): Promise<CellOutcome> {
    const { cells, cellHost } = this.workspace;
    const pieces = splitCell(code);
    const draws = MAY_DRAW.test(code) || pieces.some((piece) => piece.kind === 'magic' && findMagic(piece.name)?.draws);
    if (draws && !this.hasViews) await loadGraphviz();
    cellHost.connect(channel, cellNumber);
    this.workspace.debugger?.cellStarts();
    let refusal: CellOutcome | null;
    let outcome: CellOutcome;
    let done: ReturnType<typeof cells.leave>;
    try {
      refusal = this.enter(code, cellNumber, pieces, place);
      outcome = refusal ?? (await this.runCell(code, pieces));
    } finally {
      this.workspace.debugger?.cellEnded();
      cellHost.disconnect();
      done = cells.leave();
    }
    if (place === undefined) return outcome;
    return { ...outcome, report: { ...cells.report(), ...done, onlyLooked: done.onlyLooked && refusal === null } };
  }

  complete(code: string, cursor: number): Completion {
    this.prepareForQuestion();
    return complete(code, cursor);
  }

  inspect(code: string, cursor: number): MimeBundle | null {
    this.prepareForQuestion();
    const text = hover(code, cursor);
    return text === null ? null : { 'text/plain': text };
  }

  isComplete(code: string): Completeness {
    return completenessOf(code);
  }

  private prepareForQuestion(): void {
    this.workspace.notebook.activate();
    this.workspace.cells.goToEnd();
  }

  /** Takes the engine to the cell's place. Returns why the cell cannot run, if it cannot. */
  private enter(code: string, cellNumber: number, pieces: Piece[], place?: CellPlace): CellOutcome | null {
    const { workspace } = this;
    workspace.notebook.activate();
    workspace.hasReturned = false;
    workspace.pending = { actions: [] };
    try {
      workspace.cells.enter(cellNumber, code, place ?? {}, !pieces.some(({ kind }) => kind === 'php'));
    } catch (error) {
      if (error instanceof ReplayInterrupted) return failure('Interrupted', `The rewind was stopped. ${NOT_RUN}`);
      if (error instanceof OwnLimit) {
        return failure('LimitError', `The rewind stopped, as ${error.message}. ${NOT_RUN}`);
      }
      throw error;
    }
    workspace.forgetEarlierScripts();
    const nested = pieces.find((piece) => piece.kind === 'magic' && piece.nested);
    if (nested === undefined) return null;
    return failure(
      'UsageError',
      `Line ${nested.line} has a magic inside a block. Move it out, or call Dtor\\graph() there.`,
    );
  }

  private async runCell(code: string, pieces: Piece[]): Promise<CellOutcome> {
    const outcome = await this.runPieces(pieces);
    this.workspace.notebook.activate();
    this.workspace.noteReplacements();
    if (pieces.some(hasCode)) this.noteHeldOutput();
    return outcome.status === 'ok' ? this.finishCell(code) : outcome;
  }

  private async runPieces(pieces: Piece[]): Promise<CellOutcome> {
    for (const piece of pieces) {
      if (this.workspace.hasReturned) {
        this.workspace.note(`return ended the cell, so nothing from line ${piece.line} on was run.`);
        break;
      }
      const outcome = await this.runPiece(piece);
      if (outcome !== null) return outcome;
      if (this.workspace.pending.edit !== undefined) break;
    }
    return { status: 'ok' };
  }

  private async runPiece(piece: Piece): Promise<CellOutcome | null> {
    const { workspace } = this;
    workspace.notebook.activate();
    if (piece.kind === 'php') return cellOutcomeOf(workspace.run(piece.code, piece.line));
    const magic = findMagic(piece.name);
    if (magic === undefined) return failure('UsageError', explainUnknown(piece.name));
    try {
      const outcome = await magic.run(
        { ...parseCall(magic, piece.argument), body: piece.body ?? '', line: piece.line },
        workspace,
      );
      return outcome ? cellOutcomeOf(outcome) : null;
    } catch (error) {
      if (error instanceof Interruption) {
        return failure('Interrupted', `${piece.name} was stopped. Nothing is lost.`);
      }
      if (error instanceof OwnLimit) {
        return failure('LimitError', `${piece.name} stopped, as ${error.message}. Variables are kept.`);
      }
      if (!(error instanceof UsageError || error instanceof TargetError)) throw error;
      return failure('UsageError', `${error.message.replace(/\.$/, '')}. Usage: ${usageOf(magic)}`);
    }
  }

  private finishCell(code: string): CellOutcome {
    const { actions, edit } = this.workspace.pending;
    for (const action of actions) action();
    return edit === undefined ? { status: 'ok' } : { status: 'ok', newText: withLineReplaced(code, edit) };
  }

  private noteHeldOutput(): void {
    const levels = heldOutputLevels();
    if (levels > 0) {
      this.workspace.note(`Output is being held in ${plural(levels, 'open buffer')}. ob_end_flush() lets it out.`);
    }
  }
}

export function startSession(platform: Platform): Session {
  return new PhpSession(platform);
}
