// A recording of a whole script. Until its shutdown, it lists only the objects whose end does something.
import type { ShutdownPhase } from '../../php/heap/observer.ts';
import { currentFunctionName } from '../../php/runtime/natives/native-frame.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Counted } from '../../php/values/value.ts';
import type { OpenDeath } from '../deaths/open-death.ts';
import { className } from '../labels.ts';
import { type Entry, Recording } from '../recording.ts';

/** So a long script leaves room for its shutdown in the facts. */
const MOST_BEFORE_SHUTDOWN = 100_000;

/** What the collector has freed without being called. */
export interface Collected {
  /** The label of the first. */
  first: string;
  counts: Map<string, number>;
}

function endsWithEffect({ cls, native }: PhpObject): boolean {
  return cls.magic.destruct !== null || native?.isSuspended === true || cls.isA('pdo');
}

export class ScriptRecording extends Recording {
  /** How many destructors have been called, and how many of them by the shutdown. */
  readonly destructors = { all: 0, atShutdown: 0 };
  /** How many objects were freed before the shutdown, with nothing to do. */
  quietDeaths = 0;
  /** How many steps came after there was no room for more. */
  unlisted = 0;
  collected: Collected | null = null;
  /** Where the output of the shutdown starts. */
  shutdownOutputAt = Infinity;
  /** A check must not pass for want of looking, so only dtor's memory sets a limit. */
  protected override readonly mostWatched = Infinity;
  private listedSteps = 0;
  private isCollectingUnasked = false;

  override created(object: PhpObject): void {
    if (this.phase === null) this.expectDestructorOf(object);
    else super.created(object);
  }

  collectionStarts(): void {
    this.isCollectingUnasked = currentFunctionName() !== 'gc_collect_cycles';
  }

  override deathBegins(death: OpenDeath, value: Counted): void {
    if (!(value instanceof PhpObject)) return;
    if (this.isCollectingUnasked && death.trigger === 'collector' && !death.destructorOnly) {
      const { counts } = (this.collected ??= { first: death.label, counts: new Map<string, number>() });
      const name = className({ cls: death.cls! });
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    if (this.phase !== null || endsWithEffect(value)) super.deathBegins(death, value);
    else this.quietDeaths++;
  }

  override destructorStarts(object: PhpObject): void {
    this.destructors.all++;
    if (this.phase !== null) this.destructors.atShutdown++;
    super.destructorStarts(object);
  }

  override resurrected(object: PhpObject): void {
    if (!this.isFull) super.resurrected(object);
    this.watchForUse(object);
  }

  override shutdownPhase(phase: ShutdownPhase): void {
    this.shutdownOutputAt = Math.min(this.shutdownOutputAt, this.output.length);
    super.shutdownPhase(phase);
  }

  /** The picture is of the heap as the shutdown found it. */
  protected override isPictured(object: PhpObject): boolean {
    return this.phase !== null && super.isPictured(object);
  }

  protected override list(entry: Entry): void {
    const steps = entry.kind === 'object' ? 1 : 0;
    if (this.isFull) this.unlisted += steps;
    else {
      this.listedSteps += steps;
      super.list(entry);
    }
  }

  private get isFull(): boolean {
    return this.phase === null && this.listedSteps >= MOST_BEFORE_SHUTDOWN;
  }
}
