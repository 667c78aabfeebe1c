// Turns a message of PHP 8.5 into that of the request's version.
import { request } from '../request.ts';
import { isAtLeast, type Version } from './profiles.ts';
import { WORDING_7_4 } from './wording-7.4.ts';
import { WORDING_8_2 } from './wording-8.2.ts';

/**
 * A pattern for a newer message; its older text, or null if nothing was reported; and its older level or exception
 * class, if that differs too.
 */
export type Rule = [
  newer: RegExp,
  older: string | null | ((match: string, ...groups: string[]) => string),
  olderKind?: string,
];

/** `kind` is the class of what is thrown, or a level such as `Notice`. */
export interface Wording {
  kind: string;
  message: string;
}

/**
 * Applies every rule that matches, in order, from the newest version back to the request's. Null if that version
 * reports nothing.
 */
export function reword({ kind, message }: Wording): Wording | null {
  const steps: [Version, Rule[]][] = [
    ['8.2', WORDING_8_2],
    ['7.4', WORDING_7_4],
  ];
  const result = { kind, message };
  for (const [version, rules] of steps) {
    if (!isAtLeast(version, request.profile.version)) break;
    for (const [pattern, older, olderKind] of rules) {
      if (!pattern.test(result.message)) continue;
      if (older === null) return null;
      result.message =
        typeof older === 'string' ? result.message.replace(pattern, older) : result.message.replace(pattern, older);
      result.kind = olderKind ?? result.kind;
    }
  }
  return result;
}
