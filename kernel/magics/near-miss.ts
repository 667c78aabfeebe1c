// Which magic a mistyped name was meant to be.

const LONGEST_COMPARED = 40;

function bare(name: string): string {
  return name.replace(/^%+/, '').slice(0, LONGEST_COMPARED).toLowerCase();
}

/** How many letters have to be added, dropped, changed or swapped. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let line = 0; line < from.length; line++) {
    const next = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const changed = rows[line][column] + Number(from[line] !== to[column]);
      const isSwap = from[line] === to[column - 1] && from[line - 1] === to[column];
      const swapped = isSwap ? rows[line - 1][column - 1] + 1 : Infinity;
      next.push(Math.min(next[column] + 1, rows[line][column + 1] + 1, changed, swapped));
    }
    rows.push(next);
  }
  return rows[from.length][to.length];
}

/** A name that was cut short, or that goes on, is near however many letters differ. */
function distance(typed: string, name: string): number {
  const isCutShort = typed.length > 2 && name.startsWith(typed);
  const goesOn = name.length > 2 && typed.startsWith(name);
  return Math.min(editDistance(typed, name), isCutShort ? 1 : goesOn ? 2 : Infinity);
}

/** Of two names that are equally near, the one with as many `%` wins. */
export function nearestName(typed: string, names: string[]): string | undefined {
  // Two edits turn any short word into another.
  const allowed = bare(typed).length > 4 ? 2 : 1;
  const hasOtherSigil = (name: string): number => Number(name.startsWith('%%') !== typed.startsWith('%%'));
  return names
    .map((name) => ({ name, edits: distance(bare(typed), bare(name)) }))
    .filter(({ edits }) => edits <= allowed)
    .sort((one, other) => one.edits - other.edits || hasOtherSigil(one.name) - hasOtherSigil(other.name))
    .at(0)?.name;
}
