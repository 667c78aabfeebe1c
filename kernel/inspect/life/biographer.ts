// Watches one value through a replay of the past, and writes down all that happens to it.
import { memory } from '../../php/heap/allocator.ts';
import { ownBytes } from '../../php/heap/blocks.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { currentStep } from '../../php/runtime/frames/stack.ts';
import type { Moment } from '../../php/timeline/moment.ts';
import type { Witness } from '../../php/timeline/timeline.ts';
import type { PhpArray } from '../../php/values/array.ts';
import type { PhpObject } from '../../php/values/object.ts';
import type { Resource } from '../../php/values/resource.ts';
import { CountedString, watchBirths } from '../../php/values/strings.ts';
import type { Counted } from '../../php/values/value.ts';
import { chainOf, type Death, immediateCause } from '../deaths/death.ts';
import type { Call, LifeEvent } from '../facts.ts';
import type { Listener } from '../history.ts';
import { labelOf } from '../labels.ts';
import type { OpenDeath } from '../deaths/open-death.ts';
import { unwatchField, watchField } from '../watch.ts';
import { CallDescriber, type CallStack, captureStack, ownCall } from './call-stack.ts';
import { type Change, CountWatcher } from './count-watcher.ts';
import { closingCause, holdsLock, type StreamStory, UNLOCKED_BY_CLOSING } from './stream-log.ts';
import { findAlive, isBorn, type Past, type Subject } from './subject.ts';

/** So many events are kept from its start, and as many from its end. */
const EVENTS_AT_EACH_END = 1000;

type Entry = Pick<LifeEvent, 'event' | 'bytes'> & Pick<Change, 'stack' | 'cause'> & Partial<Change>;

export class Biographer implements Witness, Listener {
  label: string | null = null;
  /** It is an array that a write has made as a copy of another. */
  isCopy = false;
  /** The releases that ended it. */
  chain: string[];
  /** The changes in its lifetime that could not be run again. */
  readonly gaps: Moment[] = [];
  /** The cells in which its count changed too often to be followed. */
  readonly busyCells = new Set<number>();
  private readonly subject: Subject;
  private readonly past: Past;
  private readonly describer = new CallDescriber();
  private readonly counts = new CountWatcher((change) => this.add({ event: 'count', ...change }));
  private readonly first: Entry[] = [];
  private last: Entry[] = [];
  private total = 0;
  private birth: CallStack | null = null;
  private value: Counted | null = null;
  private isFreed = false;
  private lastChange: Step['statement'] | undefined;
  /** Its destructor runs though it is still held, as the collector and shutdown have it do. */
  private isOnlyDestructed = false;

  constructor(subject: Subject, past: Past) {
    this.subject = subject;
    this.past = past;
    this.chain = subject.chain;
    if ('label' in subject.identity) this.label = subject.identity.label;
  }

  get birthStack(): Call[] {
    const { birth: step } = this.subject;
    return this.describer.describe(this.birth ?? { frames: step ? [{ step, fn: null }] : [], includePath: '' });
  }

  get events(): { events: LifeEvent[]; omitted: number } {
    const events = [...this.first, ...this.last.slice(-EVENTS_AT_EACH_END)].map((entry) => this.describe(entry));
    return { events, omitted: this.total - events.length };
  }

  hasMissedStart(): boolean {
    return this.isPastItsRequest || (this.isInItsRequest && isBorn(this.subject, this.past.history));
  }

  hasSeenEnough(): boolean {
    return this.isFreed || this.isPastItsRequest;
  }

  watch(replay: () => void, cell: number): void {
    if (!this.isInItsRequest) return replay();
    const { counts, past } = this;
    counts.startCell(past.history);
    // Finding an array or a string is slow, and it stays the same one until a cell is missed.
    this.follow((this.isKnownBySerial ? this.value : null) ?? this.findValue());
    const stopWatchingBirths = watchBirths((string) => this.stringMade(string));
    memory.awaitedArray = this.awaitedArray;
    try {
      past.history.listen(this, replay);
      if (this.isInItsRequest) counts.closeStatement();
    } finally {
      memory.awaitedArray = 0;
      counts.stop();
      stopWatchingBirths();
      if (this.value instanceof CountedString) unwatchField(this.value, 'text');
    }
    if (!counts.isExhausted) return;
    this.busyCells.add(cell);
    this.catchUp(`the rest of cell ${cell}`);
  }

  missed(changes: Moment[]): void {
    if (!this.hasMissedStart()) return;
    if (this.isKnownBySerial) this.value = null;
    this.gaps.push(changes[0]);
    const [first, last] = [changes[0].cell, changes.at(-1)!.cell];
    const cause = first === last ? `cell ${first}, as a whole` : `cells ${first} to ${last}, as a whole`;
    if (this.total === 0) this.add({ event: 'created', stack: captureStack(), cause });
    if (this.catchUp(cause)) return;
    this.isFreed = true;
    this.add({ event: 'freed', stack: captureStack(), cause, lost: this.counts.holders });
  }

  created(value: PhpObject | Resource): void {
    if (this.value === null && !this.isKnownBySerial && this.findValue() === value) this.begin(value);
  }

