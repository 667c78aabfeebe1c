// The engine is PHP 8.5, and nothing in it compares versions: it asks `request.profile` whether it has a change. The
// changes are listed in traits.ts, in wording/, in names.json and, for the grammar, in syntax/features.ts.
import {
  type Feature,
  FEATURES,
  type Grammar,
  grammarOf,
  isAtLeast,
  type Release,
  RELEASES,
} from '../../syntax/features.ts';
import { Immutable } from '../immutable.ts';
import { type Trait, TRAITS } from './traits.ts';

export const VERSIONS = RELEASES;
export type Version = Release;

/** One thing that a version does and the one before it does not. In the summary, code is between backticks. */
export interface Change {
  name: string;
  since: Version;
  summary: string;
}

export type Profile = Immutable & {
  readonly version: Version;
  readonly has: (change: Change) => boolean;
  /** Whether it is sure to have every change up to this version, so that none need be asked for. */
  readonly hasAllOf: (version: Version) => boolean;
  readonly grammar: Grammar;
} & { readonly [Name in Trait]: boolean };

function changesOf(table: Record<string, [Version, string]>): Map<string, Change> {
  return new Map(Object.entries(table).map(([name, [since, summary]]) => [name, { name, since, summary }]));
}

const TRAIT_CHANGES = changesOf(TRAITS);
const GRAMMAR_CHANGES = changesOf(FEATURES);

class ProfileBase extends Immutable {}

/** A profile that is no version's: it asks `has` each time that a change matters, and `version` for its number. */
export function profileAsking(has: Profile['has'], version: () => Version): Profile {
  const grammar = (feature: Feature): boolean => has(GRAMMAR_CHANGES.get(feature)!);
  const profile: ProfileBase = Object.assign(new ProfileBase(), { has, hasAllOf: () => false, grammar });
  for (const [name, change] of TRAIT_CHANGES) Object.defineProperty(profile, name, { get: () => has(change) });
  return Object.defineProperty(profile, 'version', { get: version }) as Profile;
}

function wholeProfile(version: Version): Profile {
  const hasAllOf = (since: Version): boolean => isAtLeast(version, since);
  const has = ({ since }: Change): boolean => hasAllOf(since);
  const grammar = grammarOf(version);
  const traits = [...TRAIT_CHANGES].map(([name, change]) => [name, has(change)]);
  return Object.assign(new ProfileBase(), { version, has, hasAllOf, grammar }, Object.fromEntries(traits)) as Profile;
}

const PROFILES = new Map(VERSIONS.map((version) => [version, wholeProfile(version)]));

export function profileOf(version: Version): Profile {
  return PROFILES.get(version)!;
}

/** Reads a version as people write it: `8.3`, `8.3.12`, `8.3.x`, `php8.3` or `8.3.6-0ubuntu0.24.04.1`. */
export function findVersion(text: string): Version | undefined {
  const minor = /^(?:php-?|v)?(\d+\.\d+)(?:\.(?:\d+(?:[-+~a-z][\w.+~-]*)?|[x*]))?$/i.exec(text)?.[1];
  return VERSIONS.find((version) => version === minor);
}

/** The message for what `findVersion` does not find. */
export function describeUnknownVersion(text: string): string {
  return `dtor models PHP ${VERSIONS.slice(0, -1).join(', ')} and ${VERSIONS.at(-1)}, not ${text}`;
}
