// Explains only the marks that a picture uses.
import type { Picture } from '../../inspect/facts/picture.ts';
import { html } from '../dom.ts';
import type { ShownBox } from '../drawing/box.ts';
import { formatCount } from '../numbers.ts';

const MAX_SORTS = 6;

export function legendOf(boxes: ShownBox[]): HTMLElement[] {
  const arrows = boxes.flatMap(({ rows }) => rows.flatMap(({ arrow }) => arrow ?? []));
  const entries: [isUsed: boolean, look: string, mark: string, meaning: string][] = [
    [boxes.some(({ refcount }) => refcount !== undefined), 'count', '2', 'refcount'],
    [arrows.length > 0, 'plain', '●→', 'holds it: one count'],
    [arrows.some(({ weak }) => weak), 'plain', '○⇢', 'weak: no count'],
    [arrows.some(({ inCycle }) => inCycle), 'cycle', '●━▶', 'part of a cycle'],
    [arrows.some(({ cut }) => cut), 'cut', '●━▶', 'the edges to cut'],
    [boxes.some(({ kind }) => kind === 'reference'), 'reference', '&', 'one slot with several names'],
    [boxes.some(({ garbage }) => garbage), 'garbage', 'garbage', 'no root reaches it'],
    [boxes.some(({ order }) => order !== undefined), 'order', '1', 'order of destruction'],
    [boxes.some(({ trial }) => trial), 'trial', 'on trial: 1', 'the count, less what is subtracted'],
    [boxes.some(({ trial }) => trial), 'subtracted', '●┈▶', 'subtracted'],
  ];
  return entries
    .filter(([isUsed]) => isUsed)
    .map(([, look, mark, meaning]) => html('span', {}, html('b', { class: `is-${look}` }, mark), ` ${meaning}`));
}

export function leftOutOf({ leftOut }: Picture): HTMLElement[] {
  if (leftOut.length === 0) return [];
  const sorts = leftOut.slice(0, MAX_SORTS).map(([sort, count]) => `${formatCount(count)} ${sort.slice(0, 200)}`);
  const others = leftOut.slice(MAX_SORTS).reduce((sum, [, count]) => sum + count, 0);
  if (others > 0) sorts.push(`${formatCount(others)} ${others === 1 ? 'other' : 'others'}`);
  return [html('div', {}, `Folded or left out: ${sorts.join(', ')}.`)];
}
