// What a stretch of running destroys, in order, with the rule that picked each object and what it printed.
import { awaitsDestructor } from '../php/heap/destructors.ts';
import type { ConnectionEnd, ShutdownPhase } from '../php/heap/observer.ts';
import { isOutOfRoomAt, NO_ROOM } from '../php/heap/own-limits.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { currentStep } from '../php/runtime/frames/stack.ts';
import { currentFunctionName } from '../php/runtime/natives/native-frame.ts';
import { request } from '../php/runtime/request.ts';
import { PhpArray } from '../php/values/array.ts';
import { OBJECT_CONSTRUCTOR_FAILED, OBJECT_LAZY, PhpObject } from '../php/values/object.ts';
import { isString, textOf } from '../php/values/strings.ts';
import { type Counted, deref, Ref, type Slot } from '../php/values/value.ts';
import { type Death, immediateCause } from './deaths/death.ts';
import { OwnPlaces } from './endings/own-places.ts';
import { withFilesFromNotebook } from './file-names.ts';
import type { History, Listener } from './history.ts';
import { labelOf, readable, shorten, variableName } from './labels.ts';
import type { OpenDeath } from './deaths/open-death.ts';
import { unwatchField, watchField } from './watch.ts';

const DIED = 'when a script dies this way, PHP skips the destructors of existing objects';
export const NEVER_INITIALIZED = 'PHP calls none on a lazy proxy, or on a lazy object that was never initialized';

export interface Entry {
  /** `output` is what was printed outside any other entry; `skipped` is a global that the backward walk passed over. */
  kind: 'object' | 'callback' | 'output' | 'skipped';
  phase: ShutdownPhase | null;
  subject: string;
  /** The object, if a picture of the heap from before has it. */
  object: PhpObject | null;
  /** That of the object that it is about. */
  cls: PhpClass | null;
  rule: string;
  /** Bytes. */
  output: string;
  /** What its own code printed into an output buffer. Bytes. */
  buffered: string;
  hasDestructor: boolean;
  ranDestructor: boolean;
  /** It was a suspended generator or fiber. */
  wasUnwound: boolean;
  /** What became of its database connection, as a clause. */
  connection?: string;
  /** The entry whose destructor or callback goes on here, after others came between. */
  continues: Entry | null;
}

const PHASE_SUBJECTS: Partial<Record<ShutdownPhase, [subject: string, rule: string]>> = {
  outputBuffers: ['output buffers', 'flushed, innermost first'],
  session: ['the session', 'written and closed'],
  streams: ['streams', 'closed'],
};

export class Recording implements Listener {
  readonly entries: Entry[] = [];
  /** Bytes. */
  output = '';
  /** Each use of an object whose destructor had already run. */
  readonly lateUses: { object: string; message: string }[] = [];
  /** Each transaction that was rolled back because its connection's object went, as a sentence. */
  readonly lostTransactions: string[] = [];
  /** How many destructed objects were beyond those that it can watch for such a use. */
  unwatched = 0;
  /** The first of dtor's own limits that the code ran into. Nothing is recorded from there on, as PHP would differ. */
  limit: string | null = null;
  /** Watching an object makes it several times its size. */
  protected readonly mostWatched: number = 100_000;
  protected phase: ShutdownPhase | null = null;
  private readonly history: History;
  private readonly places = new OwnPlaces();
  private latest: Entry | null = null;
  private pass = 0;
  private readonly running: Entry[] = [];
  private readonly born = new Set<PhpObject>();
  private readonly awaiting = new Set(request.objects.all().filter(awaitsDestructor));
  /** Those of `awaiting` whose destructors were cancelled before shutdown came to any. */
  private doomed = new Set<PhpObject>();
  private readonly watched = new Set<PhpObject>();
  /** Destructed by the collector or by shutdown, and so listed before it is freed. */
  private readonly listed = new Set<PhpObject>();
  private isLooking = false;

  constructor(history: History) {
    this.history = history;
  }

  reachedOwnLimit(message: string): void {
    this.limit ??= message;
    this.history.stopTelling(this);
    this.stopWatching();
  }

  stopWatching(): void {
    for (const object of this.watched) this.unwatch(object);
  }

