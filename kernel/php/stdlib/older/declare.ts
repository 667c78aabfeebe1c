// How a function is declared as it was before a change. See docs/builtins.md.
import type { Outcome } from '../../runtime/frames/frame.ts';
import { builtins, type NativeBody } from '../../runtime/natives/builtin-registry.ts';
import type { Trait } from '../../runtime/versions/traits.ts';
import type { ArgumentsOf } from '../declare.ts';

/** `newer` is the body of the function that it stands in for, if there is one. */
export function before<const Text extends string>(
  trait: Trait,
  signature: Text,
  body: (newer: NativeBody, ...args: ArgumentsOf<Text>) => Outcome | void,
): void {
  builtins.addOlderForm(trait, signature, body as unknown as NativeBody);
}
