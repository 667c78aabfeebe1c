// Finds the object that a name used to mean.
import type { Step } from '../../php/runtime/frames/code.ts';
import { request } from '../../php/runtime/request.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import type { Counted } from '../../php/values/value.ts';
import { Death, type Identity } from './death.ts';
import type { EndedRequest } from '../ended-request.ts';
import { nameAtRelease, namesAtBirth, usualSpelling } from './former-names.ts';
import { isTracked } from '../heap-index.ts';
import type { DeathRecord, Held, History } from '../history.ts';
import { className, variableName } from '../labels.ts';
import type { StreamStory } from '../life/stream-log.ts';
import { TargetError, valueAt } from '../target.ts';
import { isCalled } from '../targets/classes.ts';
import { HANDLE } from '../targets/syntax.ts';

const RESOURCE = /^resource\((\d+)\)(?: stream| closed)?$/;
const FIRST_NAME = /^\$[\w\u0080-\uffff]+/;

export interface Finding {
  /** A death, or a value that has lost the name and lives on. */
  found: Death | Counted | 'forgotten';
  /** The request in which it had the name. */
  record: DeathRecord;
  /** The name is that of a function's own variable, and no global has it. */
  isLocal?: boolean;
  /** Which object it was, if the name tells. */
  identity?: Identity;
}

/** How a dead value is known to have had a name. */
interface Proof {
  by: 'handle' | 'note' | 'release' | 'birth';
  isLocal: boolean;
  serial: number;
}

/** Null if the text names something current, or nothing is known of it. */
export function findDeath(text: string, history: History): Finding | null {
  const now = valueAt(text);
  if (isTracked(now)) return null;
  const handle = HANDLE.exec(text);
  const { previous } = history;
  if (handle?.[0] === text) {
    return (
      byHandle(handle.groups!, history) ?? (previous && byHandle(handle.groups!, previous)) ?? neverWas(text, history)
    );
  }
  const path = usualSpelling(text);
  const finding = livingOn(path, history) ?? byName(path, history, rootIsSet(path));
  return finding ?? (previous === null || rootIsSet(path) ? null : inEndedRequest(path, previous));
}

/** The stream that a name meant last, unless it names something current, or has meant an object since. */
export function findFormerStream(text: string, history: History): StreamStory | null {
  const id = RESOURCE.exec(text)?.[1];
  if (id !== undefined) return history.streams.find(Number(id)) ?? forgottenStream(text);
  if (isTracked(valueAt(text)) || HANDLE.exec(text)?.[0] === text) return null;
  const path = usualSpelling(text);
  const wasThere = ({ freed }: StreamStory): boolean => proofs(freed!, path, history).some(({ isLocal }) => !isLocal);
  const released = history.streams.latestFreed().find(wasThere);
  const notedId = history.lastResource.get(encodeUtf8(path.slice(1)));
  const noted = notedId === undefined ? undefined : history.streams.find(notedId);
  if (noted !== undefined) return released !== undefined && released.id > noted.id ? released : noted;
  if (released === undefined) return null;
  const object = findDeath(text, history)?.found;
  return object === undefined || (object instanceof Death && object.serial < released.freed!.serial) ? released : null;
}

function forgottenStream(text: string): never {
  throw new TargetError(`${text} is no stream that is open, or that was closed lately`);
}

function rootIsSet(path: string): boolean {
  const root = (FIRST_NAME.exec(path) ?? HANDLE.exec(path))?.[0];
  return root !== undefined && valueAt(root) !== undefined;
}

function neverWas(text: string, { previous }: History): never {
  throw new TargetError(`there has been no ${text} in this request${previous === null ? '' : ' or the one before'}`);
}

function heldBy(path: string, record: DeathRecord): { variable: string; held: Held | undefined } {
  const variable = FIRST_NAME.exec(path)?.[0] ?? '';
  return { variable, held: record.lastHeld.get(encodeUtf8(variable.slice(1))) };
}

/**
 * What the path leads to from the object that its variable last held, if that is alive and nothing has held the name
 * since.
 */
