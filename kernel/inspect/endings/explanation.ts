// Runs a whole script in a request of its own, and notes how its objects end.
import { NO_ROOM, OwnLimit } from '../../php/heap/own-limits.ts';
import { type Diagnostic, E_FATAL, lastError } from '../../php/runtime/errors/diagnostics.ts';
import type { Host } from '../../php/runtime/host.ts';
import { request } from '../../php/runtime/request.ts';
import { untimed } from '../../php/runtime/time-limit.ts';
import { finishScript, type ScriptOptions, startRequest } from '../../php/start.ts';
import { type Diagram, drawHeap } from '../diagram.ts';
import type { Finding, Survivors } from '../facts/run.ts';
import type { Film } from '../facts/film.ts';
import { FilmRecorder } from '../film/recorder.ts';
import { HeapIndex } from '../heap-index.ts';
import { History } from '../history.ts';
import { collectedGarbage, garbageIn, lateUsesIn, skippedDestructors } from './findings.ts';
import { ScriptRecording } from './script-recording.ts';
import { groupSurvivors } from './survivors.ts';

export const MOST_OUTPUT_BYTES = 16_000_000;

/** Text is bytes. */
export type Script = Pick<ScriptOptions, 'file' | 'source' | 'args' | 'ini' | 'version'>;

/** The heap between the script's last line and its shutdown. */
interface LastLook {
  diagram: Diagram;
  survivors: Survivors[];
  garbage: Finding[];
}

export interface Explanation {
  script: Script;
  history: History;
  recording: ScriptRecording;
  /** Bytes. */
  output: string;
  /** How many more bytes it printed. */
  omittedOutput: number;
  exitStatus: number;
  killedBy: string | null;
  /** The error that it died of. */
  error: Diagnostic | null;
  /** Null after a limit of dtor's. */
  heap: LastLook | null;
  undestructed: Map<string, string[]>;
  findings: Finding[];
  film?: Film;
}

/** Starts the script's request, with a history. Throws a RefusedSetting. */
export function startObserved(script: Script, host: Host): History {
  startRequest({ ...script, host });
  return (request.observer = new History());
}

/** `atEnd` is called after the script's last line. Returns the exit status. */
export function finishObserved(script: Script, history: History, atEnd: () => void = () => {}): number {
  const beforeShutdown = (): void => {
    history.settle();
    history.noteGlobals();
    untimed(atEnd);
  };
  return finishScript({ ...script, beforeShutdown }).status;
}

function lookAtHeap(recording: ScriptRecording): LastLook | null {
  if (recording.limit !== null) return null;
  try {
    const index = new HeapIndex();
    return { diagram: drawHeap(index), survivors: groupSurvivors(index), garbage: garbageIn(index) };
  } catch (error) {
    if (!(error instanceof OwnLimit)) throw error;
    recording.reachedOwnLimit(NO_ROOM);
    return null;
  }
}

function fatalErrorSoFar(): Diagnostic | null {
  const { diagnostic } = lastError();
  return diagnostic !== null && diagnostic.level & E_FATAL ? diagnostic : null;
}

/** Its request stays the current one. Throws a RefusedSetting. */
export function explainScript(script: Script, host: Host, { films }: { films: boolean }): Explanation {
  const recorder = films ? new FilmRecorder({ showsPiece: true }) : undefined;
  let recording: ScriptRecording | undefined;
  let output = '';
  let omittedOutput = 0;
  const writeOutput = (bytes: string): void => {
    const kept = bytes.slice(0, MOST_OUTPUT_BYTES - output.length);
    output += kept;
    omittedOutput += bytes.length - kept.length;
    recording?.printed(kept);
    recorder?.printed(kept);
    host.writeOutput(bytes);
  };
  const history = startObserved(script, { ...host, writeOutput });
  const started = (recording = new ScriptRecording(history));
  const end: Pick<Explanation, 'heap' | 'error'> = { heap: null, error: null };
  const look = (): void => void Object.assign(end, { heap: lookAtHeap(started), error: fatalErrorSoFar() });
  const finish = (): number => finishObserved(script, history, look);
  const exitStatus = started.during(() => (recorder === undefined ? finish() : recorder.during(history, finish)));
  const undestructed = started.undestructed();
  return {
    script,
    history,
    recording,
    output,
    omittedOutput,
    exitStatus,
    killedBy: request.killedBy,
    error: end.error ?? fatalErrorSoFar(),
    heap: end.heap,
    undestructed,
    film: recorder?.film,
    findings: [
      ...lateUsesIn(recording),
      ...skippedDestructors(undestructed),
      ...(end.heap?.garbage ?? []),
      ...collectedGarbage(recording.collected),
    ],
  };
}
