// What PHP 8.4 says in place of the messages of 8.5.
import type { Rule } from './reword.ts';

export const BEFORE_8_5: Rule[] = [
  [/^Using null as (?:an array offset|the key parameter)/, null],
  [/^unexpected NAN value was coerced/, null],
  [/^The float(?:-string)? .* is not representable as an int/, null],
  [/^Cannot use (?:bool|int|float|string|resource) as array$/, null],
  [/^Returning null from \S+::__debugInfo\(\)/, null],
  [/^\S+\(\): Using an object as a backing array/, null],
  [/^The __(?:sleep|wakeup)\(\) serialization magic method/, null],
  [/^clone\(\): Argument #1 \(\$object\) must be of type object.*/, '__clone method called on non-object', 'Error'],
  [/^(Constant \S+ already defined), this will be an error in PHP 9$/, '$1'],
  [
    /^Class (\S+) declares abstract method (\w+)\(\) .*/,
    'Class $1 contains 1 abstract method and must therefore be declared abstract or implement the remaining ' +
      'method ($1::$2)',
  ],
  [
    /^(Class \S+) must implement (\d+ abstract methods?) /,
    '$1 contains $2 and must therefore be declared abstract or implement the remaining methods ',
  ],
  [/ implement the remaining method \(/, ' implement the remaining methods ('],
  [/^(Enum \S+ must implement \d+ abstract) /, '$1 private '],
  [/ must be omitted to match the parent definition in class (\S+)$/, ' must not be defined (as in class $1)'],
  [/^Cannot apply #\[\\/, 'Cannot apply #['],
  [/^(Constant \S+ is deprecated) since 8\..*/, '$1'],
  [/^(session_\w+\(\): .* already been sent) \(sent from .*/, '$1'],
];
