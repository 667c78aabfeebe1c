// Elements are made one by one and never from markup, so that the text of the facts stays text.

type Attributes = Record<string, string | number | undefined>;
type Child = Node | string | false | null | undefined;

function fill<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(face: string, action: () => unknown, hint?: string): HTMLButtonElement {
  const element = html('button', { type: 'button', title: hint }, face);
  element.addEventListener('click', () => void action());
  return element;
}

/** `outline` is a path in a square of 16. */
export function icon(outline: string): SVGElement {
  return svg('svg', { class: 'dtor-icon', viewBox: '0 0 16 16', 'aria-hidden': 'true' }, svg('path', { d: outline }));
}

export function iconButton(outline: string, name: string, key: string, action: () => unknown): HTMLButtonElement {
  const element = button('', action, `${name} (${key})`);
  element.setAttribute('aria-label', name);
  element.append(icon(outline));
  return element;
}

/** The names of those that apply. */
export function classes(candidates: Record<string, unknown>): string {
  return Object.keys(candidates)
    .filter((name) => candidates[name])
    .join(' ');
}

/** By the key's name, such as `ArrowLeft`, `Shift+ArrowLeft` or `f`. An action that returns false leaves the key. */
export function onKeys(element: HTMLElement, actions: Record<string, () => unknown>): void {
  element.addEventListener('keydown', (event) => {
    const { key, target, shiftKey, ctrlKey, metaKey, altKey } = event;
    const name = shiftKey && key.length > 1 ? `Shift+${key}` : key;
    const isTyped = target instanceof HTMLInputElement && target.type === 'search' && target !== element;
    const isPress = target instanceof HTMLButtonElement && (key === ' ' || key === 'Enter');
    if (ctrlKey || metaKey || altKey || isTyped || isPress || !Object.hasOwn(actions, name)) return;
    if (actions[name]() === false) return;
    event.preventDefault();
    event.stopPropagation();
  });
}

/** In a notebook, a letter deletes or adds a cell. Escape, and a key with a modifier, still reach the page. */
export function keepPlainKeys(element: HTMLElement): void {
  element.addEventListener('keydown', (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (!(ctrlKey || metaKey || altKey || key === 'Escape' || (shiftKey && key === 'Enter'))) event.stopPropagation();
  });
}
