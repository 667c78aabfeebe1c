// What PHP 8.2 says in place of the messages of 8.3.
import type { Rule } from './reword.ts';

export const BEFORE_8_3: Rule[] = [
  [/^(?:In|De)crement on (?:type|non-numeric|non-alphanumeric|empty) /, null],
  [/^unserialize\(\): Extra data starting/, null],
  [/^(Trying to access array offset on|Cannot use "::class" on) (?:true|false)$/, '$1 bool'],
  [/^(Trying to access array offset on|Cannot use "::class" on) /, '$1 value of type '],
  [/^((?:Attempt to \S+ property|Call to a member function) .*on) (?:true|false)$/, '$1 bool'],
  [/^(Cannot perform bitwise not .*on|Cannot (?:in|de)crement) (?:true|false)$/, '$1 bool'],
  [/, (?:true|false) (given|returned)\b/, ', bool $1'],
  [/^Cannot assign (?:true|false) to /, 'Cannot assign bool to '],
  [/^Cannot access offset of type \S+ on array$/, 'Illegal offset type'],
  [/^Cannot access offset of type \S+ in isset or empty$/, 'Illegal offset type in isset or empty'],
  [/^Cannot unset offset of type \S+ on array$/, 'Illegal offset type in unset'],
  [/^Cannot (?:access|unset) offset of type \S+ on Spl\w+$/, 'Illegal offset type'],
  [/ could not be passed by reference$/, ' cannot be passed by reference'],
  [/^unserialize\(\): Error at offset/, '$&', 'Notice'],
  [/^Cannot use "(\w+)" as method modifier in trait alias$/, "Cannot use '$1' as method modifier"],
  [/^Cannot use the (\w+) modifier on a (?:class )?(method|constant)$/, "Cannot use '$1' as $2 modifier"],
  [
    /^Cannot use the final modifier on an abstract method$/,
    'Cannot use the final modifier on an abstract class member',
  ],
  [/^Value of type (\S+) returned from \S+ must be compatible with unset property /, 'Cannot assign $1 to property '],
  [
    /^range\(\): Argument #3 \S+ must be less than the range .*/,
    'range(): Argument #3 ($$step) must not exceed the specified range',
  ],
];
