// Runs a whole script in a request of its own, beside the notebook's. Like a preview, it changes no file.
import type { Display, Host } from '../../php/runtime/host.ts';
import { activate, request } from '../../php/runtime/request.ts';
import { runScript, type ScriptOptions } from '../../php/start.ts';
import { type FileEffect, previewHost } from '../../php/timeline/preview-host.ts';
import type { Value } from '../../php/values/value.ts';
import type { PieceOutcome } from '../workspace.ts';

export const MAX_OUTPUT_BYTES = 2_000_000;

/** `output` is bytes. */
export interface ScriptRun {
  output: string;
  status: number;
}

/** A run was cut short. The message completes a sentence about the script. */
export class Stopped extends Error {}
export class Interrupted extends Error {}

export const INTERRUPTED: PieceOutcome = {
  kind: 'interrupt',
  name: 'Interrupted',
  message: 'The script was stopped.',
  traceback: ['Interrupted: The script was stopped.'],
};

export function tooMuchOutput(): Stopped {
  return new Stopped(`printed more than ${MAX_OUTPUT_BYTES / 1e6} MB`);
}

/** Returns a check, to be called often, that throws once the user interrupts or the time is up. */
export function watchdog(seconds: number): () => void {
  const { host } = request;
  const deadline = performance.now() + seconds * 1000;
  return () => {
    if (host.takeInterrupt()) throw new Interrupted();
    if (seconds > 0 && performance.now() > deadline) throw new Stopped(`ran for more than ${seconds} s`);
  };
}

export interface ApartOptions {
  seconds?: number;
  /** Where it runs, if not among the notebook's files. These `files` must change no real one. */
  place?: Pick<Host, 'files' | 'workingFolder' | 'system'>;
  /** Is lent the value of the last statement, if that is an expression. Both are told what has been printed so far. */
  onResult?: (value: Value, output: string) => void;
  onDisplay?: (content: Display, output: string) => void;
  randomBytes?: Host['randomBytes'];
}

export function runApart(
  script: Pick<ScriptOptions, 'source' | 'file' | 'version' | 'profile'>,
  { seconds = 0, place, onResult, onDisplay, randomBytes }: ApartOptions = {},
): ScriptRun & { effects: FileEffect[] } {
  const notebook = request;
  const watch = watchdog(seconds);
  let output = '';
  const host = previewHost({
    ...notebook.host,
    ...(randomBytes && { randomBytes }),
    display: onDisplay && ((content): void => onDisplay(content, output)),
    writeOutput(bytes) {
      if ((output += bytes).length > MAX_OUTPUT_BYTES) throw tooMuchOutput();
    },
    sleep(duration) {
      notebook.host.sleep(duration);
      watch();
    },
    takeInterrupt: () => (watch(), false),
  });
  try {
    const showResult = onResult && ((value: Value): void => onResult(value, output));
    const { status } = runScript({ ...script, host: { ...host, ...place }, onResult: showResult });
    return { output, status, effects: host.effects };
  } finally {
    activate(notebook);
  }
}
