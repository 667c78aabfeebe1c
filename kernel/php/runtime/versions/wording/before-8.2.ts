// What PHP 8.1 says in place of the messages of 8.2.
import type { Rule } from './reword.ts';

export const BEFORE_8_2: Rule[] = [
  [/^Creation of dynamic property /, null],
  [/^(?:Use of "\w+" in callables is|Callables of the form .* are) deprecated$/, null],
  [/^(iterator_\w+\(\): .* of type Traversable)\|array/, '$1'],
  [/^strlen\(\): Argument #1 \(\$string\)/, 'strlen(): Argument #1 ($$str)'],
];
