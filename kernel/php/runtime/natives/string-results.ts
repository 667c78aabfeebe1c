// Which string a built-in gives for the text that its body returns: a new one, an interned one, or an argument.
import {
  isString,
  newString,
  newUnlessEmpty,
  type PhpString,
  type StringMaker,
  textOf,
  unboxed,
} from '../../values/strings.ts';
import { retain, type Slot } from '../../values/value.ts';
import type { Signature } from '../calls/function.ts';
import { TYPE_INT, TYPE_STRING } from '../types/type.ts';

/** Gives an owned string. It also gets the arguments, so a StringMaker is one too. */
export type StringResult = (text: string, args: readonly Slot[]) => PhpString;

/** For a name, which is interned, or for a value that is handed on from somewhere. */
export function asReturned(text: string): PhpString {
  return text;
}

/** `given` itself, owned, if it has this text. */
export function sameOrNew(given: Slot, text: string, make: StringMaker = newUnlessEmpty): PhpString {
  return isString(given) && textOf(given) === text ? retain(given) : make(text);
}

/** For a built-in that gives back its first argument when there is nothing to change. */
export function subjectIfUnchanged(text: string, args: readonly Slot[]): PhpString {
  return sameOrNew(args[0], text);
}

/** The same, where an empty argument gives the interned `''`. */
export function subjectUnlessEmpty(text: string, args: readonly Slot[]): PhpString {
  return unboxed(args[0]) === '' ? '' : sameOrNew(args[0], text, newString);
}

/** A result is new, unless it may also be an int: then it is a key or any value, which comes from somewhere. */
export function defaultStringResult({ returnType }: Signature): StringResult {
  return ((returnType?.mask ?? 0) & (TYPE_STRING | TYPE_INT)) === TYPE_STRING ? newString : asReturned;
}
