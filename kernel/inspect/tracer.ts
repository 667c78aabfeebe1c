// Each creation, count change, destructor and free, as it happens.
import { ownBytes } from '../php/heap/blocks.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import type { Step } from '../php/runtime/frames/code.ts';
import { currentStep } from '../php/runtime/frames/stack.ts';
import { request } from '../php/runtime/request.ts';
import type { PhpArray } from '../php/values/array.ts';
import { PhpObject } from '../php/values/object.ts';
import type { Resource } from '../php/values/resource.ts';
import type { CountedString } from '../php/values/strings.ts';
import { type Counted, deref } from '../php/values/value.ts';
import { type Death, immediateCause } from './deaths/death.ts';
import { interestByClass } from './endings/interest.ts';
import { insideOf, OwnPlaces } from './endings/own-places.ts';
import type { TraceEvent } from './facts.ts';
import type { History, Listener } from './history.ts';
import { birthOf, fileName, labelOf, statementOf } from './labels.ts';
import {
  closingCause,
  holdsLock,
  isPassing,
  streamLabel,
  type StreamStory,
  UNLOCKED_BY_CLOSING,
} from './life/stream-log.ts';
import { type StringEvents, TracedStrings } from './life/traced-strings.ts';
import type { OpenDeath } from './deaths/open-death.ts';
import type { ClassTarget } from './targets/classes.ts';
import { unwatchField, watchField } from './watch.ts';

/** After so many, it goes on only with `notable` events, until there are as many of those. */
const MAX_EVENTS = 2000;
/** Watching an object makes it several times its size. */
const MAX_OLDER_WATCHED = 250_000;

export class Tracer implements Listener, StringEvents {
  readonly events: TraceEvent[] = [];
  /** Those of `events` that are about an object with a destructor, or of the user's own classes. */
  readonly notable = new Set<TraceEvent>();
  /** With those that are omitted. */
  readonly totals = { created: 0, destructor: 0, freed: 0, copied: 0 };
  /** How many creations, destructors and frees there was no room for. The counts of such objects are not watched. */
  omitted = 0;
  /** How many objects from before the trace are beyond those whose counts it can watch. */
  unwatched = 0;
  readonly strings = new TracedStrings(this);
  private readonly history: History;
  private readonly only: ClassTarget | null;
  private readonly interestOf = interestByClass();
  private readonly places = new OwnPlaces();
  private readonly watched = new Set<PhpObject>();
  /** The counts that the current statement has changed. What it takes and gives back is not reported. */
  private readonly changes = new Map<PhpObject | CountedString, { label: string; from: number; to: number }>();
  private changedBy: { step: Step | null; statement?: Step['statement']; cause: string } = { step: null, cause: '' };

  constructor(history: History, only: ClassTarget | null) {
    this.history = history;
    this.only = only;
  }

  start(): void {
    const objects = request.objects.all().filter(({ cls }) => this.isWanted(cls));
    this.unwatched = Math.max(0, objects.length - MAX_OLDER_WATCHED);
    // The objects in variables are those that the traced code is most likely to touch.
    const named = request.globals.entries().map(([, { value }]) => deref(value));
    for (const object of [...named, ...objects]) {
      if (object instanceof PhpObject && this.watched.size < MAX_OLDER_WATCHED) this.watch(object);
    }
    if (this.only === null) this.strings.start();
  }

  stop(): void {
    this.flush();
    for (const object of this.watched) this.unwatch(object);
    this.strings.stop();
  }

  flush(): void {
    const changes = [...this.changes];
    this.changes.clear();
    const { step, cause } = this.changedBy;
    for (const [value, { label, ...counts }] of changes) {
      const cls = value instanceof PhpObject ? value.cls : null;
      if (counts.to !== counts.from) this.push('count', label, step, cause, counts, cls);
    }
    this.strings.settle();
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
    if (death.cls === null) return;
    const cause = death.trigger === 'collector' ? immediateCause(death) : '';
    this.push('freed', death.label, death.step, cause, {}, death.cls as PhpClass);
  }

  copied(original: PhpArray, copy: PhpArray): void {
    const step = currentStep();
    this.flush();
    this.push('copied', labelOf(original), step, step ? statementOf(step) : '', { bytes: ownBytes(copy) });
  }

