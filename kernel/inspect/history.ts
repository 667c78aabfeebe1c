// The observer that is always on. It notes where each object was created, and keeps the last deaths with their causes.
import type { ConnectionEnd, HeapObserver, ShutdownPhase, TrialStage } from '../php/heap/observer.ts';
import type { Step } from '../php/runtime/frames/code.ts';
import { callerFrame, currentStep } from '../php/runtime/frames/stack.ts';
import type { UserFrame } from '../php/runtime/frames/user-frame.ts';
import { request } from '../php/runtime/request.ts';
import type { PhpArray } from '../php/values/array.ts';
import { PhpObject } from '../php/values/object.ts';
import { Resource } from '../php/values/resource.ts';
import { type Counted, deref } from '../php/values/value.ts';
import { Birthplaces } from './birthplaces.ts';
import { DeathLog } from './deaths/death-log.ts';
import type { Death, Identity } from './deaths/death.ts';
import { EndedRequest } from './ended-request.ts';
import { CopyLog } from './life/copy-log.ts';
import { StreamLog, type StreamStory } from './life/stream-log.ts';
import { NameTree } from './deaths/name-tree.ts';
import type { OpenDeath } from './deaths/open-death.ts';
import { OpenDeaths } from './deaths/open-deaths.ts';

type NotPassedOn =
  | 'dying'
  | 'globalCleared'
  | 'fiberEntered'
  | 'collecting'
  | 'destructorStarts'
  | 'lockChanged'
  | 'closing'
  | 'freed';

/**
 * Hears all that the observer does, with each death's cause worked out. It must not keep a death, which will be written
 * over.
 */
export interface Listener extends Omit<HeapObserver, NotPassedOn> {
  deathBegins?(death: OpenDeath, value: Counted): void;
  destructorStarts?(object: PhpObject, death: OpenDeath): void;
  freed?(death: Death, value: Counted): void;
  lockChanged?(stream: Resource, story: StreamStory): void;
  closing?(stream: Resource, story: StreamStory): void;
}

/** `serial` is that of the last death before the variable was seen to hold it. */
export interface Held extends Identity {
  serial: number;
}

/** What is remembered of one request's deaths. */
export interface DeathRecord {
  /** For each global, the last object that it was seen to hold. */
  readonly lastHeld: ReadonlyMap<string, Held>;
  /** The remembered deaths of objects, the latest first. */
  latest(): Death[];
  /** How many objects with this handle have died. */
  deathsOf(handle: number): number;
  /** Whether the variables of a step that made or released something are the global ones. */
  isTopLevel(step: Step): boolean;
}

export class History implements HeapObserver, DeathRecord {
  readonly lastHeld = new Map<string, Held>();
  /** For each global that was last seen to hold a resource, its id. */
  readonly lastResource = new Map<string, number>();
  readonly copies = new CopyLog();
  readonly streams = new StreamLog();
  /** The request before this one, if it ran to its end. */
  readonly previous: EndedRequest | null;
  private readonly topLevelSteps = new WeakSet<Step>();
  /** By handle, the generation of the last object that outlived its destructor. */
  private readonly outlivedDestructor: number[] = [];
  private namesAtEnd: NameTree | null = null;
  private isPreview = false;
  /** The history that a preview goes on from. */
  private outer: History | null = null;
  private listeners: Listener[] = [];
  private readonly birthplaces = new Birthplaces();
  private readonly log = new DeathLog();
  private readonly open = new OpenDeaths(this.log);
  private readonly deathsByHandle: number[] = [];
  private collections = 0;
  private phase: ShutdownPhase | null = null;
  private removedGlobal: string | null = null;
  private endingFrame: UserFrame | null = null;
  private dyingLocal: Counted | null = null;

  constructor(previous: EndedRequest | null = null) {
    this.previous = previous;
  }

  get current(): OpenDeath | undefined {
    return this.open.current;
  }

  get ignoresData(): boolean {
    return this.listeners.length === 0;
  }

  get isCollecting(): boolean {
    return this.collections > 0;
  }

  /** An empty history for a preview. It knows only the deaths that are under way, which the preview may finish. */
  forPreview(): History {
    const history = new History();
    history.isPreview = true;
    history.outer = this;
    history.open.inherit(this.open);
    return history;
  }

  listen<Result>(listener: Listener, action: () => Result): Result {
    this.startTelling(listener);
    try {
      return action();
    } finally {
      this.stopTelling(listener);
    }
  }

