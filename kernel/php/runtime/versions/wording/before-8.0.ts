// What PHP 7.4 says in place of the messages of 8.0.
import { lowerCase } from '../../../values/bytes.ts';
import { request } from '../../request.ts';
import { loadedClass } from '../../symbols/lookup.ts';
import type { Rule } from './reword.ts';

const PLAIN_TYPE = /^(?:null|bool|int|float|string|array|resource|object|callable|iterable|none)$/;
/** Built-ins whose arguments are checked as those of a user's function are. */
const DECLARE_THEIR_TYPES = /^(?:iterator_\w+|WeakReference::create)\(/;
const PHRASES = new Map([
  ['callable', 'be callable'],
  ['iterable', 'be iterable'],
  ['object', 'be an object'],
]);

function splitNullable(type: string): [bare: string, orNull: string] {
  const bare = type.replace(/^\?|\|null$| or null$/, '').replace('Traversable|array', 'iterable');
  return [bare, /^\?|null$/.test(type) ? ' or null' : ''];
}

/** Of a user's function: `be of the type int, string`. */
function mismatch(type: string, given: string): string {
  const [bare, orNull] = splitNullable(type);
  const isObject = !PLAIN_TYPE.test(given);
  if (PLAIN_TYPE.test(bare)) {
    return `${PHRASES.get(bare) ?? `be of the type ${bare}`}${orNull}, ${isObject ? 'object' : given}`;
  }
  const isInterface = loadedClass(lowerCase(bare))?.kind === 'interface';
  const need = isInterface
    ? `implement interface ${bare}${orNull && ' or be null'}`
    : `be an instance of ${bare}${orNull}`;
  return `${need}, ${isObject ? `instance of ${given}` : given}`;
}

function wrongArgument(_: string, name: string, position: string, type: string, given: string): string {
  if (request.frame.fn?.isBuiltin === false || DECLARE_THEIR_TYPES.test(name)) {
    return `Argument ${position} passed to ${name} must ${mismatch(type, given)} given`;
  }
  const givenType = PLAIN_TYPE.test(given) ? given : 'object';
  return `${name} expects parameter ${position} to be ${splitNullable(type)[0]}, ${givenType} given`;
}

function propertyType(type: string): string {
  const [bare, orNull] = splitNullable(type);
  return `${PLAIN_TYPE.test(bare) ? '' : 'an instance of '}${bare}${orNull}`;
}

const inFunction = (text: string): string => `${request.frame.fn?.displayName}(): ${text}`;

const withSingleQuotes = (text: string): string => text.replaceAll('"', "'");

function wrongCallback(_: string, name: string, position: string, why: string): string {
  const reason = withSingleQuotes(why).replace(/^class (\S+) (does not have|is not a subclass)/, "class '$1' $2");
  return `${name} expects parameter ${position} to be a valid callback, ${reason}`;
}

export const BEFORE_8_0: Rule[] = [
  // Diagnostics that came later
  [/^Required parameter \S+ follows optional /, null],
  [/^Private methods cannot be final/, null],
  [/^Only the first byte will be assigned/, null],

  // Undefined things
  [/^Undefined variable \$/, 'Undefined variable: ', 'Notice'],
  [/^compact\(\): Undefined variable \$/, 'compact(): Undefined variable: ', 'Notice'],
  [/^Undefined array key "([^]*)"$/, 'Undefined index: $1', 'Notice'],
  [/^Undefined array key /, 'Undefined offset: ', 'Notice'],
  [/^Undefined property: /, '$&', 'Notice'],
  [/^Uninitialized string offset /, 'Uninitialized string offset: ', 'Notice'],
  [/^Undefined constant (?:\S+)::(\S+)$/, "Undefined class constant '$1'"],
  [/^(?:(?:Class|Interface|Trait) ".*" not found|Undefined constant ".*")$/, withSingleQuotes],
  [/^Access to undeclared static property /, 'Access to undeclared static property: '],

  // Values and operations
  [/^Attempt to read property "([^]*)" on \S+$/, "Trying to get property '$1' of non-object", 'Notice'],
  [/^Attempt to (\S+) property "([^]*)" on \S+$/, "Attempt to $1 property '$2' of non-object"],
  [/^(?:Trying to access array offset on|Array to string conversion)/, '$&', 'Notice'],
  [/^(?:String offset cast occurred|Resource ID#\d+ used as offset)/, '$&', 'Notice'],
  [/^Object of class \S+ could not be converted to (?:int|float|number)$/, '$&', 'Notice'],
  [/^Illegal string offset ".*"$/, 'A non well formed numeric value encountered', 'Notice'],
  [/^Illegal string offset (-\d+)$/, 'Illegal string offset:  $1'],
  [/^(?:Unsupported operand types|Cannot perform bitwise not on).*/, 'Unsupported operand types', 'Error'],
  [/^foreach\(\) argument must be of type .*/, 'Invalid argument supplied for foreach()'],
  [
    /^(count|sizeof)\(\): Argument #1 \S+ must be of type .*/,
    '$1(): Parameter must be an array or an object that implements Countable',
  ],
  [/^(?:Value|Object) of type \S+ is not callable$/, 'Function name must be a string'],
  [/^\S+\(\): Argument #(\d+)(?: \S+)? cannot be passed by reference$/, 'Cannot pass parameter $1 by reference'],
  [
    /^(\S+\(\)): Argument #(\d+)(?: \S+)? must be passed by reference, value given$/,
    'Parameter $2 to $1 expected to be a reference, value given',
  ],
  [/^Constant \S+ already defined$/, '$&', 'Notice'],
  [/^Direct instantiation of WeakReference/, "Direct instantiation of 'WeakReference'"],
  [
    /^(Cannot (?:access|use)) "(self|static|parent)" when /,
    (_, verb, word) => `${verb} ${verb.endsWith('use') ? `"${word}"` : `${word}::`} when `,
  ],

  // Visibility
  [/^(Call to (?:private|protected) \S+::__construct\(\) from) global scope$/, '$1 invalid context'],
  [/^(Call to (?:private|protected)) method (\S+::__clone\(\))/, '$1 $2'],
  [
    /^(Call to (?:private|protected) .* from) (?:global scope|scope (\S+))( during shutdown ignored)?$/,
    "$1 context '$2'$3",
  ],
  [/^(Cannot access (?:private|protected)) constant /, '$1 const '],

  // Types and arguments
  [
    /^(array_(?:merge|replace)\w*\(\)): Argument #(\d+)(?: \S+)? must be of type array, /,
    '$1: Expected parameter $2 to be an array, ',
  ],
  [/^(\S+\(\)): Argument #(\d+)(?: \(\$[^)]*\))? must be of type (.+?), (\S+) given/, wrongArgument],
  [
    /^(\S+\(\)): Return value must be of type (\S+), (\S+) returned$/,
    (_, name, type, given) => `Return value of ${name} must ${mismatch(type, given)} returned`,
  ],
  [
    /^Cannot assign (\S+) to property (\S+) of type (\S+)$/,
    (_, given, name, type) => `Typed property ${name} must be ${propertyType(type)}, ${given} used`,
  ],
  [/^(\S+\(\)): Argument #(\d+) \S+ must be a valid callback(?: or null)?, (.*)/, wrongCallback],
  [/array callback must have exactly two members/, 'array must have exactly two members'],
  [/^(\S+\(\) expects \D+\d+) argument/, '$1 parameter'],

  // Built-ins
  [
    /^(func_get_args\(\)) cannot be called from the global scope$/,
    '$1:  Called from the global scope - no function context',
  ],
  [/^strtr\(\): Ignoring replacement of empty string$/, null],
  [/^(\w+\(\)): Argument #3 \S+ must be contained in argument #1 .*/, '$1: Offset not contained in string'],
  [/^explode\(\): .* cannot be empty$/, 'explode(): Empty delimiter'],
  [/^str_repeat\(\): .* equal to 0$/, 'str_repeat(): Second argument has to be greater than or equal to 0'],
  [/^array_combine\(\): .* elements$/, 'array_combine(): Both parameters should have an equal number of elements'],
  [/^array_chunk\(\): .* greater than 0$/, 'array_chunk(): Size parameter expected to be greater than 0'],
  [/^(m(?:ax|in)\(\)): Argument #1 \S+ (must contain at least one element)$/, '$1: Array $2'],
  [/^range\(\): .* specified range$/, 'range(): step exceeds the specified range'],
  [
    /^(?:\d+ arguments are required|The arguments array must contain \d+ items), .*/,
    () => inFunction('Too few arguments'),
  ],
  [/^Path cannot be empty$/, () => inFunction('Filename cannot be empty')],
  [/^Cannot access non-public property /, 'Cannot access non-public member '],

  // Declarations
  [/^(Cannot use '\w+' as class name), /, '$1 '],
  [/^(Cannot declare self-referencing constant) (.*)/, "$1 '$2'"],
  [/^Instantiation of class Closure /, "Instantiation of 'Closure' "],
  [/^Method (\S+::__construct\(\) cannot )/, 'Constructor $1'],
  [/^Method (\S+::__destruct\(\) cannot )/, 'Destructor $1'],
  [/^Cannot use "(self|static|parent)" in the global scope$/, 'Cannot use "$1" when no class scope is active'],
];
