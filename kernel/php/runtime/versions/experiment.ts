// Finds which changes make a script act differently in two versions, by running it with only some of them.
import { isAtLeast } from '../../syntax/features.ts';
import { type Change, type Profile, profileAsking, type Version } from './profiles.ts';

const keyOf = ({ name, since }: Change): string => `${since} ${name}`;

/**
 * The changes that `older` needs for the script to act as it does in `newer`, none of which can be left out. Null if
 * the script does not act alike in two runs of the same profile.
 */
export function decisiveChanges(
  older: Version,
  newer: Version,
  actsAsNewer: (profile: Profile) => boolean,
): Change[] | null {
  const number: Change = { name: 'versionNumber', since: newer, summary: 'The script reads the number of the version' };
  const olderWith = (isAdded: (change: Change) => boolean): Profile => {
    const has = (change: Change): boolean =>
      isAtLeast(older, change.since) || (isAtLeast(newer, change.since) && isAdded(change));
    return profileAsking(has, () => (has(number) ? newer : older));
  };
  const suffice = (changes: Change[]): boolean => {
    const keys = new Set(changes.map(keyOf));
    return actsAsNewer(olderWith((change) => keys.has(keyOf(change))));
  };

  // Only a change that the run asks about can matter to it.
  const met = new Map<string, Change>();
  const meet = (change: Change): boolean => {
    met.set(keyOf(change), change);
    return true;
  };
  if (!actsAsNewer(olderWith(meet))) return null;

  let needed = [...met.values()];
  const narrow = (suspects: Change[]): void => {
    const others = needed.filter((change) => !suspects.includes(change));
    if (suffice(others)) needed = others;
    else if (suspects.length > 1) {
      narrow(suspects.slice(0, suspects.length >> 1));
      narrow(suspects.slice(suspects.length >> 1));
    }
  };
  // A change may have stayed only because another, since dropped, could not do without it.
  for (let before = Infinity; needed.length > 0 && needed.length < before;) {
    before = needed.length;
    narrow(needed);
  }
  return needed.length > 0 && suffice(needed) ? needed : null;
}
