// Turns a message of PHP 8.5 into that of the request's version.
import { request } from '../../request.ts';
import type { Change, Version } from '../profiles.ts';
import { BEFORE_8_0 } from './before-8.0.ts';
import { BEFORE_8_1 } from './before-8.1.ts';
import { BEFORE_8_2 } from './before-8.2.ts';
import { BEFORE_8_3 } from './before-8.3.ts';
import { BEFORE_8_4 } from './before-8.4.ts';
import { BEFORE_8_5 } from './before-8.5.ts';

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

const STEPS: [Version, Rule[]][] = [
  ['8.5', BEFORE_8_5],
  ['8.4', BEFORE_8_4],
  ['8.3', BEFORE_8_3],
  ['8.2', BEFORE_8_2],
  ['8.1', BEFORE_8_1],
  ['8.0', BEFORE_8_0],
];

function changeOf(since: Version, [pattern, older, olderKind]: Rule, message: string): Change {
  const how = older === null ? 'is new' : `has a new ${olderKind === undefined ? 'wording' : 'level or class'}`;
  const [start] = /^[^\n`]{0,100}/.exec(message)!;
  const summary = `The message "${start}${start === message ? '' : '...'}" ${how}`;
  return { name: `message ${pattern.source}`, since, summary };
}

/**
 * Applies every rule that matches, in order, from the newest version back to the request's. Null if that version
 * reports nothing.
 */
export function reword({ kind, message }: Wording): Wording | null {
  const result = { kind, message };
  const { profile } = request;
  for (const [since, rules] of STEPS) {
    if (profile.hasAllOf(since)) break;
    for (const rule of rules) {
      const [pattern, older, olderKind] = rule;
      if (!pattern.test(result.message) || profile.has(changeOf(since, rule, result.message))) continue;
      if (older === null) return null;
      result.message =
        typeof older === 'string' ? result.message.replace(pattern, older) : result.message.replace(pattern, older);
      result.kind = olderKind ?? result.kind;
    }
  }
  return result;
}
