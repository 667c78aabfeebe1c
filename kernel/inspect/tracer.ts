// Each creation, count change, destructor and free, as it happens.
import { request } from '../php/runtime/request.ts';
import { currentStep } from '../php/runtime/stack.ts';
import type { Step } from '../php/runtime/code.ts';
import { PhpObject } from '../php/values/object.ts';
import type { Counted } from '../php/values/value.ts';
import { immediateCause } from './death.ts';
import type { Death } from './death.ts';
import type { History, Listener } from './history.ts';
import { birthOf, labelOf, readable, statementOf } from './labels.ts';
import type { OpenDeath } from './open-death.ts';
import { unwatchField, watchField } from './watch.ts';

export const MAX_EVENTS = 2000;

export interface TraceEvent {
  event: 'created' | 'count' | 'destructor' | 'resurrected' | 'freed' | 'collection';
  object: string | null;
  /** The count before and after, for a `count` event. */
  from?: number;
  to?: number;
  file: string | null;
  line: number | null;
  cause: string;
}

export class Tracer implements Listener {
  readonly events: TraceEvent[] = [];
  /** How many creations, destructors and frees came after the last of `events`. Counts are no longer watched by then. */
  omitted = 0;
  private readonly history: History;
  private readonly watched = new Set<PhpObject>();
  /** The counts as they were before the current statement changed them. What it takes and gives back is not reported. */
  private readonly before = new Map<PhpObject, number>();
  private changedBy: { step: Step | null; cause: string } = { step: null, cause: '' };

  constructor(history: History) {
    this.history = history;
  }

  start(): void {
    for (const object of request.objects.all()) this.watch(object);
  }

  stop(): void {
    this.flush();
    for (const object of this.watched) this.unwatch(object);
  }

  flush(): void {
    const changes = [...this.before];
    this.before.clear();
    for (const [object, from] of changes) {
      if (object.rc !== from) this.push('count', labelOf(object), this.changedBy.step, this.changedBy.cause, { from, to: object.rc });
    }
  }

  created(object: PhpObject): void {
    this.note('created', object, birthOf(object));
    this.watch(object);
  }

  deathBegins(_death: Death, value: Counted): void {
    if (!(value instanceof PhpObject)) return;
    this.flush();
    this.unwatch(value);
  }

  destructorStarts(object: PhpObject, death: OpenDeath): void {
    this.note('destructor', object, death.step, death.destructorOnly ? immediateCause(death) : 'its count reached 0');
  }

  destructorEnded(): void {
    this.flush();
  }

  resurrected(object: PhpObject): void {
    this.note('resurrected', object, currentStep(), 'its destructor stored $this');
    this.watch(object);
  }

  freed(death: Death): void {
    this.flush();
    if (death.cls !== null) this.push('freed', death.label, death.step, death.trigger === 'collector' ? immediateCause(death) : '');
  }

  collectionStarts(): void {
    this.note('collection', null, currentStep());
  }

  collectionEnded(): void {
    this.flush();
  }

  private note(event: TraceEvent['event'], object: PhpObject | null, step: Step | null, cause = step ? statementOf(step) : ''): void {
    this.flush();
    this.push(event, object && labelOf(object), step, cause);
  }

  private push(event: TraceEvent['event'], object: string | null, step: Step | null, cause: string, counts = {}): void {
    if (this.events.length >= MAX_EVENTS) this.omitted++;
    else this.events.push({ event, object, ...counts, file: step && readable(step.file), line: step && step.line, cause });
    if (this.omitted === 1) this.stop();
  }

  private watch(object: PhpObject): void {
    if (this.omitted > 0) return;
    this.watched.add(object);
    watchField(object, 'rc', { written: (from) => this.countChanges(object, from) });
  }

  private unwatch(object: PhpObject): void {
    if (this.watched.delete(object)) unwatchField(object, 'rc');
  }

  private countChanges(object: PhpObject, from: number): void {
    const step = currentStep();
    const { current, isCollecting } = this.history;
    const last = this.changedBy.step;
    if (step?.statement !== last?.statement) this.flush();
    if (this.before.size === 0) {
      const statement = step === null ? 'PHP let go of it' : statementOf(step);
      const outside = isCollecting ? 'the cycle collector' : statement;
      const isHolder = current !== undefined && !current.inDestructor && !current.isUnwinding && current.value !== object;
      this.changedBy = { step, cause: isHolder ? `${current.label} let go of it` : current === undefined ? outside : statement };
    }
    if (!this.before.has(object)) this.before.set(object, from);
  }
}
