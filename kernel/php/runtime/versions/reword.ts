// Turns a message of PHP 8.5 into that of the request's version.
import { request } from '../request.ts';
import { isAtLeast } from '../versions.ts';
import { REWORDINGS } from './wording.ts';

/** `kind` is the class of what is thrown, or else `Fatal`, `Warning`, `Notice` or `Deprecated`. */
export interface Wording { kind: string; message: string }

/** Null if that version says nothing. */
export function reword(original: Wording): Wording | null {
  let { kind, message } = original;
  for (const [since, rules] of REWORDINGS) {
    if (isAtLeast(request.profile.version, since)) break;
    for (const [pattern, replacement, olderKind] of rules) {
      if (!pattern.test(message)) continue;
      if (replacement === null) return null;
      message = typeof replacement === 'string' ? message.replace(pattern, replacement) : message.replace(pattern, replacement);
      kind = olderKind ?? kind;
    }
  }
  return { kind, message };
}
