// What older versions say in place of PHP 8.5's messages.
import type { Version } from '../versions.ts';

/** A message, its older text (null if there was no such diagnostic), and its older level or class if that differs too. */
type Rule = [newer: RegExp, older: string | null | ((match: string, ...groups: string[]) => string), olderKind?: string];

const BEFORE_8_5: Rule[] = [
  [/^Cannot redeclare (class|interface|trait|enum) (\S+)(?: \(previously declared in .*\))?$/, 'Cannot declare $1 $2, because the name is already in use'],
  [/^Cannot redeclare function /, 'Cannot redeclare '],
  [/^Cannot yield from finally block if the generator is closed prematurely/, 'Cannot yield from finally in a force-closed generator'],
];

const BEFORE_8_2: Rule[] = [
  [/^(\w+\(\)): Argument #(\d+) \S+ must be a valid callback, function "(.*)"/, "$1 expects parameter $2 to be a valid callback, function '$3'"],
  [/^Creation of dynamic property /, null],
  [/^Undefined (?:global )?variable \$/, 'Undefined variable: ', 'Notice'],
];

/** Newest first. A message goes through every rule that matches it, in order, back to the version wanted. */
export const REWORDINGS: [since: Version, rules: Rule[]][] = [['8.5', BEFORE_8_5], ['8.2', BEFORE_8_2]];
