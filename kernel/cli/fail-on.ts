import type { FindingKind } from '../inspect/endings/finding-kinds.ts';
import type { Search } from '../node/notebook/findings.ts';

const MOST_NAMED = 10;

/** A line for each. What was not searched cannot pass. */
export function reasonsToFail({ findings, gaps }: Search, kinds: FindingKind[]): string[] {
  const named = findings.filter(({ kind }) => kinds.includes(kind));
  return [
    ...named.slice(0, MOST_NAMED).map(({ kind, message }) => `${kind}: ${message}`),
    ...(named.length > MOST_NAMED ? ['and more'] : []),
    ...gaps.map((gap) => `not all could be checked: ${gap}`),
  ];
}
