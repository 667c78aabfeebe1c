// Several things in one sentence.
import { formatCount } from './labels.ts';

const MAX_LISTED = 8;

export function firstOf(items: string[], total = items.length): string[] {
  return total > MAX_LISTED ? [...items.slice(0, MAX_LISTED), `and ${formatCount(total - MAX_LISTED)} more`] : items;
}

/** `a, b and c` */
export function listOf(items: string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}
