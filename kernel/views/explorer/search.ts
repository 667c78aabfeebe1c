// Finds boxes by class or variable.
import { html, onKeys } from '../dom.ts';
import type { ShownBox } from '../drawing/box.ts';

/** The ids, with exact matches first. A variable or a property stands for the box that it points to. */
export function findBoxes(boxes: ShownBox[], query: string): string[] {
  const wanted = query.trim().toLowerCase();
  if (wanted === '') return [];
  const names = boxes.flatMap(({ id, label, path, rows }) => [
    { id, name: label.toLowerCase() },
    ...(path?.toLowerCase() === wanted ? [{ id, name: wanted }] : []),
    ...rows.map((row) => ({ id: row.arrow?.to ?? id, name: row.label.toLowerCase() })),
  ]);
  const isExact = (name: string): boolean => name.replace(/^\$|#\d+$/g, '') === wanted.replace(/^\$/, '');
  const found = names.filter(({ name }) => name.includes(wanted));
  return [...new Set([...found.filter(({ name }) => isExact(name)), ...found].map(({ id }) => id))];
}

export interface SearchListener {
  changed(): void;
  /** Enter was pressed. */
  move(by: 1 | -1): void;
  left(): void;
}

export function searchField(listener: SearchListener): HTMLInputElement {
  const name = 'Find a class or $variable';
  const field = html('input', { type: 'search', placeholder: name, 'aria-label': name, spellcheck: 'false' });
  field.addEventListener('input', () => listener.changed());
  onKeys(field, {
    Enter: () => listener.move(1),
    'Shift+Enter': () => listener.move(-1),
    Escape() {
      field.value = '';
      listener.changed();
      listener.left();
    },
  });
  return field;
}
