// The way from a root to a box, along the arrows of a picture.
import type { Hold } from '../drawing/arrows.ts';
import type { ShownBox } from '../drawing/box.ts';
import { groupBy } from '../group-by.ts';

const PROPERTY = /^(?:[\p{L}_][\p{L}\p{N}_]*|\{.*\})$/u;
/** The start of the title of a running function's box. */
const CALL = /^[^,]*[)}]/;

/** Whether the kernel's path of the box ends in this arrow. */
function endsPath({ from, row, to: { path } }: Hold): boolean {
  return path !== undefined && path.startsWith(from.path ?? '') && path.endsWith(row.label);
}

/** The arrows, from the root on. Where there are several ways, it is the one that the box's path spells. */
export function wayTo(box: ShownBox, holds: Hold[]): Hold[] {
  const strong = holds.filter(({ row }) => !row.arrow!.weak);
  const byHolder = groupBy(strong, ({ from }) => from);
  const spelled = new Set(strong.filter(endsPath).map(({ to }) => to));
  const reachedBy = new Map<ShownBox, Hold | null>();
  for (const holder of byHolder.keys()) if (holder.kind === 'roots') reachedBy.set(holder, null);
  const spread = (mayFollow: (hold: Hold) => boolean): void => {
    for (const holder of reachedBy.keys()) {
      for (const hold of byHolder.get(holder) ?? []) {
        if (!reachedBy.has(hold.to) && mayFollow(hold)) reachedBy.set(hold.to, hold);
      }
    }
  };
  spread((hold) => endsPath(hold) || !spelled.has(hold.to));
  spread(() => true);
  const way: Hold[] = [];
  for (let hold = reachedBy.get(box); hold; hold = reachedBy.get(hold.from)) way.unshift(hold);
  return way;
}

function segment({ from, row: { label } }: Hold): string {
  if (from.kind === 'roots') {
    const call = CALL.exec(from.label)?.[0];
    return call === undefined ? label : `${call} → ${/^\$(?!this$)/.test(label) ? 'local ' : ''}${label}`;
  }
  if (label === '' || label.startsWith('[')) return label;
  return PROPERTY.test(label) ? `->${label}` : ` → ${label}`;
}

/** For a step of the player, which stores no paths. Undefined if the way is not all drawn. */
export function spell(way: Hold[]): string | undefined {
  return way.length === 0 || way.some(({ from }) => from.kind === 'fold') ? undefined : way.map(segment).join('');
}

/** The holders that have an arrow to the box, by their paths. */
export function drawnHolders(box: ShownBox, holds: Hold[], most: number): string[] {
  return holds
    .filter(({ to, row }) => to === box && !row.arrow!.weak)
    .slice(0, most)
    .map((hold) => {
      const start = hold.from.kind === 'roots' ? '' : (spell(wayTo(hold.from, holds)) ?? hold.from.label);
      return start + segment(hold);
    });
}
