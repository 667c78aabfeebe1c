// Where each stream was opened, locked and closed. It holds no PHP value.
import type { Step } from '../../php/runtime/frames/code.ts';
import type { Frame } from '../../php/runtime/frames/frame.ts';
import { currentStep } from '../../php/runtime/frames/stack.ts';
import { request } from '../../php/runtime/request.ts';
import type { Resource } from '../../php/values/resource.ts';
import { Death, immediateCause } from '../deaths/death.ts';
import { fileName, statementOf } from '../labels.ts';

const REMEMBERED_STREAMS = 1000;

export const UNLOCKED_BY_CLOSING = 'its stream was closed';

/** The call of the built-in that opened each. It matters only while that runs, so no snapshot needs it. */
const openers = new WeakMap<StreamStory, Frame>();

export interface StreamStory {
  readonly id: number;
  readonly opened: Step | null;
  /** What it is open on, once that is known. */
  uri: string | null;
  /** The last flock() that took a lock, and the one that gave it up, if that came later. */
  locked: Step | null;
  unlocked: Step | null;
  /** Null while it is open. With no `release`, a call such as fclose() closed it. */
  closed: { step: Step | null; release: Death | null } | null;
  /** How its last holder let go. */
  freed: Death | null;
}

/** `resource(5) /tmp/app.lock` */
export function streamLabel({ id, uri }: Pick<StreamStory, 'id' | 'uri'>): string {
  return `resource(${id}) ${uri === null ? 'stream' : fileName(uri)}`;
}

/** A death that is under way will be written over, and so will those that led to it. */
function lasting(death: Death): Death {
  const copy = new Death();
  copy.copy(death);
  copy.parent = death.parent && lasting(death.parent);
  return copy;
}

export class StreamLog {
  private readonly alive = new Map<number, StreamStory>();
  /** The latest last. */
  private readonly freed = new Map<number, StreamStory>();

  find(id: number): StreamStory | undefined {
    return this.alive.get(id) ?? this.freed.get(id);
  }

  latestFreed(): StreamStory[] {
    return [...this.freed.values()].reverse();
  }

  open({ id, type }: Resource): void {
    if (type !== 'stream') return;
    const story = { id, opened: currentStep(), uri: null, locked: null, unlocked: null, closed: null, freed: null };
    this.alive.set(id, story);
    openers.set(story, request.frame);
  }

  changeLock({ id, state }: Resource, isHeld: boolean): StreamStory | undefined {
    const story = this.alive.get(id);
    if (story === undefined) return undefined;
    story.uri = state?.uri ?? null;
    if (isHeld) story.locked = currentStep();
    story.unlocked = isHeld ? null : currentStep();
    return story;
  }

  /** `release` is given if its count has reached zero. */
  close({ id, state }: Resource, release: Death | null): StreamStory | undefined {
    const story = this.alive.get(id);
    if (story === undefined) return undefined;
    story.uri = state?.uri ?? null;
    story.closed = { step: currentStep(), release: release && lasting(release) };
    return story;
  }

  free({ id }: Resource, death: Death): void {
    const story = this.alive.get(id);
    if (story === undefined) return;
    story.freed = story.closed?.release ?? lasting(death);
    this.alive.delete(id);
    this.freed.set(id, story);
    if (this.freed.size > REMEMBERED_STREAMS) this.freed.delete(this.freed.keys().next().value!);
  }
}

export function holdsLock({ locked, unlocked }: StreamStory): boolean {
  return locked !== null && unlocked === null;
}

/** Whether PHP code never sees it: it is part of another stream, or file_get_contents() or its kin is using it. */
export function isPassing(story: StreamStory): boolean {
  return story.uri === null || openers.get(story) === request.frame;
}

export function closingCause({ closed }: StreamStory): string {
  const { step, release } = closed!;
  if (release !== null && (release.trigger !== 'statement' || release.endedFunction !== null)) {
    return immediateCause(release);
  }
  if (step === null) return 'the request ended';
  return release === null ? statementOf(step) : `${statementOf(step)} let go of its last holder`;
}
