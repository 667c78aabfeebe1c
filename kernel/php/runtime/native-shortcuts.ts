// The commonest cases of the commonest built-ins, answered with no frame. Each is a JavaScript condition on the arguments
// `a`, `b` and `c`, by their count, that leaves an uncounted result in `r`. Where it fails, the built-in's body runs.
// No more than one argument may pass as an array or an object. One that starts by setting `r` must always hold.

const INTS = 'isSafe(a)&&isSafe(b)';
/** Only a whole float is boxed. */
const NUMBER = "(typeof a==='number'||a instanceof PhpFloat)";
const TEXTS = "typeof a==='string'&&typeof b==='string'";
/** A longer text has to be charged for: see `chargeFor`. */
const SHORT = 512;
const is = (test: string): Record<number, string> => ({ 1: `(r=${test},true)` });

export const SHORTCUTS: ReadonlyMap<string, Record<number, string>> = new Map(Object.entries<Record<number, string>>({
  strlen: { 1: "typeof a==='string'&&(r=a.length,true)" },
  count: { 1: 'a instanceof PhpArray&&(r=a.size,true)' },
  ord: { 1: "typeof a==='string'&&a.length===1&&(r=a.charCodeAt(0),true)" },
  chr: { 1: "typeof a==='number'&&(a&255)===a&&(r=String.fromCharCode(a),true)" },
  substr: {
    2: "typeof a==='string'&&isSafe(b)&&b<=a.length&&(r=a.slice(b),true)",
    3: "typeof a==='string'&&isSafe(b)&&isSafe(c)&&b>=0&&b<=a.length&&c>=0&&(r=a.slice(b,b+c),true)",
  },
  strpos: { 2: `${TEXTS}&&((r=a.indexOf(b))<0&&(r=false),true)` },
  str_contains: { 2: `${TEXTS}&&(r=a.includes(b),true)` },
  str_starts_with: { 2: `${TEXTS}&&(r=a.startsWith(b),true)` },
  str_ends_with: { 2: `${TEXTS}&&(r=a.endsWith(b),true)` },
  str_replace: {
    3: `typeof b==='string'&&typeof c==='string'&&c.length<${SHORT}&&(typeof a==='string'?a!==''&&b.length<${SHORT}&&(r=replaceBytes(c,a,b),true)`
      + ":a instanceof PhpArray&&a.size<16&&b.length<2&&(r=replaceListed(c,a,b))!==undefined)",
  },
  strtolower: { 1: `typeof a==='string'&&a.length<${SHORT}&&(r=lowerCase(a),true)` },
  is_nan: { 1: `${NUMBER}&&(r=typeof a==='number'&&a!==a,true)` },
  is_infinite: { 1: `${NUMBER}&&(r=typeof a==='number'&&Math.abs(a)===1/0,true)` },
  sqrt: { 1: "typeof a==='number'&&!isSafe(r=Math.sqrt(a))" },
  abs: { 1: "typeof a==='number'&&(r=Math.abs(a),true)" },
  min: { 2: `${INTS}&&(r=a<b?a:b,true)` },
  max: { 2: `${INTS}&&(r=a>b?a:b,true)` },
  intdiv: { 2: `${INTS}&&b>0&&(r=(a-a%b)/b+0,true)` },
  array_key_exists: { 2: "b instanceof PhpArray&&(typeof a==='string'||isSafe(a))&&(r=positionOf(b,a)>=0,true)" },
  is_null: is('a===null'),
  is_bool: is("typeof a==='boolean'"),
  is_string: is("typeof a==='string'"),
  is_int: is("isSafe(a)||typeof a==='bigint'"),
  is_float: is("typeof a==='number'&&!isSafe(a)||a instanceof PhpFloat"),
  is_scalar: is("typeof a!=='object'||a instanceof PhpFloat"),
  is_array: is('a instanceof PhpArray'),
  is_resource: is('a instanceof Resource&&a.state!==null'),
  is_object: is('a instanceof PhpObject'),
}));

export function alwaysApplies(shortcut: string): boolean {
  return shortcut.startsWith('(r=') && shortcut.endsWith(',true)');
}
