// Evaluates code in a call that is stopped, as a preview: it really runs, and then everything is put back.
import type { History } from '../../inspect/history.ts';
import type { Notebook } from '../../php/notebook/notebook.ts';
import { type Piece, readQuietly } from '../../php/notebook/piece.ts';
import { stashException } from '../../php/runtime/errors/exceptions.ts';
import { unstepped } from '../../php/runtime/frames/stepping.ts';
import { FrameExtras, type UserFrame } from '../../php/runtime/frames/user-frame.ts';
import type { Host } from '../../php/runtime/host.ts';
import { request } from '../../php/runtime/request.ts';
import { SymbolTable } from '../../php/runtime/symbols/symbol-table.ts';
import { descendantsOf } from '../../php/syntax/walk.ts';
import { previewHost } from '../../php/timeline/preview-host.ts';
import { preview } from '../../php/timeline/preview.ts';
import { decodeUtf8, encodeUtf8 } from '../../php/values/bytes.ts';
import { unwatchedBirths } from '../../php/values/strings.ts';
import { describeEffect } from '../../render/effects.ts';
import { formatValue } from '../../render/value.ts';
import { describeOutcome } from '../failures.ts';

const MOST_SECONDS = 5;
const MOST_OUTPUT = 100_000;
const WRITES = /^(?:assign|incDec|unset)/;

export interface Evaluation {
  text: string;
  failed: boolean;
  wasInterrupted: boolean;
}

interface Surroundings {
  cell: number;
  notebook: Notebook;
  history: History;
}

/** Thrown through every frame of the preview. */
class GivenUp extends Error {}

/** The client waits for the answer before it can go on, so the code gets a few seconds and little output. */
function impatientHost(print: (bytes: string) => void): ReturnType<typeof previewHost> {
  const { host } = request;
  const deadline = performance.now() + MOST_SECONDS * 1000;
  const limits: Partial<Host> = {
    display: undefined,
    writeOutput: print,
    sleep: (seconds) => host.sleep(Math.min(seconds, MOST_SECONDS)),
    takeInterrupt() {
      if (performance.now() > deadline) throw new GivenUp(`dtor gives an evaluation ${MOST_SECONDS} seconds.`);
      return host.takeInterrupt();
    },
  };
  return previewHost({ ...host, ...limits });
}

/** Top-level code shares the symbol table of the frame below it, and most functions have none. */
function enter(frame: UserFrame | null): void {
  stashException();
  request.frame = frame ?? request.rootFrame;
  if (frame === null || frame.code.usesTable) return;
  const table = new SymbolTable();
  for (const [name, slot] of frame.variables()) table.findOrAdd(name).value = slot;
  (frame.extras ??= new FrameExtras()).table = table;
}

export function evaluate(code: string, frame: UserFrame | null, { cell, notebook, history }: Surroundings): Evaluation {
  const piece = { cell, line: 1, code: encodeUtf8(code) };
  let output = '';
  const host = impatientHost((bytes) => {
    if ((output += bytes).length > MOST_OUTPUT) throw new GivenUp('It prints too much for an evaluation.');
  });
  const finish = (lines: string[], failed: boolean, wasInterrupted = false): Evaluation => {
    const printed = decodeUtf8(output.slice(0, MOST_OUTPUT)).trimEnd();
    const effects = host.effects.map((effect) => `It would ${describeEffect(effect)}. The preview touched no file.`);
    return { text: [printed, ...lines, ...effects.slice(0, 3)].filter(Boolean).join('\n'), failed, wasInterrupted };
  };
  const run = (): Evaluation => {
    const lines: string[] = [];
    enter(frame);
    const ending = notebook.run(piece, { onResult: (value) => lines.push(formatValue(value)) });
    const outcome = describeOutcome(ending, { code, line: 1 });
    if ('name' in outcome) return finish([`${outcome.name}: ${outcome.message}`], true, ending.kind === 'interrupt');
    if (outcome.kind === 'exit') lines.push('It would end the script.');
    return finish(isWrite(piece) ? [...lines, '(A preview: the change has been undone.)'] : lines, false);
  };
  try {
    return unstepped(() => unwatchedBirths(() => preview(notebook, host, history.forPreview(), run, { once: true })));
  } catch (error) {
    if (!(error instanceof GivenUp)) throw error;
    return finish([`Stopped: ${error.message}`], true);
  }
}

function isWrite(piece: Piece): boolean {
  const { statements } = readQuietly(piece).program;
  return statements.some((statement) => descendantsOf(statement).some(({ kind }) => WRITES.test(kind)));
}
