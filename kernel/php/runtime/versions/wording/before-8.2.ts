// What PHP 8.1 says in place of the messages of 8.2.
import type { Rule } from './reword.ts';

export const BEFORE_8_2: Rule[] = [
  [/^Creation of dynamic property /, null],
  [/^(?:Use of "\w+" in callables is|Callables of the form .* are) deprecated$/, null],
  [/^(iterator_\w+\(\): .* of type Traversable)\|array/, '$1'],
  [/^strlen\(\): Argument #1 \(\$string\)/, 'strlen(): Argument #1 ($$str)'],
  [/ alphanumeric, backslash, or NUL$/, ' alphanumeric or backslash'],
  [
    /^((?!iterator_).* of type )Traversable\|array(\|null)?\b/,
    (_, start, orNull) => `${start}${orNull ? '?' : ''}iterable`,
  ],
  [
    /^Enum (\S+) must implement (\d+ abstract) private (methods?) /,
    'Class $1 contains $2 $3 and must therefore be declared abstract or implement the remaining methods ',
  ],
];