  startTelling(listener: Listener): void {
    this.listeners = [...this.listeners, listener];
  }

  stopTelling(listener: Listener): void {
    this.listeners = this.listeners.filter((each) => each !== listener);
  }

  /** What the next request can be asked about this one. Null unless it has shut down. */
  asEnded(): EndedRequest | null {
    return this.namesAtEnd && new EndedRequest(this, this.namesAtEnd);
  }

  identify({ handle }: PhpObject): Identity {
    return { handle, generation: this.deathsOf(handle) + 1 };
  }

  /** How many objects have had its handle, itself included. In a preview, that counts those before the preview too. */
  generationOf(object: PhpObject): number {
    return this.deathsOf(object.handle) + (this.outer?.generationOf(object) ?? 1);
  }

  deathUnderWay(value: Counted): Death | undefined {
    return this.open.find(value);
  }

  hasRunDestructor(object: PhpObject): boolean {
    return this.outlivedDestructor[object.handle] === this.deathsOf(object.handle) + 1;
  }

  isTopLevel(step: Step): boolean {
    return this.topLevelSteps.has(step);
  }

  deathsOf(handle: number): number {
    return this.deathsByHandle[handle] ?? 0;
  }

  latest(): Death[] {
    return this.log.latest();
  }

  /** No PHP code is running. A fatal error may have left deaths unfinished. */
  settle(): void {
    this.open.settle();
    this.collections = 0;
  }

  noteGlobals(): void {
    for (const name of request.globals.takeTouched()) this.noteHeld(name);
  }

  globalCleared(name: string): void {
    this.noteHeld(name);
  }

  created(object: PhpObject): void {
    const frame = callerFrame();
    object.birth = this.birthplaces.at(frame);
    this.noteScope(frame);
    for (const listener of this.listeners) listener.created?.(object);
  }

  opened(resource: Resource): void {
    this.streams.open(resource);
    for (const listener of this.listeners) listener.opened?.(resource);
  }

  awaitedArrayMade(array: PhpArray): void {
    for (const listener of this.listeners) listener.awaitedArrayMade?.(array);
  }

  copied(original: PhpArray, copy: PhpArray): void {
    this.copies.add(original, copy, currentStep());
    for (const listener of this.listeners) listener.copied?.(original, copy);
  }

  lockChanged(stream: Resource, isHeld: boolean): void {
    const story = this.streams.changeLock(stream, isHeld);
    if (story !== undefined) for (const listener of this.listeners) listener.lockChanged?.(stream, story);
  }

  closing(resource: Resource): void {
    const story = this.streams.close(resource, this.current?.value === resource ? this.current : null);
    if (story !== undefined) for (const listener of this.listeners) listener.closing?.(resource, story);
  }

  localDies(frame: UserFrame, value: Counted): void {
    this.endingFrame = frame;
    this.dyingLocal = value;
    for (const listener of this.listeners) listener.localDies?.(frame, value);
  }

  dying(value: Counted): void {
    const death = this.open.make(value);
    const outer = this.current;
    if (outer !== undefined) death.follow(outer, value);
    else if (this.removedGlobal !== null) death.byRemovalOf(this.removedGlobal);
    else if (this.phase !== null && death.step === null) death.trigger = 'shutdown';
    else this.noteScope(callerFrame());
    if (this.dyingLocal === value && death.trigger !== 'holder') death.byEndOf(this.endingFrame!, value);
    this.endingFrame = this.dyingLocal = null;
    this.begin(death, value);
  }

  collecting(value: Counted): void {
    const death = this.open.make(value);
    death.trigger = 'collector';
    this.begin(death, value);
  }

  destructorStarts(object: PhpObject): void {
    const death = this.deathOf(object);
    death.inDestructor = true;
    if (death.destructorOnly) this.noteDestructed(object);
    for (const listener of this.listeners) listener.destructorStarts?.(object, death);
  }

  destructorEnded(object: PhpObject): void {
    const death = this.open.find(object);
    if (death !== undefined) death.inDestructor = false;
    for (const listener of this.listeners) listener.destructorEnded?.(object);
    if (death?.destructorOnly) this.survived(object);
  }

  unwindingStarts(object: PhpObject): void {
    this.deathOf(object).startUnwinding();
    for (const listener of this.listeners) listener.unwindingStarts?.(object);
  }

