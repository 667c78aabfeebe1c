// What PHP 8.0 says in place of the messages of 8.1.
import type { Rule } from './reword.ts';

export const BEFORE_8_1: Rule[] = [
  [/^Implicit conversion from float/, null],
  [/^Automatic conversion of false to array/, null],
  [/^\S+\(\): Passing null to parameter /, null],
  [/^Return type of .* should either be compatible with /, null],
  [
    /^Optional parameter (\S+) declared before required parameter (\S+) is .*/,
    'Required parameter $2 follows optional parameter $1',
  ],
  [/^(?:Calling static trait method|Accessing static trait property) /, null],
  [/ implements the Serializable interface, which is deprecated/, null],
  [/^Returning by reference from a void function/, null],
  [/^Undefined global variable \$(.*)/s, 'Undefined array key "$1"'],
  [/^Class (\S+) cannot extend final class (\S+)$/, 'Class $1 may not inherit from final class ($2)'],
  [/^Cannot create dynamic property Closure::.*/s, 'Closure object cannot have properties'],
  [/^Class (\S+) cannot extend (interface|trait) /, 'Class $1 cannot extend from $2 '],
  [/^\w+\(\): Calling \w+\(\) on an object is deprecated/, null],
  [/^ctype_\w+\(\): Argument of type /, null],
  [/^\$GLOBALS can only be modified .*/, 'dtor lacks writing to $$GLOBALS as a whole, which PHP 8.1 removed'],
  [
    /^Cannot (?:acquire reference|append) to \$GLOBALS$/,
    'dtor lacks $$GLOBALS as an ordinary array, which PHP 8.1 removed',
  ],
];