  lockChanged(_stream: Resource, story: StreamStory): void {
    const step = currentStep();
    if (isPassing(story)) return;
    this.flush();
    this.push(holdsLock(story) ? 'locked' : 'unlocked', streamLabel(story), step, step ? statementOf(step) : '');
  }

  closing(_stream: Resource, story: StreamStory): void {
    if (isPassing(story)) return;
    this.flush();
    this.push('closed', streamLabel(story), currentStep(), closingCause(story));
    if (holdsLock(story)) this.push('unlocked', streamLabel(story), currentStep(), UNLOCKED_BY_CLOSING);
  }

  collectionStarts(): void {
    this.note('collection', null, currentStep());
  }

  collectionEnded(): void {
    this.flush();
  }

  stringEvent(event: 'created' | 'changed' | 'freed', label: string, step: Step | null): void {
    this.push(event, label, step, step === null || event === 'freed' ? '' : statementOf(step));
  }

  bornWith(label: string, count: number, step: Step | null): void {
    this.push('count', label, step, step ? statementOf(step) : '', { from: 1, to: count });
  }

  private note(
    event: TraceEvent['event'],
    object: PhpObject | null,
    step: Step | null,
    cause = step ? statementOf(step) : '',
  ): void {
    this.flush();
    this.push(event, object && labelOf(object), step, cause, {}, object?.cls);
  }

  /** `cls` is given for an event of an object. */
  private push(
    event: TraceEvent['event'],
    object: string | null,
    step: Step | null,
    cause: string,
    counts = {},
    cls: PhpClass | null = null,
  ): void {
    if (!this.isWanted(cls)) return;
    if (event in this.totals && (cls !== null || event === 'copied')) this.totals[event as keyof Tracer['totals']]++;
    if (!this.hasRoomFor(cls)) return this.omit();
    const own = this.places.of(step);
    const place = { file: own && fileName(own.file), line: own && own.line };
    const told = { event, object, ...counts, ...place, cause: cause && cause + insideOf(own) };
    this.events.push(told);
    if (this.isNotable(cls)) this.notable.add(told);
  }

  private isWanted(cls: PhpClass | null): boolean {
    return this.only === null || (cls !== null && this.only.includes(cls));
  }

  private isNotable(cls: PhpClass | null): boolean {
    return cls !== null && this.interestOf(cls) > 0;
  }

  private hasRoomFor(cls: PhpClass | null): boolean {
    return (this.isNotable(cls) ? this.notable.size : this.events.length) < MAX_EVENTS;
  }

  private omit(): void {
    const isFull = this.notable.size >= MAX_EVENTS;
    if (this.omitted++ > 0 && !(isFull && this.watched.size > 0)) return;
    for (const object of this.watched) if (!this.hasRoomFor(object.cls)) this.unwatch(object);
    this.strings.stop();
  }

  private watch(object: PhpObject): void {
    const { cls } = object;
    if (this.watched.has(object) || !this.isWanted(cls) || (this.omitted > 0 && !this.hasRoomFor(cls))) return;
    this.watched.add(object);
    watchField(object, 'rc', { written: (from, to) => this.countChanges(object, from, to) });
  }

  private unwatch(object: PhpObject): void {
    if (this.watched.delete(object)) unwatchField(object, 'rc');
  }

  countChanges(object: PhpObject | CountedString, from: number, to: number): void {
    const step = currentStep();
    const { current, isCollecting } = this.history;
    if (step?.statement !== this.changedBy.statement) this.flush();
    if (object instanceof PhpObject && !this.watched.has(object)) return;
    if (this.changes.size === 0) {
      const statement = step === null ? 'PHP let go of it' : statementOf(step);
      const outside = isCollecting ? 'the cycle collector' : statement;
      const isHolder =
        current !== undefined && !current.inDestructor && !current.isUnwinding && current.value !== object;
      this.changedBy = {
        step: this.places.of(step),
        statement: step?.statement,
        cause: isHolder ? `${current.label} let go of it` : current === undefined ? outside : statement,
      };
    }
    const earlier = this.changes.get(object);
    if (earlier === undefined) this.changes.set(object, { label: labelOf(object), from, to });
    else earlier.to = to;
  }
}
