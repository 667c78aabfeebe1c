// How the objects of a request died, for questions that come once it has ended. It keeps nothing of that request's heap
// alive.
import { Step } from '../php/runtime/frames/code.ts';
import { Immutable } from '../php/runtime/immutable.ts';
import { request } from '../php/runtime/request.ts';
import type { PhpObject } from '../php/values/object.ts';
import { REMEMBERED_DEATHS } from './deaths/death-log.ts';
import { Death } from './deaths/death.ts';
import type { DeathRecord, Held, History } from './history.ts';
import { birthOf } from './labels.ts';
import type { NameTree } from './deaths/name-tree.ts';

/** A class or a function leads to its statics. */
function nameOnly(named: { displayName: string } | null): { displayName: string } | null {
  return named && { displayName: named.displayName };
}

/** PHP frees what is left with the request's memory, whatever its count. */
function deathOfSurvivor(object: PhpObject, history: History): Death {
  const { cls, handle } = object;
  const destructor = cls.magic.destruct === null ? 'none' : history.hasRunDestructor(object) ? 'ran' : 'skipped';
  const facts = { cls, handle, birth: birthOf(object), generation: history.identify(object).generation };
  return Object.assign(new Death(), facts, { trigger: 'end', lastCount: object.rc, destructor });
}

export class EndedRequest extends Immutable implements DeathRecord {
  readonly lastHeld: ReadonlyMap<string, Held>;
  /** As the script ended, before its shutdown. */
  readonly names: NameTree;
  private readonly deaths: Death[];
  private readonly deathsByHandle: Uint32Array;
  private readonly topLevelSteps = new Set<Step>();

  /** Call it while that request is still the current one. */
  constructor(history: History, names: NameTree) {
    super();
    const { byHandle } = request.objects;
    this.names = names;
    this.lastHeld = new Map(history.lastHeld);
    this.deathsByHandle = Uint32Array.from(byHandle, (object, handle) => history.deathsOf(handle) + (object ? 1 : 0));
    const named = names.identities.flatMap(({ handle }) => byHandle[handle] ?? []);
    const survivors = new Set([...named, ...request.objects.all().slice(0, REMEMBERED_DEATHS)]);
    const deaths = [...[...survivors].map((object) => deathOfSurvivor(object, history)), ...history.latest()];
    this.deaths = deaths.map(this.copier(history));
  }

  latest(): Death[] {
    return this.deaths;
  }

  deathsOf(handle: number): number {
    return this.deathsByHandle[handle] ?? 0;
  }

  isTopLevel(step: Step): boolean {
    return this.topLevelSteps.has(step);
  }

  private copier(history: History): (death: Death) => Death {
    const steps = new Map<Step, Step>();
    const deaths = new Map<Death, Death>();
    const copyStep = (step: Step | null): Step | null => {
      if (step === null) return null;
      if (!steps.has(step)) {
        const { opcode, line, source, statement } = step;
        const live = step.live.map(({ field, purpose, callDepth }) => ({ field, purpose, callDepth }));
        steps.set(step, Object.assign(new Step(), { opcode, line, source, statement, live }));
        if (history.isTopLevel(step)) this.topLevelSteps.add(steps.get(step)!);
      }
      return steps.get(step)!;
    };
    const copy = (death: Death): Death => {
      if (!deaths.has(death)) {
        deaths.set(
          death,
          Object.assign(new Death(), death, {
            cls: nameOnly(death.cls),
            holderClass: nameOnly(death.holderClass),
            endedFunction: nameOnly(death.endedFunction),
            birth: copyStep(death.birth),
            step: copyStep(death.step),
            parent: death.parent && copy(death.parent),
          }),
        );
      }
      return deaths.get(death)!;
    };
    return copy;
  }
}