  unwindingEnded(object: PhpObject): void {
    const death = this.open.find(object);
    if (death !== undefined) death.isUnwinding = false;
    for (const listener of this.listeners) listener.unwindingEnded?.(object);
    if (death?.destructorOnly) this.survived(object);
  }

  resurrected(object: PhpObject): void {
    this.noteDestructed(object);
    this.survived(object);
    for (const listener of this.listeners) listener.resurrected?.(object);
  }

  freed(value: Counted): void {
    const death = this.open.remove(value);
    if (death === undefined) return;
    if (death.cls !== null) {
      while (this.deathsByHandle.length <= death.handle) this.deathsByHandle.push(0);
      death.generation = ++this.deathsByHandle[death.handle];
    }
    if (value instanceof Resource) this.streams.free(value, death);
    for (const listener of this.listeners) listener.freed?.(death, value);
    this.open.finish(death);
  }

  fiberEntered(fiber: PhpObject): void {
    this.open.enterFiber(fiber);
  }

  fiberLeft(fiber: PhpObject): void {
    this.open.leaveFiber(fiber);
    for (const listener of this.listeners) listener.fiberLeft?.(fiber);
  }

  collectionStarts(): void {
    for (const listener of this.listeners) listener.collectionStarts?.();
    this.collections++;
  }

  trialReaches(stage: TrialStage): void {
    for (const listener of this.listeners) listener.trialReaches?.(stage);
  }

  subtractedFrom(candidate: Counted): void {
    for (const listener of this.listeners) listener.subtractedFrom?.(candidate);
  }

  garbageFound(garbage: Counted[], doomed: PhpObject[]): void {
    for (const listener of this.listeners) listener.garbageFound?.(garbage, doomed);
  }

  collectionEnded(): void {
    for (const listener of this.listeners) listener.collectionEnded?.();
    this.collections--;
  }

  shutdownPhase(phase: ShutdownPhase): void {
    if (this.phase === null && !this.isPreview) this.namesAtEnd = new NameTree((object) => this.identify(object));
    this.phase = phase;
    this.removedGlobal = null;
    this.settle();
    for (const listener of this.listeners) listener.shutdownPhase?.(phase);
  }

  shutdownFunctionStarts(callback: Counted | string, method?: string): void {
    for (const listener of this.listeners) listener.shutdownFunctionStarts?.(callback, method);
  }

  connectionEnds(end: ConnectionEnd): void {
    for (const listener of this.listeners) listener.connectionEnds?.(end);
  }

  reachedOwnLimit(message: string): void {
    for (const listener of this.listeners) listener.reachedOwnLimit?.(message);
  }

  buffered(bytes: string): void {
    for (const listener of this.listeners) listener.buffered?.(bytes);
  }

  globalVisited(name: string, pass: number, removed: boolean): void {
    this.removedGlobal = removed ? name : null;
    for (const listener of this.listeners) listener.globalVisited?.(name, pass, removed);
  }

  private noteHeld(name: string): void {
    const value = deref(request.globals.find(name)?.value);
    if (value instanceof Resource) this.lastResource.set(name, value.id);
    if (!(value instanceof PhpObject)) return;
    const { handle } = value;
    this.lastResource.delete(name);
    this.lastHeld.set(name, { handle, generation: this.deathsOf(handle) + 1, serial: this.open.serial });
  }

  private noteScope(frame: UserFrame | null): void {
    if (frame?.extras?.table === request.globals) this.topLevelSteps.add(frame.step);
  }

  private noteDestructed({ handle }: PhpObject): void {
    while (this.outlivedDestructor.length <= handle) this.outlivedDestructor.push(0);
    this.outlivedDestructor[handle] = this.deathsOf(handle) + 1;
  }

  /** The collector and shutdown destruct objects that are not dying. */
  private deathOf(object: PhpObject): OpenDeath {
    if (this.current?.value !== object) {
      const death = this.open.make(object);
      death.trigger = this.collections > 0 ? 'collector' : 'sweep';
      death.destructorOnly = true;
      this.begin(death, object);
    }
    return this.current!;
  }

  private begin(death: OpenDeath, value: Counted): void {
    for (const listener of this.listeners) listener.deathBegins?.(death, value);
    this.open.push(death);
  }

  private survived(object: PhpObject): void {
    const death = this.open.remove(object);
    if (death !== undefined) this.open.finish(death);
  }
}
