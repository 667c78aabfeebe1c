// What PHP 8.2 says in place of 8.5's messages.
import type { Rule } from './reword.ts';

export const WORDING_8_2: Rule[] = [
  // Diagnostics that came later
  [/^(?:In|De)crement on (?:type|non-numeric|empty) /, null],
  [/^Using null as (?:an array offset|the key parameter)/, null],
  [/^unexpected NAN value was coerced/, null],
  [/^The float(?:-string)? .* is not representable as an int/, null],
  [/^Cannot use (?:bool|int|float|string|resource) as array$/, null],
  [/^Power of base 0 and negative exponent/, null],
  [/^Using "_" as .* is deprecated/, null],
  [/^\S+\(\): Implicitly marking parameter /, null],
  [/^Returning null from \S+::__debugInfo\(\)/, null],
  [/^\S+\(\): Using an object as a backing array/, null],
  [/^The __(?:sleep|wakeup)\(\) serialization magic method/, null],
  [/^unserialize\(\): Extra data starting/, null],

  // Values and operations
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
  [/^(Only arrays and Traversables can be unpacked), .*/, '$1'],
  [/^clone\(\): Argument #1 \(\$object\) must be of type object.*/, '__clone method called on non-object', 'Error'],
  [/ could not be passed by reference$/, ' cannot be passed by reference'],
  [/^Cannot indirectly modify readonly /, 'Cannot modify readonly '],
  [/^Cannot (?:indirectly )?modify protected\(set\) readonly /, 'Cannot initialize readonly '],
  [/^Cannot unset protected\(set\) readonly /, 'Cannot unset readonly '],
  [/^Value of type (\S+) returned from \S+ must be compatible with unset property /, 'Cannot assign $1 to property '],
  [
    /^Cannot yield from finally block if the generator is closed prematurely$/,
    'Cannot yield from finally in a force-closed generator',
  ],
  [/^(Constant \S+ already defined), this will be an error in PHP 9$/, '$1'],
  [/^Cannot use "(self|static|parent)" in the global scope$/, 'Cannot use "$1" when no class scope is active'],
  [/^unserialize\(\): Error at offset/, '$&', 'Notice'],
  [/, backslash, or NUL byte$/, ', backslash, or NUL'],
  [/^Path must not be empty$/, 'Path cannot be empty'],

  // Declarations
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
  [/^Cannot use "(\w+)" as method modifier in trait alias$/, "Cannot use '$1' as method modifier"],
  [/^Cannot use the (\w+) modifier on a (?:class )?(method|constant)$/, "Cannot use '$1' as $2 modifier"],
  [
    /^Cannot use the final modifier on an abstract method$/,
    'Cannot use the final modifier on an abstract class member',
  ],
  [/^Only hooked properties may be declared abstract$/, 'Properties cannot be declared abstract'],
  [/^\S+\(\): (Optional parameter .* is implicitly treated)/, '$1'],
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
  [/^(A (?:void|never-returning)) method /, '$1 function '],
  [/ must be omitted to match the parent definition in class (\S+)$/, ' must not be defined (as in class $1)'],
  [/^Cannot apply #\[\\/, 'Cannot apply #['],
];