function livingOn(path: string, history: History): Finding | null {
  const { variable, held } = heldBy(path, history);
  if (held === undefined || held.generation <= history.deathsOf(held.handle)) return null;
  const found = valueAt(`#${held.handle}${path.slice(variable.length)}`);
  if (!isTracked(found) || releasedSince(path, history, held) !== undefined) return null;
  return { found, record: history };
}

function releasedSince(path: string, record: DeathRecord, held: Held | undefined): Death | undefined {
  return record.latest().find((death) =>
    proofs(death, path, record).some(({ by, isLocal, serial }) => {
      return by === 'release' && !isLocal && serial > (held?.serial ?? 0);
    }),
  );
}

function byIdentity({ handle, generation }: Identity, record: DeathRecord): Finding {
  return {
    found: record.latest().find((death) => death.handle === handle && death.generation === generation) ?? 'forgotten',
    record,
    identity: { handle, generation },
  };
}

function byName(path: string, record: DeathRecord, isGlobal: boolean): Finding | null {
  const { variable, held } = heldBy(path, record);
  const released = releasedSince(path, record, held);
  if (released !== undefined) return { found: released, record };
  if (held !== undefined && variable === path) return byIdentity(held, record);
  const deaths = record.latest();
  const withProof = (isWanted: (proof: Proof) => boolean): Death | undefined =>
    deaths.find((death) => proofs(death, path, record).some(isWanted));
  const found = withProof(({ isLocal }) => !isLocal);
  if (found !== undefined) return { found, record };
  const local = isGlobal || held !== undefined ? undefined : withProof(() => true);
  return local === undefined ? null : { found: local, record, isLocal: true };
}

function inEndedRequest(path: string, ended: EndedRequest): Finding | null {
  const identity = ended.names.find(path);
  if (identity !== null && identity !== 'unknown') return byIdentity(identity, ended);
  const finding = byName(path, ended, false);
  if (finding !== null || identity === null) return finding;
  throw new TargetError(
    `the request that has ended had more values than dtor keeps the paths of, so it cannot tell what ${path} held`,
  );
}

function byHandle(target: Record<string, string | undefined>, record: History | EndedRequest): Finding | null {
  const handle = Number(target.handle);
  const name = target.name ?? '';
  const dead = record.deathsOf(handle);
  const generation = target.generation === undefined ? null : Number(target.generation);
  const live = record === request.observer ? request.objects.byHandle[handle] : null;
  if (live && generation === dead + 1 && isCalled(className(live), name)) return { found: live, record };
  const owners = record
    .latest()
    .filter((death) => death.handle === handle && (generation === null || death.generation === generation));
  const found = owners.find(({ cls }) => isCalled(className({ cls: cls! }), name));
  // A later owner of the handle that is not on record may be the one that was meant.
  const isLatest = generation !== null || name !== '' || found?.generation === dead;
  if (found !== undefined && isLatest) return { found, record };
  const isForgotten =
    generation === null ? owners.length < dead : owners.length === 0 && generation >= 1 && generation <= dead;
  return isForgotten ? { found: 'forgotten', record } : null;
}

/** What shows that a dead object was at a path: a name of its own or of a dead holder, and the way from there. */
function proofs(death: Death, path: string, record: DeathRecord): Proof[] {
  const { variable, held } = heldBy(path, record);
  const found: Proof[] = [];
  let tail = '';
  for (
    let link: Death | null = death;
    link !== null && path.endsWith(tail);
    link = link.trigger === 'holder' ? link.parent : null
  ) {
    const { serial, handle, birth, step } = link;
    const head = path.slice(0, path.length - tail.length);
    const add = (by: Proof['by'], at: Step | null = null): void => {
      found.push({ by, serial, isLocal: at !== null && variable !== '' && !record.isTopLevel(at) });
    };
    if (link.cls !== null && (head === link.label || head === `#${handle}`)) add('handle');
    if (head === variable && handle === held?.handle && link.generation === held.generation) add('note');
    if (link.trigger === 'global' && head === variableName(link.key)) add('release');
    if (nameAtRelease(link) === head) add('release', step);
    if (namesAtBirth(link).includes(head)) add('birth', birth);
    if (link.parent !== null && link.parent.depth !== link.depth - 1) break;
    if (link.kind !== 'referent') tail = link.holdText + tail;
  }
  return found;
}
