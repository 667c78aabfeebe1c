// What real PHP has and dtor does not.
import { phpError } from './exceptions.ts';

/** `throw lacks('the whirlpool algorithm')`. */
export function lacks(feature: string): ReturnType<typeof phpError> {
  return phpError('Error', `dtor lacks ${feature}`);
}
