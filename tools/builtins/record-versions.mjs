// Asks each real PHP for its built-ins, and writes what each version added, removed or gave another number of
// parameters, and how it numbered its tokens.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { requirePhp, VERSIONS } from '../support/programs.mjs';

const EXTENSIONS = (
  'Core bcmath ctype date dom filter hash iconv json libxml mbstring pcre PDO pdo_sqlite random Reflection session ' +
  'SimpleXML SPL standard tokenizer uri xml xmlreader xmlwriter zlib'
).split(' ');
/** These are in every build that has them at all. Of any other that a build lacks, nothing is known. */
const ALWAYS_BUILT = ['random', 'uri'];
/** What only the WebAssembly builds have, or what depends on the libraries that a build was made with. */
const OF_THE_BUILD = /^(?:PASSWORD_ARGON2|LIBXML_|MHASH_|mhash|mb_ereg|mb_regex|mb_split|MB_ONIG|ZLIB_|IMAGETYPE_SWC)/;
const KINDS = ['function', 'class', 'constant', 'method'];

// PHP 7's reflection often miscounts a function's parameters. So 7.4 is taken to count as 8.0 does.
const LISTING = `
function arity($code) {
    if (PHP_MAJOR_VERSION < 8) return null;
    return $code->getNumberOfRequiredParameters() . '-' . ($code->isVariadic() ? '' : $code->getNumberOfParameters());
}
foreach (array_map(fn ($name) => new ReflectionExtension($name), get_loaded_extensions()) as $extension) {
    $methods = $own = [];
    foreach ($extension->getFunctions() as $name => $function) $arities[$name] = arity($function);
    foreach ($extension->getClasses() as $class) foreach ($class->getMethods() as $method) {
        $methods[] = "$class->name::$method->name";
        if ($method->class === $class->name) $arities[$own[] = end($methods)] = arity($method);
    }
    $names[$extension->name] = ['function' => array_keys($extension->getFunctions()),
        'class' => $extension->getClassNames(), 'constant' => array_keys($extension->getConstants()),
        'method' => $own, 'anyMethod' => $methods];
}
for ($id = 258; $id < 450; $id++) $tokens[] = token_name($id) === 'UNKNOWN' ? '-' : substr(token_name($id), 2);
echo json_encode(['names' => $names, 'arities' => $arities, 'tokens' => rtrim(implode(' ', $tokens), ' -')]);`;

function ask(version) {
  // With its php.ini, which loads the shared extensions.
  const options = { encoding: 'utf8', maxBuffer: 1 << 24 };
  return JSON.parse(execFileSync(requirePhp(version), ['-d', 'error_reporting=0', '-r', LISTING], options));
}

const builds = VERSIONS.map((version) => {
  const { names, arities, tokens } = ask(version);
  const all = (kind) => new Set(Object.values(names).flatMap((lists) => lists[kind].map((each) => each.toLowerCase())));
  const known = Object.fromEntries(KINDS.map((kind) => [kind, all(kind === 'method' ? 'anyMethod' : kind)]));
  return { version, names, arities, tokens, has: (kind, name) => known[kind].has(name.toLowerCase()) };
});
const newest = builds.at(-1);
const table = Object.fromEntries(VERSIONS.slice(1).map((version) => [version, { added: {}, removed: {}, arity: [] }]));

function note(version, change, kind, name) {
  if (OF_THE_BUILD.test(name)) return;
  const names = (table[version][change][kind] ??= []);
  if (!names.includes(name)) names.push(name);
}

for (const extension of EXTENSIONS) {
  const witnesses = builds.filter(({ names }) => extension in names || ALWAYS_BUILT.includes(extension));
  for (const kind of KINDS) {
    for (const name of newest.names[extension][kind]) {
      const first = builds.find((build) => build.has(kind, name));
      const earlier = witnesses.findLast(({ version }) => version < first.version);
      if (earlier !== undefined && (kind !== 'method' || earlier.has('class', name.split('::')[0]))) {
        note(first.version, 'added', kind, name);
      }
    }
    if (kind === 'method') continue;
    for (const name of builds.flatMap(({ names }) => names[extension]?.[kind] ?? [])) {
      const last = builds.findLastIndex((build) => build.has(kind, name));
      if (builds[last] !== newest) note(VERSIONS[last + 1], 'removed', kind, name);
    }
  }
}

const listed = (kind) => EXTENSIONS.flatMap((extension) => newest.names[extension][kind]);
for (const name of [...listed('function'), ...listed('method')]) {
  const counted = builds.filter(({ arities }) => arities[name]);
  counted.slice(1).forEach(({ version, arities }, at) => {
    const before = counted[at].arities[name];
    if (before !== arities[name]) table[version].arity.push(`${name}=${before}`);
  });
}

const wrapped = (key, value) => (Array.isArray(value) ? (value.join(' ').match(/\S.{0,105}(?= |$)/g) ?? []) : value);
const renumbered = builds
  .slice(1)
  .flatMap(({ version, tokens }, at) => (tokens === builds[at].tokens ? [] : [[version, [builds[at].tokens]]]));
for (const [file, data] of [
  ['runtime/versions/names.json', table],
  ['stdlib/tokenizer/older-numbers.json', Object.fromEntries(renumbered)],
]) {
  writeFileSync(new URL(`../../kernel/php/${file}`, import.meta.url), `${JSON.stringify(data, wrapped, 2)}\n`);
}
