// Finds the object that a name used to mean.
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import { deref } from '../php/values/value.ts';
import type { Death } from './death.ts';
import type { History } from './history.ts';
import { className, readable, statementOf, variableName } from './labels.ts';
import { HANDLE, isCalled, resolveTarget, TargetError } from './target.ts';

const FIRST_NAME = /^\$[\w\u0080-\uffff]+/;

/** For each global, the last object that it was seen to hold between two pieces of code. */
export class LastHeld {
  private readonly byName = new Map<string, { handle: number; generation: number }>();

  update(history: History): void {
    for (const [name, variable] of request.globals.entries()) {
      const value = deref(variable.value);
      if (value instanceof PhpObject) this.byName.set(name, { handle: value.handle, generation: history.deathsOf(value.handle) + 1 });
    }
  }

  of(variable: string): { handle: number; generation: number } | undefined {
    return [...this.byName].find(([name]) => variableName(name) === variable)?.[1];
  }
}

/** A death; or the object that a variable last held, if that lives on; or null if the text names something current. */
export function findDeath(text: string, history: History, lastHeld: LastHeld): Death | PhpObject | 'forgotten' | null {
  if (namesSomethingCurrent(text)) return null;
  const deaths = history.latest();
  const handle = HANDLE.exec(text);
  if (handle?.[0] === text) return byHandle(handle.groups!, deaths, history);
  const byPath = deaths.find((death) => pathsOf(death, lastHeld, text).includes(text.replaceAll('"', "'")));
  const held = lastHeld.of(text);
  if (held === undefined) return byPath ?? null;
  const isAlive = held.generation > history.deathsOf(held.handle);
  return isAlive ? request.objects.byHandle[held.handle] : (byPath ?? 'forgotten');
}

function namesSomethingCurrent(text: string): boolean {
  try {
    const value = deref(resolveTarget(text));
    return typeof value === 'object' && value !== null;
  } catch (error) {
    if (error instanceof TargetError) return false;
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

/** The ways to write a dead object that start as `text` does: each of its dead holders' names, and the path from there. */
function pathsOf(death: Death, lastHeld: LastHeld, text: string): string[] {
  const variable = FIRST_NAME.exec(text)?.[0];
  const held = variable === undefined ? undefined : lastHeld.of(variable);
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
