// Whose story is asked for. A replay makes its objects anew, so one is known by its handle and generation.
import { memory } from '../../php/heap/allocator.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { request } from '../../php/runtime/request.ts';
import type { Witness } from '../../php/timeline/timeline.ts';
import { PhpArray } from '../../php/values/array.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Resource } from '../../php/values/resource.ts';
import { CountedString, isInterned, isString } from '../../php/values/strings.ts';
import { type Counted, deref, type Slot } from '../../php/values/value.ts';
import { chainOf, Death, type Identity } from '../deaths/death.ts';
import { findDeath, findFormerStream } from '../deaths/find-death.ts';
import { HeapIndex, isTracked } from '../heap-index.ts';
import type { DeathRecord, History } from '../history.ts';
import { birthOf, className, formatCount, labelOf } from '../labels.ts';
import { classMeantBy, countedAmong, resolveTargets, TargetError, valueAt } from '../target.ts';
import { type ClassTarget, isCalled } from '../targets/classes.ts';
import { HANDLE } from '../targets/syntax.ts';

const CLASS_NAME = /^[\w\\\u0080-\uffff]+$/;

/** A session, as its past is run again. Both fields follow the replay. */
export interface Past {
  readonly history: History;
  /** Counts from 1. */
  readonly requestNumber: number;
  /** That request has ended too. */
  readonly hasEnded?: boolean;
  revisit(witness: Witness): void;
}

export interface Subject {
  requestNumber: number;
  /** A resource has an id, and an array or a string a serial number, that is never used again. */
  identity: Identity | { resource: number } | { array: number; label: string } | { string: number; label: string };
  /** What the record of deaths has, for where a cell cannot be run again. */
  birth: Step | null;
  chain: string[];
  /** Why this one, if the name fits others too. */
  choice?: string;
}

export function isBorn({ identity }: Subject, history: History): boolean {
  if ('resource' in identity) return identity.resource < request.nextResourceId;
  if ('array' in identity) return identity.array <= memory.arrays;
  if ('string' in identity) return identity.string <= memory.strings;
  const { handle, generation } = identity;
  return history.deathsOf(handle) + (request.objects.byHandle[handle] ? 1 : 0) >= generation;
}

/** Nothing lists the arrays, so this searches the whole heap. */
function findArray(serial: number): Counted | null {
  if (serial > memory.arrays) return null;
  return new HeapIndex().nodes.find(({ value }) => value instanceof PhpArray && value.serial === serial)?.value ?? null;
}

function findString(serial: number): Counted | null {
  if (serial > memory.strings) return null;
  const isIt = (value: Counted | null): boolean => value instanceof CountedString && value.serial === serial;
  return new HeapIndex(isIt).nodes.find(({ value }) => isIt(value))?.value ?? null;
}

export function findAlive({ identity }: Subject, history: History): Counted | null {
  if ('array' in identity) return findArray(identity.array);
  if ('string' in identity) return findString(identity.string);
  if ('resource' in identity) return request.resources.get(identity.resource) ?? null;
  const { handle, generation } = identity;
  return history.deathsOf(handle) + 1 === generation ? (request.objects.byHandle[handle] ?? null) : null;
}

function living(text: string, value: Slot, { history, requestNumber }: Past): Subject {
  if (value instanceof Resource) return { requestNumber, identity: { resource: value.id }, birth: null, chain: [] };
  if (value instanceof PhpObject) {
    return { requestNumber, identity: history.identify(value), birth: birthOf(value), chain: [] };
  }
  if (value instanceof PhpArray && isTracked(value)) {
    return { requestNumber, identity: { array: value.serial, label: labelOf(value) }, birth: null, chain: [] };
  }
  if (value instanceof CountedString && value.serial !== 0) {
    return { requestNumber, identity: { string: value.serial, label: labelOf(value) }, birth: null, chain: [] };
  }
  const reason = isString(value)
    ? 'It was not built at run time, so it lasts as long as the code'
    : 'Only an object, an array, a string or a resource has a life to tell';
  throw new TargetError(`${text} is ${labelOf(value)}. ${reason}`);
}