  awaitedArrayMade(array: PhpArray): void {
    if (this.isInItsRequest) this.begin(array);
  }

  copied(original: PhpArray, copy: PhpArray): void {
    this.isCopy ||= copy === this.value;
    if (original === this.value) this.addNow({ event: 'copied', cause: null, bytes: ownBytes(copy) });
  }

  lockChanged(stream: Resource, story: StreamStory): void {
    if (stream === this.value) this.addNow({ event: holdsLock(story) ? 'locked' : 'unlocked', cause: null });
  }

  closing(stream: Resource, story: StreamStory): void {
    if (stream !== this.value) return;
    this.addNow({ event: 'closed', cause: story.closed!.release === null ? null : closingCause(story) });
    if (holdsLock(story)) this.addNow({ event: 'unlocked', cause: UNLOCKED_BY_CLOSING });
  }

  opened(resource: Resource): void {
    this.created(resource);
  }

  collectionStarts(): void {
    this.counts.closeStatement();
  }

  deathBegins(death: OpenDeath, value: Counted): void {
    if (value !== this.value) return;
    this.isOnlyDestructed = death.destructorOnly;
    if (death.destructorOnly) this.counts.pauseForDestructor();
    else if (death.trigger === 'collector') this.counts.closeStatement();
    else this.counts.end();
    this.counts.stop();
  }

  destructorStarts(object: PhpObject, death: OpenDeath): void {
    if (object !== this.value) return;
    const cause = death.destructorOnly ? immediateCause(death) : 'its count reached 0';
    this.add({ event: 'destructor', stack: captureStack(), cause });
  }

  destructorEnded(object: PhpObject): void {
    if (object === this.value && this.isOnlyDestructed) this.goOn(object);
  }

  unwindingEnded(object: PhpObject): void {
    this.destructorEnded(object);
  }

  resurrected(object: PhpObject): void {
    if (object !== this.value) return;
    this.add({ event: 'resurrected', stack: captureStack(), cause: 'its destructor stored $this' });
    this.goOn(object);
  }

  freed(death: Death): void {
    const value = (death as OpenDeath).value!;
    if (value !== this.value) return this.counts.containerFreed(value);
    this.counts.stop();
    const cause = death.trigger === 'collector' ? immediateCause(death) : '';
    this.add({ event: 'freed', stack: captureStack(), cause, lost: this.counts.holders });
    this.chain = chainOf(death);
    this.isFreed = true;
    this.value = null;
  }

  /** 0 if it is no array. */
  private get awaitedArray(): number {
    const { identity } = this.subject;
    return 'array' in identity ? identity.array : 0;
  }

  private get isKnownBySerial(): boolean {
    return 'label' in this.subject.identity;
  }

  private get isInItsRequest(): boolean {
    return this.past.requestNumber === this.subject.requestNumber;
  }

  private get isPastItsRequest(): boolean {
    return this.past.requestNumber > this.subject.requestNumber;
  }

  private findValue(): Counted | null {
    return this.isInItsRequest && !this.isFreed ? findAlive(this.subject, this.past.history) : null;
  }

  private stringMade(string: CountedString): void {
    const { identity } = this.subject;
    if ('string' in identity && identity.string === string.serial && this.isInItsRequest) this.begin(string);
  }

  /** A statement that a loop repeats is told once. */
  private textChanged(): void {
    const statement = currentStep()?.statement;
    if (statement === this.lastChange) return;
    this.lastChange = statement;
    this.counts.closeStatement();
    this.addNow({ event: 'changed', cause: null });
  }

  private begin(value: Counted): void {
    this.birth = captureStack();
    this.add({ event: 'created', stack: this.birth, cause: null });
    this.follow(value);
    this.counts.openStatement();
  }

  private follow(value: Counted | null): void {
    this.value = value;
    if (value === null) return;
    this.label ??= labelOf(value);
    this.counts.watch(value);
    if (value instanceof CountedString) watchField(value, 'text', { written: () => this.textChanged() });
  }

  /** After a destructor that it has outlived. What that did to its holders counts for the statement that set it off. */
  private goOn(object: PhpObject): void {
    this.counts.watch(object);
    this.counts.resume();
  }

  /** Returns whether it is still alive. */
  private catchUp(cause: string): boolean {
    const value = this.findValue();
    if (value === null) return false;
    this.label ??= labelOf(value);
    this.counts.catchUp(value, cause);
    return true;
  }

  private addNow(entry: Omit<Entry, 'stack'>): void {
    this.add({ ...entry, stack: captureStack() });
  }

  private add(entry: Entry): void {
    if (this.total++ < EVENTS_AT_EACH_END) this.first.push(entry);
    else if (this.last.push(entry) > 2 * EVENTS_AT_EACH_END) this.last = this.last.slice(-EVENTS_AT_EACH_END);
  }

  private describe({ stack, cause, ...fields }: Entry): LifeEvent {
    const calls = this.describer.describe(stack);
    const own = ownCall(calls);
    return {
      ...fields,
      object: this.label,
      file: own?.file ?? null,
      line: own?.line ?? null,
      cause: cause ?? own?.code ?? 'PHP let go of it',
      stack: calls.slice(0, calls.indexOf(own!) + 1),
    };
  }
}
