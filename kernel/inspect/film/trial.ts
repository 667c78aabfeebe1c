// The collector's search for garbage, as steps. The counts and colours are read from the values as it works on them.
import { GREY, PURPLE, WHITE } from '../../php/heap/root-buffer.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import { type Counted, GC_COLOUR } from '../../php/values/value.ts';
import type { Trial } from '../facts/film.ts';
import { labelOf, plural } from '../labels.ts';
import { listed } from './narration.ts';
import type { OwnCode } from './own-code.ts';
import type { Focus, Picture, Stage } from './stage.ts';

const MOST_SUBJECTS = 8;
const MOST_SUBTRACTIONS = 6;
const STATES: Record<number, Trial['state'] | undefined> = {
  [PURPLE]: 'candidate',
  [GREY]: 'examined',
  [WHITE]: 'garbage',
};

export interface TrialStep {
  text: string;
  picture: Picture;
}

function namesOf(values: Counted[], total = values.length): string {
  const names = values.slice(0, MOST_SUBJECTS).map((value) => labelOf(value));
  return listed(names, total);
}

/** One search. A collection that has called destructors makes a second. */
export class TrialSteps {
  private readonly stage: Stage;
  private readonly own: OwnCode;
  private readonly examined = new Set<Counted>();
  /** As the last step showed them. */
  private readonly counts = new Map<Counted, number>();
  private subtractions = 0;

  constructor(stage: Stage, own: OwnCode) {
    this.stage = stage;
    this.own = own;
  }

  candidates(focus: Focus, isAgain: boolean): TrialStep {
    const { entries, count } = request.roots;
    const subjects = this.chosenOf(entries);
    const { freed } = this.stage.draw({ ...focus, subjects: [...(focus.subjects ?? []), ...subjects] });
    const candidates = `${plural(count, 'candidate')}: ${namesOf(subjects, count)}`;
    return {
      text: isAgain
        ? `A destructor may have changed anything, so the collector starts again, from ${candidates}.`
        : `The root buffer lists what lost a holder and survived, so the collector starts from its ${candidates}.`,
      picture: { ...this.picture(), freed },
    };
  }

  /** Null for a candidate that gets no step of its own. */
  subtractedFrom(root: Counted): TrialStep | null {
    if (!this.stage.shown.has(root) || this.subtractions++ >= MOST_SUBTRACTIONS) return null;
    const lowered = [...this.stage.shown].flatMap(([value, { label, refcount }]) =>
      value.rc < (this.counts.get(value) ?? refcount!) ? [`${label} to ${value.rc}`] : [],
    );
    const outcome = lowered.length > 0 ? `which lowers ${listed(lowered)}` : 'which lowers no count here';
    return {
      text: `From ${labelOf(root)} on, it subtracts each edge from the count at its end, ${outcome}.`,
      picture: this.picture(),
    };
  }

  subtracted(): TrialStep {
    const picture = this.picture();
    const held = [...this.examined].filter(({ rc }) => rc > 0);
    const left = held.length > 0 ? `${namesOf(held)} ${held.length > 1 ? 'are' : 'is'} above 0` : 'here, all are at 0';
    return { text: `Each count now has only the holders that the collector has not reached: ${left}.`, picture };
  }

  scanned(): TrialStep {
    const picture = this.picture();
    const white = [...this.examined].filter(({ gc }) => (gc & GC_COLOUR) === WHITE);
    const alive = [...this.examined].filter((value) => !white.includes(value));
    const rule = 'What is held from outside is alive, with all that it leads to';
    const restored = `${rule}, so it puts back the edges from ${namesOf(alive)}`;
    const garbage = `${namesOf(white)} ${white.length > 1 ? 'stay' : 'stays'} at 0, as garbage`;
    if (alive.length === 0) return { text: `Nothing here is held from outside: ${garbage}.`, picture };
    return { text: white.length > 0 ? `${restored}; ${garbage}.` : `${restored}.`, picture };
  }

  found(focus: Focus, garbage: Counted[], doomed: PhpObject[]): TrialStep {
    const subjects = this.chosenOf(garbage);
    const picture = this.stage.draw({ ...focus, subjects });
    const { collectorReruns } = request.profile;
    const wait = `these and what they hold wait for ${collectorReruns ? 'another search' : 'the next collection'}`;
    const next =
      garbage.length === 0
        ? 'nothing is garbage'
        : doomed.length === 0
          ? `goes on to free the garbage, ${namesOf(subjects, garbage.length)}`
          : `before it frees any garbage it calls the destructors of ${namesOf(doomed)}; ${wait}`;
    return { text: `It restores every count, and ${next}.`, picture };
  }

  /** The user's own first. */
  private chosenOf(values: (Counted | null)[]): Counted[] {
    const chosen: Counted[] = [];
    for (const value of values) {
      if (chosen.length === MOST_SUBJECTS) break;
      const isOwn = value instanceof PhpObject && this.own.hasObject(value);
      if (value !== null && (isOwn || values.length <= MOST_SUBJECTS || this.stage.shown.has(value))) {
        chosen.push(value);
      }
    }
    return chosen.length > 0 ? chosen : values.slice(0, MOST_SUBJECTS).filter((value) => value !== null);
  }

  private picture(): Picture {
    return this.stage.annotated((value) => {
      this.counts.set(value, value.rc);
      const painted = STATES[value.gc & GC_COLOUR];
      if (painted === 'examined') this.examined.add(value);
      const state = painted ?? (this.examined.has(value) ? 'restored' : undefined);
      return state === undefined ? {} : { trial: { count: value.rc, state } };
    });
  }
}
