// Decides where running code stops.
import { type Death, describeStep, immediateCause } from '../../inspect/deaths/death.ts';
import type { OpenDeath } from '../../inspect/deaths/open-death.ts';
import { isTracked } from '../../inspect/heap-index.ts';
import type { Listener } from '../../inspect/history.ts';
import { labelOf, placeOf, plural } from '../../inspect/labels.ts';
import { isDestructorCall } from '../../inspect/roots.ts';
import { unwatched } from '../../inspect/watch.ts';
import type { Code, Step } from '../../php/runtime/frames/code.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import type { Point, StepListener } from '../../php/runtime/frames/stepping.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import type { PhpObject } from '../../php/values/object.ts';
import type { Counted, Slot } from '../../php/values/value.ts';
import type { Resumption, StopFilter } from './protocol.ts';
import type { Sources } from './sources.ts';
import type { Stop } from './stack.ts';

/** A step that the user has asked for, from the innermost of these calls. */
interface Stepping {
  how: Exclude<Resumption, 'continue'>;
  origin: UserFrame | null;
  callers: Set<UserFrame>;
}

export interface Stopper {
  stop(stop: Stop): void;
  /** Called between two instructions, where it may raise an interrupt. */
  settle(): void;
}

function describeEnd(death: Death, value: Counted, isFreed: boolean): string {
  return `${labelOf(value)} ${isFreed ? 'dies' : 'is destructed'}: ${immediateCause(death)}`;
}

export class Triggers implements StepListener, Listener {
  filters: StopFilter[] = [];
  wantsPause = false;
  private readonly sources: Sources;
  private readonly stopper: Stopper;
  private stepping: Stepping | null = null;
  /** For each call, the line at which it was last seen. */
  private readonly lines = new WeakMap<UserFrame, number>();
  /** The values of `%break`, each with its last count. That is null once PHP holds it for its destructor. */
  private counts = new Map<Counted, number | null>();
  private lastStep: Step | null = null;

  constructor(sources: Sources, stopper: Stopper) {
    this.sources = sources;
    this.stopper = stopper;
  }

  watch(values: Counted[]): void {
    this.counts = new Map(values.filter((value) => isTracked(value) && value.rc > 0).map((value) => [value, value.rc]));
    this.lastStep = null;
  }

  /** `frames` are those of the stop, innermost first. */
  resume(how: Resumption, frames: UserFrame[] = []): void {
    const [origin = null, ...callers] = frames;
    this.stepping = how === 'continue' ? null : { how, origin, callers: new Set(callers) };
    this.wantsPause = false;
  }

  wants({ kind, file }: Code): boolean {
    return (kind === 'function' || kind === 'script') && file !== '';
  }

  reached(frame: UserFrame, point: Point, result: Slot): void {
    if (point === 'throw') return;
    const lastLine = this.lines.get(frame);
    // The end of a script has no line of its own.
    const isEnd = point === 'return' && frame.code.kind === 'script' && frame.step.statement === null;
    const stop = unwatched(() => this.countChange(result) ?? this.stopAt(frame, point, lastLine));
    if (!isEnd) this.lines.set(frame, frame.line);
    this.lastStep = frame.step;
    if (stop !== null) this.stopper.stop(isEnd ? { ...stop, line: lastLine } : stop);
    this.stopper.settle();
  }

  deathBegins(death: OpenDeath, value: Counted): void {
    if (!this.counts.has(value)) return;
    this.counts.set(value, null);
    const cause = unwatched(() => describeEnd(death, value, !death.destructorOnly));
    this.stopper.stop({ reason: 'data breakpoint', cause });
  }

  resurrected(object: PhpObject): void {
    if (this.counts.has(object)) this.counts.set(object, 0);
  }

  collectionStarts(): void {
    if (!this.filters.includes('collections')) return;
    const { count, isFull } = request.roots;
    const isCalled = request.frame.fn?.name === 'gc_collect_cycles';
    const why = isCalled || !isFull ? 'it was called' : 'the root buffer is full';
    const cause = `the cycle collector runs, as ${why}, with ${plural(count, 'candidate')}`;
    this.stopper.stop({ reason: 'exception', cause });
  }

  /** What is being returned has a count that the program cannot see yet. */
  private countChange(result: Slot): Stop | null {
    const changes: string[] = [];
    for (const [value, before] of this.counts) {
      const now = value.rc - Number(value === result);
      if (before === null || now === before) continue;
      this.counts.set(value, value.rc === 0 ? null : now);
      const label = labelOf(value);
      changes.push(value.rc === 0 ? `${label} has died` : `the count of ${label} has gone from ${before} to ${now}`);
    }
    if (changes.length === 0) return null;
    const step = this.lastStep;
    const since = step === null ? '' : ` since ${step.statement === null ? placeOf(step) : describeStep(step)}`;
    return { reason: 'data breakpoint', cause: changes.slice(0, 3).join(', and ') + since };
  }

  private stopAt(frame: UserFrame, point: Point, lastLine: number | undefined): Stop | null {
    if (lastLine === undefined && this.filters.includes('destructors') && isDestructorCall(frame)) {
      return { reason: 'exception' };
    }
    if (point === 'yield') return null;
    const { source, line, statement } = frame.step;
    // A line stops once, however many statements it has, and again when a loop comes round to it.
    const isArrival = point === 'turn' || line !== lastLine;
    const isBreakable = point !== 'return' || (statement === null && frame.code.kind === 'function');
    if (isBreakable && isArrival && this.sources.hasBreakpoint(source, line)) return { reason: 'breakpoint' };
    if (this.wantsPause && (point !== 'return' || lastLine !== undefined)) return { reason: 'pause' };
    return this.endsStep(frame, point, lastLine) ? { reason: 'step' } : null;
  }

  private endsStep(frame: UserFrame, point: Point, lastLine: number | undefined): boolean {
    if (this.stepping === null) return false;
    const { how, origin, callers } = this.stepping;
    if (frame === origin) return how !== 'stepOut' && point !== 'return';
    // A caller that has no statement left is still worth a stop, and so is a function that has none at all.
    if (callers.has(frame)) return true;
    if (point === 'return' && (lastLine !== undefined || frame.code.kind === 'script')) return false;
    // Once all the calls have ended, the step goes on in the cell's next piece, or in what shutdown calls next.
    return how === 'stepIn' || callerFrame(frame.previous) === null;
  }
}