  /** The objects whose destructor has not been called, by the reason. */
  undestructed(): Map<string, string[]> {
    if (this.limit !== null) return new Map();
    const last = this.entries.findLast(
      (entry) =>
        (entry.ranDestructor || entry.wasUnwound) && entry.phase !== null && entry.phase !== 'shutdownFunctions',
    );
    const culprit = last && `${last.subject}'s ${last.wasUnwound ? 'finally block' : 'destructor'}`;
    const cancelled =
      culprit === undefined ? DIED : `${culprit} exits, throws or fails, which cancels all that are left`;
    const killed = request.killedBy && `${request.killedBy} has no handler, so it ends the process on the spot`;
    const groups = new Map<string, string[]>();
    for (const object of this.awaiting) {
      if (object.flags & OBJECT_CONSTRUCTOR_FAILED) continue;
      const reason = killed ?? (this.doomed.has(object) ? DIED : (whyNeverDestructed(object) ?? cancelled));
      if (!groups.has(reason)) groups.set(reason, []);
      groups.get(reason)!.push(labelOf(object));
    }
    return groups;
  }

  printed(bytes: string): void {
    if (bytes === '' || this.limit !== null) return;
    this.output += bytes;
    const owner = this.running.at(-1) ?? null;
    let last = this.entries.at(-1);
    const isOwn =
      owner === null
        ? last?.kind === 'output' && last.phase === this.phase
        : last === owner || last?.continues === owner;
    if (last === undefined || !isOwn) {
      const [subject, rule] = owner ? [owner.subject, 'goes on'] : (PHASE_SUBJECTS[this.phase!] ?? ['', '']);
      last = this.add('output', subject, rule);
      last.continues = owner;
      last.cls = owner?.cls ?? null;
    }
    last.output += bytes;
  }

  buffered(bytes: string): void {
    const owner = this.running.at(-1);
    if (owner !== undefined) owner.buffered += bytes;
  }

  during<Result>(action: () => Result): Result {
    try {
      return this.resume(action);
    } finally {
      this.stopWatching();
    }
  }

  /** For a recording in several parts. Call `stopWatching` after the last. */
  resume<Result>(action: () => Result): Result {
    return this.limit === null ? this.history.listen(this, action) : action();
  }

  created(object: PhpObject): void {
    this.born.add(object);
    this.expectDestructorOf(object);
  }

  deathBegins(death: OpenDeath, value: Counted): void {
    if (!(value instanceof PhpObject)) return;
    this.unwatch(value);
    const wasListed = death.destructorOnly ? this.listed.has(value) : this.listed.delete(value);
    if (wasListed || this.isHousekeeping(death, value)) return;
    if (death.destructorOnly) this.listed.add(value);
    const entry = this.add('object', death.label, this.ruleFor(death, value));
    entry.object = this.isPictured(value) ? value : null;
    entry.cls = value.cls;
    entry.hasDestructor = value.cls.magic.destruct !== null;
  }

  destructorStarts(object: PhpObject): void {
    const entry = this.latest!;
    entry.ranDestructor = true;
    this.awaiting.delete(object);
    this.running.push(entry);
  }

  destructorEnded(object: PhpObject): void {
    this.running.pop();
    if (this.listed.has(object)) this.watchForUse(object);
  }

  unwindingStarts(): void {
    const entry = this.latest!;
    entry.wasUnwound = true;
    this.running.push(entry);
  }

  unwindingEnded(): void {
    this.running.pop();
  }

  resurrected(object: PhpObject): void {
    const label = labelOf(object);
    const entry = this.entries.findLast(({ subject, kind }) => kind === 'object' && subject === label);
    if (entry !== undefined) entry.rule += '; its destructor stored $this, so it lives on';
  }

  connectionEnds({ owner, source, closes, rollsBack }: ConnectionEnd): void {
    this.isLooking = true;
    const subject = owner === null ? 'a persistent connection' : labelOf(owner);
    const cls = owner?.cls ?? null;
    this.isLooking = false;
    const isLast = this.phase === 'connections';
    let entry = isLast
      ? undefined
      : this.entries.findLast((each) => each.kind === 'object' && each.subject === subject);
    if (entry === undefined) {
      const end = request.killedBy === null ? 'PHP frees what is left' : 'the process dies';
      entry = this.add('object', subject, isLast ? `still open as ${end}` : 'released by PHP');
      entry.object = owner !== null && this.isPictured(owner) ? owner : null;
      entry.cls = cls;
    }
    const name = shorten(readable(source), 60);
    const fate = closes ? `closes ${name}` : `leaves ${name} open, as it is persistent`;
    entry.connection = rollsBack ? `rolls back its transaction, and ${fate}` : fate;
    if (rollsBack) {
      this.lostTransactions.push(`${subject} goes with a transaction open, so what it has not committed is lost.`);
    }
  }

  shutdownPhase(phase: ShutdownPhase): void {
    this.phase = phase;
    if (phase === 'globals') {
      this.doomed = new Set(
        [...this.awaiting].filter((object) => !awaitsDestructor(object) && !(object.flags & OBJECT_LAZY)),
      );
    }
    this.running.length = 0;
  }