function requestOf(record: DeathRecord, { history, requestNumber }: Past): number {
  return record === history ? requestNumber : requestNumber - 1;
}

function dead(death: Death, requestNumber: number): Subject {
  const { handle, generation, birth } = death;
  return { requestNumber, identity: { handle, generation }, birth, chain: chainOf(death) };
}

/** Runs the request again from its start, to find the last such object that it made. */
function lastMade(requestNumber: number, isWanted: (object: PhpObject) => boolean, past: Past): Subject | null {
  let last: Subject | null = null;
  const created = (object: PhpObject): void => {
    if (isWanted(object)) last = living('', object, past);
  };
  past.revisit({
    hasMissedStart: () =>
      past.requestNumber > requestNumber ||
      (past.requestNumber === requestNumber && request.objects.byHandle.length > 1),
    hasSeenEnough: () => past.requestNumber > requestNumber,
    watch: (replay) => (past.requestNumber === requestNumber ? past.history.listen({ created }, replay) : replay()),
    missed() {},
  });
  return last;
}

function ofClass(name: string, declared: ClassTarget | null, past: Past): Subject | null {
  const { history, requestNumber } = past;
  const fits = ({ cls }: Pick<Death, 'cls'>): boolean =>
    declared?.includes(cls!) ?? isCalled(className({ cls: cls! }), name);
  const alive = request.objects.all().filter(fits);
  if (alive.length > 0) {
    const choice = alive.length > 1 ? `Of the live objects of its class, it has the highest handle.` : undefined;
    return { ...living(name, alive.at(-1), past), choice };
  }
  const choice = 'No object of its class is alive, so this is the last that there was.';
  const death = history.latest().find(fits);
  const earlier = history.previous?.latest().find(fits);
  const subject =
    (death && dead(death, requestNumber)) ??
    (declared && lastMade(requestNumber, fits, past)) ??
    (earlier && dead(earlier, requestNumber - 1));
  return subject ? { ...subject, choice } : null;
}

/** For an object that died too long ago to be on record. */
function forgotten(text: string, identity: Identity | undefined, requestNumber: number, past: Past): Subject {
  const known = { requestNumber, birth: null, chain: [] };
  if (identity !== undefined) return { ...known, identity };
  const { name, handle, generation } = HANDLE.exec(text)!.groups!;
  if (generation) return { ...known, identity: { handle: Number(handle), generation: Number(generation) } };
  const fits = (object: PhpObject): boolean => object.handle === Number(handle) && isCalled(className(object), name);
  const subject = lastMade(requestNumber, fits, past);
  if (subject === null) throw new TargetError(`no cell that can be run again has made a ${text}`);
  return subject;
}

function atPath(text: string, past: Past): Subject {
  const found = resolveTargets(text);
  const counted = countedAmong(found);
  const choice =
    counted.length > 1 ? `It is the last of the ${formatCount(counted.length)} values at that path.` : undefined;
  return { ...living(text, counted.at(-1) ?? deref(found[0]), past), choice };
}

export function findSubject(text: string, past: Past): Subject {
  const declared = classMeantBy(text);
  if (declared !== null || (CLASS_NAME.test(text) && valueAt(text) === undefined)) {
    const subject = ofClass(text, declared, past);
    if (subject !== null) return subject;
    if (declared !== null) throw new TargetError(`no cell that can be run again has made a ${text}`);
  }
  const stream = findFormerStream(text, past.history);
  if (stream !== null) {
    const chain = stream.freed === null ? [] : chainOf(stream.freed);
    return { requestNumber: past.requestNumber, identity: { resource: stream.id }, birth: stream.opened, chain };
  }
  const finding = findDeath(text, past.history);
  if (finding === null) return atPath(text, past);
  const { found, record, identity } = finding;
  if (isInterned(found)) return forgotten(text, identity, requestOf(record, past), past);
  return found instanceof Death ? dead(found, requestOf(record, past)) : living(text, found, past);
}
