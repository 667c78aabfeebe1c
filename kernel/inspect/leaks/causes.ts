// Divides the places that have changed among causes. A cause starts where things pile up, and takes in all that those
// things drag along.
import { PhpObject } from '../../php/values/object.ts';
import { isInLibrary } from '../birthplaces.ts';
import { sumOf } from './collections.ts';
import { ANY, isCollection } from './entries.ts';
import type { Place } from './places.ts';

/** Inside one new value, a collection with fewer entries is only part of that value. */
const MANY = 8;

function netCount({ come, gone }: Place): number {
  return come - gone;
}

export class Cause {
  /** Where it starts: the collection that has grown, or the values themselves if there is none. */
  start: Place;
  /** The places of that collection's entries, or of the further links of a chain. */
  entries: Place[] = [];
  readonly places: Place[] = [];

  constructor(start: Place) {
    this.start = start;
  }

  get bytes(): number {
    return sumOf(this.places, ({ bytes }) => bytes);
  }

  /** Whether `start` is a collection. If not, it is what piles up. */
  get isInCollection(): boolean {
    const { hasLasted, come, gone, sample, first } = this.start;
    return hasLasted || (come - gone <= 1 && isCollection(first?.value ?? sample!));
  }

  /** How many more entries or values there are. Strings that have grown count once each. */
  get count(): number {
    const { start } = this;
    const more = sumOf(this.entries, netCount);
    if (start.sort === 'string' && start.come <= start.gone) return start.changed;
    if (!this.isInCollection) {
      // A chain or a tree has its links in several places.
      const links = this.entries.length > 0 ? this.places.filter(({ sort }) => sort === start.sort) : [start];
      return sumOf(links, netCount);
    }
    // An entry can have several values, such as a key that is a string.
    const count = start.entries > 0 ? start.entries : more;
    return count === 0 ? netCount(start) : count;
  }

  /**
   * How much it has grown, by a measure that has no steps: a table's bytes stay the same until it doubles. Strings that
   * replace others go by their average, since the entries of a ring often end in a number that gets longer.
   */
  get amount(): number {
    return sumOf(this.places, ({ come, gone, entries, length }) => {
      return entries + (come === gone ? Math.trunc(length / Math.max(come, 1)) : come - gone);
    });
  }

  /** The same whenever the same place grows. */
  get key(): string {
    const steps: string[] = [];
    for (let place: Place | null = this.start; place !== null; place = place.parent) steps.push(String(place.step));
    return steps.join('\0');
  }

  /** The library's object that it is a field of. Such an object's fields are emptied together, or not at all. */
  get libraryOwner(): Place | null {
    for (let place = this.start.parent; place !== null; place = place.parent) {
      if (!(place.sample instanceof PhpObject) || place.sample.cls.file === null) continue;
      return isInLibrary(place.sample.cls.file) ? place : null;
    }
    return null;
  }
}

function isSeveral({ come, gone }: Place): boolean {
  return come > 1 || gone > 1;
}

function isGrownCollection({ entries, first }: Place, least: number): boolean {
  return entries >= least && first !== null && isCollection(first.value!);
}

/** For each single array or `&` that is only the way to a collection, the next place on that way. */
function findWrappers(places: Place[]): Map<Place, Place> {
  const wrappers = new Map<Place, Place>();
  for (const place of places.toReversed()) {
    const { parent } = place;
    if (parent === null || parent.sample === null || parent.sample instanceof PhpObject || parent.entries > 1) continue;
    const isOnlyChild = place.totalBytes === parent.totalBytes - parent.bytes;
    const leadsOn = isGrownCollection(place, 2) || wrappers.has(place);
    if (isOnlyChild && leadsOn && !place.hasLasted && !isSeveral(place)) wrappers.set(parent, place);
  }
  return wrappers;
}

class Division {
  readonly causeOf = new Map<Place, Cause>();
  /** Those that have many like values, and those beneath them. No cause starts there. */
  private readonly inPile = new Set<Place>();
  private readonly wrappers: Map<Place, Place>;

  constructor(places: Place[]) {
    this.wrappers = findWrappers(places);
    for (const place of places.slice(1)) {
      if (!place.hasLasted) this.assignNew(place, place.parent!);
      else if (place.changed > 0) this.assign(place, new Cause(place));
    }
  }

  private assign(place: Place, cause: Cause): Cause {
    this.causeOf.set(place, cause);
    cause.places.push(place);
    return cause;
  }

  private assignNew(place: Place, parent: Place): void {
    if (this.inPile.has(parent) || isSeveral(place)) this.inPile.add(place);
    this.assign(place, this.inPile.has(parent) ? this.causeOf.get(parent)! : this.causeFor(place, parent));
  }

  /** For a place whose parent has lasted, or has a single new value. */
  private causeFor(place: Place, parent: Place): Cause {
    const isEntry = place.step === ANY || (parent.hasLasted && parent.entries > 0);
    if (parent.hasLasted && !isEntry) return new Cause(place);
    const above = this.causeOf.get(parent) ?? this.assign(parent, new Cause(parent));
    if (this.wrappers.get(parent) === place && above.start === parent) {
      return Object.assign(above, { start: place, entries: [] });
    }
    if (!isSeveral(place) && isGrownCollection(place, MANY)) return new Cause(place);
    const isChain = !isEntry && isSeveral(place);
    if (above.start === parent && (isEntry || (isChain && place.sort === parent.sort))) above.entries.push(place);
    else if (isChain && place.come >= MANY) return new Cause(place);
    return above;
  }
}

/** The cause of each place that has changed. Some have shrunk. */
export function findCauses(places: Place[]): Map<Place, Cause> {
  return new Division(places).causeOf;
}
