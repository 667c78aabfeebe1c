// Finds the object that a name used to mean.
import { request } from '../php/runtime/request.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import type { PhpObject } from '../php/values/object.ts';
import { deref, isCounted } from '../php/values/value.ts';
import type { Counted } from '../php/values/value.ts';
import type { Death } from './death.ts';
import type { History, Identity } from './history.ts';
import { className, readable, statementOf } from './labels.ts';
import { HANDLE, isCalled, resolveTarget, TargetError } from './target.ts';

const FIRST_NAME = /^\$[\w\u0080-\uffff]+/;

/** A death; or the object that a variable last held, if that lives on; or null if the text names something current. */
export function findDeath(text: string, history: History): Death | Counted | 'forgotten' | null {
  if (stillAlive(text) !== null) return null;
  const deaths = history.latest();
  const handle = HANDLE.exec(text);
  if (handle?.[0] === text) return byHandle(handle.groups!, deaths, history);
  const variable = FIRST_NAME.exec(text)?.[0] ?? '';
  const held = history.lastHeld.get(encodeUtf8(variable.slice(1)));
  const byPath = (): Death | undefined => deaths.find((death) => pathsOf(death, variable, held).includes(text.replaceAll('"', "'")));
  if (held === undefined) return byPath() ?? null;
  if (held.generation > history.deathsOf(held.handle)) return stillAlive(`#${held.handle}${text.slice(variable.length)}`) ?? byPath() ?? null;
  if (variable !== text) return byPath() ?? null;
  return deaths.find(({ handle, generation }) => handle === held.handle && generation === held.generation) ?? 'forgotten';
}

function stillAlive(text: string): Counted | null {
  try {
    const value = deref(resolveTarget(text));
    return isCounted(value) ? value : null;
  } catch (error) {
    if (error instanceof TargetError) return null;
    throw error;
  }
}

function byHandle(target: Record<string, string | undefined>, deaths: Death[], history: History): Death | PhpObject | 'forgotten' {
  const handle = Number(target.handle);
  const name = target.name ?? '';
  const dead = history.deathsOf(handle);
  const generation = target.generation === undefined ? null : Number(target.generation);
  const live = request.objects.byHandle[handle];
  if (live && generation === dead + 1 && isCalled(className(live), name)) return live;
  const owners = deaths.filter((death) => death.handle === handle && (generation === null || death.generation === generation));
  const found = owners.find((death) => isCalled(readable(death.cls!.displayName), name));
  if (found !== undefined) return found;
  if (generation === null ? owners.length < dead : owners.length === 0 && generation >= 1 && generation <= dead) return 'forgotten';
  throw new TargetError(`there has been no ${name}#${handle}${generation === null ? '' : `.${generation}`} in this request`);
}

/** The ways to write a dead object: each of its dead holders' names, and the path from there. `variable` last held `held`. */
function pathsOf(death: Death, variable: string, held: Identity | undefined): string[] {
  const paths: string[] = [];
  let tail = '';
  for (let link: Death | null = death; link !== null; link = link.trigger === 'holder' ? link.parent : null) {
    if (link.cls !== null) paths.push(link.label + tail, `#${link.handle}${tail}`);
    if (link.handle === held?.handle && link.generation === held.generation) paths.push(variable + tail);
    const created = link.birth && /^(.+?) = new /.exec(statementOf(link.birth));
    const released = link.trigger === 'statement' && link.step && /^unset\((.+)\)$|^(.+?) = /.exec(statementOf(link.step));
    if (created && !paths.includes(created[1] + tail)) paths.push(created[1] + tail);
    if (released && !(released[1] ?? '').includes(',')) paths.push((released[1] ?? released[2]) + tail);
    if (link.parent !== null && link.parent.depth !== link.depth - 1) break;
    if (link.kind !== 'referent') tail = link.holdText + tail;
  }
  return paths;
}
