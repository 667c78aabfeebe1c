// In V8, a string that was joined from single bytes takes twenty times its length, and a part of a string keeps the
// whole alive. A host that cannot measure its heap would notice neither. There, texts are copied as PHP copies them.
import { flattened } from './long-strings.ts';

/** V8 copies a shorter text by itself. */
const SHORTEST_SHARED = 13;

let isCompacting = false;

export function keepStringsCompact(): void {
  isCompacting = true;
}

export function compactCopy(text: string): string {
  return isCompacting && text.length >= SHORTEST_SHARED ? ` ${text}`.slice(1) : text;
}

/** For a text that has been added to. It is copied a few times while its length doubles. */
export function compactGrown(text: string, oldLength: number): string {
  if (!isCompacting || text.length < SHORTEST_SHARED) return text;
  const step = 29 - Math.clz32(text.length);
  return text.length >> step === oldLength >> step ? text : flattened(text);
}
