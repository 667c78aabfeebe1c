// The calls in progress at a stop: PHP's own, with the cause of each destructor in its name.
import { immediateCause } from '../../inspect/deaths/death.ts';
import type { History } from '../../inspect/history.ts';
import { callName, readable } from '../../inspect/labels.ts';
import { isDestructorCall } from '../../inspect/roots.ts';
import { isCellFile } from '../../php/runtime/cell-files.ts';
import type { Frame } from '../../php/runtime/frames/frame.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import type { PhpObject } from '../../php/values/object.ts';
import { DebugRefusal, type StackFrame, type StopReason } from './protocol.ts';
import type { Sources } from './sources.ts';

/** A runaway recursion would freeze the page. */
const MOST_FRAMES = 500;

export interface Stop {
  reason: StopReason;
  /** What has happened, where the place alone does not say. It goes into the name of the innermost frame. */
  cause?: string;
  /** It stands in for that of the innermost frame. */
  line?: number;
}

export function causeOfDestructor(frame: UserFrame, history: History): string | null {
  const death = isDestructorCall(frame) ? history.deathUnderWay(frame.self as PhpObject) : undefined;
  if (death === undefined) return null;
  const isShutdown = death.trigger === 'global' || death.trigger === 'sweep';
  return `${death.label}: ${isShutdown ? 'at shutdown, ' : ''}${immediateCause(death)}`;
}

export class StoppedStack {
  private readonly stop: Stop;
  /** Innermost first. The id of each is its place here, counted from 1. */
  private readonly frames: Frame[] = [];

  constructor(stop: Stop) {
    this.stop = stop;
    for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
      if (frame.fn !== null && !(frame instanceof UserFrame && frame.code.file === '')) this.frames.push(frame);
    }
    if (this.frames.length === 0) this.frames.push(request.rootFrame);
  }

  get userFrames(): UserFrame[] {
    return this.frames.filter((frame) => frame instanceof UserFrame);
  }

  /** A built-in has the variables and the place of its caller. Null where there is none. */
  codeOf(id: number): UserFrame | null {
    const frame = this.frames[id - 1] as Frame | undefined;
    if (frame === undefined) throw new DebugRefusal(`There is no frame ${id}.`);
    return callerFrame(frame);
  }

  list(sources: Sources, history: History): StackFrame[] {
    return this.frames.slice(0, MOST_FRAMES).map((frame, place): StackFrame => {
      const code = callerFrame(frame);
      const stop = place === 0 ? this.stop : undefined;
      const causes = [stop?.cause, frame === code ? causeOfDestructor(code, history) : null];
      return {
        id: place + 1,
        name: [nameOf(frame), ...causes.filter((cause) => typeof cause === 'string')].join(' ← '),
        source: code && sources.describe(code.step.source),
        line: stop?.line ?? code?.line ?? 0,
      };
    });
  }
}

function nameOf(frame: Frame): string {
  if (frame.fn === null) return request.phase === 'running' ? '{main}' : '{shutdown}';
  if (!(frame instanceof UserFrame)) return `${readable(frame.fn.displayName)}()`;
  const { kind, includedBy, file } = frame.code;
  return kind === 'script' && includedBy === null && isCellFile(file) ? '{main}' : callName(frame);
}
