// What completion and inspection both need: the class that stands before a `->` or `::`, and how its members are
// written.
import { readable } from '../inspect/labels.ts';
import { resolveTarget } from '../inspect/target.ts';
import { declaredClass } from '../inspect/targets/classes.ts';
import { unlessMissing } from '../inspect/targets/target-error.ts';
import type { PhpFunction } from '../php/runtime/calls/function.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { declarationText } from '../php/runtime/classes/linking/declaration-text.ts';
import { loadedClass } from '../php/runtime/symbols/lookup.ts';
import { library } from '../php/runtime/versions/library.ts';
import { encodeUtf8, lowerCase } from '../php/values/bytes.ts';
import { PhpObject } from '../php/values/object.ts';
import { deref, type Slot } from '../php/values/value.ts';

export const WORD = '[\\w\\u0080-\\uffff]';
export const NAME = '[\\w\\u0080-\\uffff\\\\]';
const PATH = new RegExp(`(?:(?:${NAME}+::)?\\$${WORD}+|#\\d+|${NAME}+::${WORD}+)(?:\\??->${WORD}+|\\[[^[\\]]*\\])*$`);
/** A path is short, and this keeps the search for its start short too. */
const LOOK_BACK = 300;

/** The variable or path that this text ends in. */
export function pathEnding(text: string): string | null {
  return PATH.exec(text.slice(-LOOK_BACK))?.[0] ?? null;
}

export function peek(path: string | null): Slot {
  return path === null ? undefined : unlessMissing(() => resolveTarget(path));
}

/** It runs no autoloader. */
export function classNamed(name: string): PhpClass | null {
  const bytes = encodeUtf8(name.replace(/^\\/, ''));
  return declaredClass(bytes) ?? (library().classes.has(lowerCase(bytes)) ? loadedClass(lowerCase(bytes)) : null);
}

/** What the text before a `->` or `::` stands for. */
export function ownerEnding(text: string): PhpObject | PhpClass | null {
  const value = deref(peek(pathEnding(text)));
  if (value instanceof PhpObject) return value;
  const name = new RegExp(`(?<![$>\\w])${NAME}+$`).exec(text.slice(-LOOK_BACK));
  return name === null ? null : classNamed(name[0]);
}

export function signatureOf(fn: PhpFunction): string {
  return readable(declarationText(fn, fn.scope));
}

/** The declaration of a built-in function, without the marks that only the engine reads. */
export function builtinSignatureText(signature: string): string {
  return signature
    .replace(/\bint64\b/g, 'int')
    .replace(/&\?/g, '&')
    .replace(/: ~/, ': ')
    .replace(/ = UNKNOWN/g, ' = ?');
}