  shutdownFunctionStarts(callback: Counted | string, method?: string): void {
    this.running.length = 0;
    const entry = this.add('callback', callbackName(callback, method), 'called in order of registration');
    entry.cls = callback instanceof PhpObject ? callback.cls : null;
    this.running.push(entry);
  }

  globalVisited(name: string, pass: number, removed: boolean): void {
    this.pass = pass;
    if (removed || pass > 1) return;
    this.isLooking = true;
    const slot = request.globals.find(name)?.value;
    const [reason, value] = [whySkipped(slot), deref(slot)];
    const cls = value instanceof PhpObject ? value.cls : null;
    this.isLooking = false;
    if (reason !== null) this.add('skipped', variableName(name), reason).cls = cls;
  }

  protected expectDestructorOf(object: PhpObject): void {
    if (awaitsDestructor(object)) this.awaiting.add(object);
  }

  /** For an object that has outlived its destructor. */
  protected watchForUse(object: PhpObject): void {
    if (this.watched.size >= this.mostWatched) {
      this.unwatched++;
      return;
    }
    this.watched.add(object);
    // Every property access and method call looks at the object's class first.
    watchField(object, 'cls', { read: () => this.noteUse(object) });
  }

  /** Whether a picture of the heap from before has it. */
  protected isPictured(object: PhpObject): boolean {
    return !this.born.has(object);
  }

  protected list(entry: Entry): void {
    if (isOutOfRoomAt(this.entries.push(entry))) this.reachedOwnLimit(NO_ROOM);
  }

  private add(kind: Entry['kind'], subject: string, rule: string): Entry {
    const entry: Entry = {
      kind,
      phase: this.phase,
      subject,
      object: null,
      cls: null,
      rule,
      continues: null,
      output: '',
      buffered: '',
      hasDestructor: false,
      ranDestructor: false,
      wasUnwound: false,
    };
    this.list(entry);
    return (this.latest = entry);
  }

  /** PHP drops a handler that it has finished with, or an exception that it has reported, and no code runs. */
  private isHousekeeping({ trigger, step }: Death, object: PhpObject): boolean {
    const byPhp = trigger === 'shutdown' || (trigger === 'statement' && step === null && this.born.has(object));
    return byPhp && object.cls.magic.destruct === null && !object.native?.isSuspended;
  }

  private ruleFor(death: Death, object: PhpObject): string {
    if (death.trigger === 'global') return `${variableName(death.key)}, pass ${this.pass}: its only holder`;
    // The sweep holds the object too, while it calls the destructor.
    if (death.trigger === 'sweep') return `handle ${death.handle}: still alive, refcount ${object.rc - 1}`;
    return immediateCause(death, (step) => this.places.describe(step));
  }

  private unwatch(object: PhpObject): void {
    if (this.watched.size > 0 && this.watched.delete(object)) unwatchField(object, 'cls');
  }

  private noteUse(object: PhpObject): void {
    // At a count of 0, it is being freed.
    if (!this.watched.has(object) || object.rc === 0) return;
    const { current, isCollecting } = this.history;
    const isEngineAtWork = current === undefined ? isCollecting : !current.inDestructor && !current.isUnwinding;
    const isOwnLook = this.isLooking || currentFunctionName().startsWith('Dtor\\');
    const step = isOwnLook || isEngineAtWork ? null : currentStep();
    if (step === null) return;
    this.unwatch(object);
    const label = labelOf(object);
    this.lateUses.push({
      object: label,
      message: `${label} is used after its destructor has run: ${this.places.describe(step)}`,
    });
  }
}

function whyNeverDestructed({ flags, cls }: PhpObject): string | null {
  if (flags & OBJECT_LAZY) return NEVER_INITIALIZED;
  return cls.magic.destruct!.visibility === 'public' ? null : 'it is not public, so PHP may not call it from there';
}

function callbackName(callback: Counted | string, method?: string): string {
  if (isString(callback)) return `${readable(withFilesFromNotebook(textOf(callback)))}()`;
  return method === undefined ? labelOf(callback) : `${labelOf(callback)}->${readable(method)}()`;
}

/** Null for a global that leads to no object directly, and so surprises nobody. */
export function whySkipped(slot: Slot): string | null {
  const value = deref(slot);
  if (value instanceof PhpArray && value.values.some((element) => deref(element) instanceof PhpObject)) {
    return 'it is an array';
  }
  if (!(value instanceof PhpObject)) return null;
  return slot instanceof Ref ? 'it is a reference' : `${labelOf(value)} has refcount ${value.rc}`;
}
