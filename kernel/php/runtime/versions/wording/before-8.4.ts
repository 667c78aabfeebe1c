// What PHP 8.3 says in place of the messages of 8.4.
import type { Rule } from './reword.ts';

export const BEFORE_8_4: Rule[] = [
  [/^Power of base 0 and negative exponent/, null],
  [/^Using "_" as .* is deprecated/, null],
  [/^\S+\(\): Implicitly marking parameter /, null],
  [/^Cannot indirectly modify readonly /, 'Cannot modify readonly '],
  [/^Cannot (?:indirectly )?modify protected\(set\) readonly /, 'Cannot initialize readonly '],
  [/^Cannot unset protected\(set\) readonly /, 'Cannot unset readonly '],
  [
    /^Cannot yield from finally block if the generator is closed prematurely$/,
    'Cannot yield from finally in a force-closed generator',
  ],
  [/, backslash, or NUL byte$/, ', backslash, or NUL'],
  [/^Path must not be empty$/, 'Path cannot be empty'],
  [
    /^Cannot redeclare (class|interface|trait|enum) (\S+) \(previously declared as local import\)$/,
    'Cannot declare $1 $2 because the name is already in use',
  ],
  [
    /^Cannot redeclare (class|interface|trait|enum) (\S+)(?: \(previously declared in .*\))?$/,
    'Cannot declare $1 $2, because the name is already in use',
  ],
  [/^Cannot redeclare function /, 'Cannot redeclare '],
  [
    /^Cannot use "(\S+)" as an? (?:class|interface|trait|enum|type) (?:name|alias) as it is reserved$/,
    "Cannot use '$1' as class name as it is reserved",
  ],
  [/^Cannot use "(\S+)"( as \w+ name, as it is reserved)$/, "Cannot use '$1'$2"],
  [/^Only hooked properties may be declared abstract$/, 'Properties cannot be declared abstract'],
  [/^\S+\(\): (Optional parameter .* is implicitly treated)/, '$1'],
  [/^(A (?:void|never-returning)) method /, '$1 function '],
  [/^(Only arrays and Traversables can be unpacked), .*/, '$1'],
  [/^(\S+\(\): Argument #\d+ \S+) must not be empty$/, '$1 cannot be empty'],
  [/^\S+\(\): (Returning by reference from a void function)/, '$1'],
  [/^(Cannot apply #\[AllowDynamicProperties\] to (?:interface|trait)) .*/, '$1'],
  [/^Index invalid or out of range$/, '$&', 'RuntimeException'],
];
