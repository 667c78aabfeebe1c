// What a call gets beside its huge argument, as PHP: values that let it get as far as its real work.

const BY_FUNCTION = [
  [/^preg_/, { pattern: '"/./s"' }],
  [/^preg_replace_callback_array$/, { pattern: '["/./s" => fn () => "b"]' }],
  [/^unpack$/, { format: '"C*"' }],
  [/^pack$/, { format: '"H*"' }],
  [/printf$|scanf$/, { format: '"%s"' }],
  [/^strtr$/, { from: '["a" => "bb", "z" => "yy", "1" => ""]' }],
  [/^hash_/, { context: 'hash_init("md5")' }],
  [/^base_convert$/, { from_base: '10', to_base: '16' }],
  [/numericentity$/, { map: '[0, 0xffff, 0, 0xffff]' }],
  [/^array_(?:u|.*_u)/, { rest: '[1], fn ($a, $b) => $a <=> $b' }],
  [/^array_u.*_uassoc$/, { rest: '[1], fn ($a, $b) => $a <=> $b, fn ($a, $b) => $a <=> $b' }],
];

const STREAM = 'fopen("php://memory", "w+")';
const BY_NAME = {
  algo: '"sha256"',
  separator: '","',
  needle: '"ab"',
  search: '"z"',
  replace: '"yy"',
  characters: '"a..z"',
  to_encoding: '"UTF-16LE"',
  from_encoding: '"UTF-8"',
  stream: STREAM,
  handle: STREAM,
  mode: '"r"',
};

/** An instance of each class that `new` cannot make without arguments. */
const INSTANCES = {
  DateTimeInterface: 'new DateTime',
  DateTimeZone: 'new DateTimeZone("UTC")',
  DateInterval: 'new DateInterval("P1D")',
  DatePeriod: 'new DatePeriod(new DateTime, new DateInterval("P1D"), 1)',
  Closure: '(fn () => 1)',
  HashContext: 'hash_init("md5")',
  Traversable: 'new ArrayIterator([1])',
  Iterator: 'new ArrayIterator([1])',
  RecursiveIterator: 'new RecursiveArrayIterator([1])',
  SplFileInfo: 'new SplFileInfo("a")',
  SplFileObject: 'new SplTempFileObject',
  SplHeap: 'new SplMinHeap',
  SplFixedArray: 'new SplFixedArray(2)',
  PhpToken: 'new PhpToken(1, "a")',
  Generator: '(fn () => yield)()',
  Fiber: 'new Fiber(fn () => 1)',
  RegexIterator: 'new RegexIterator(new ArrayIterator([1]), "/a/")',
  CachingIterator: 'new CachingIterator(new ArrayIterator([1]), CachingIterator::FULL_CACHE)',
  RecursiveTreeIterator: 'new RecursiveTreeIterator(new RecursiveArrayIterator([1]))',
  ReflectionClass: 'new ReflectionClass("Exception")',
  ReflectionFunction: 'new ReflectionFunction("max")',
  ReflectionFunctionAbstract: 'new ReflectionFunction("max")',
  ReflectionMethod: 'new ReflectionMethod("DateTime", "format")',
  ReflectionProperty: 'new ReflectionProperty("PhpToken", "text")',
  ReflectionEnum: 'new ReflectionEnum("RoundingMode")',
};

const BY_TYPE = {
  string: '"a"',
  int: '1',
  float: '1.5',
  bool: 'true',
  array: '[1]',
  callable: 'fn () => 1',
  object: 'new stdClass',
  mixed: '1',
  '': '1',
};

export function instanceOf(className) {
  return INSTANCES[className] ?? `new ${className}`;
}

export function ordinaryArgument(functionName, { name, types }) {
  const special = BY_FUNCTION.findLast(([pattern, values]) => pattern.test(functionName) && name in values)?.[1][name];
  const type = Object.keys(BY_TYPE).find((each) => types.includes(each));
  return special ?? (type === 'int' ? undefined : BY_NAME[name]) ?? BY_TYPE[type] ?? instanceOf(types[0]);
}
