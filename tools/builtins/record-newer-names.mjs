// Asks each real PHP for its names, so that an older profile can leave out what came later.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { describeMissing, findOrFetchProgram } from '../support/programs.mjs';

const EXTENSIONS = [
  'Core',
  'ctype',
  'date',
  'filter',
  'hash',
  'json',
  'mbstring',
  'pcre',
  'PDO',
  'pdo_sqlite',
  'random',
  'Reflection',
  'session',
  'SPL',
  'standard',
  'tokenizer',
  'uri',
];
/** These are in every build that has them at all. Of any other that an older build lacks, nothing is known. */
const NEW_EXTENSIONS = ['pdo_sqlite', 'random', 'uri'];
const LISTING = `
foreach (array_map(fn ($name) => new ReflectionExtension($name), get_loaded_extensions()) as $extension) {
    $methods = $own = [];
    foreach ($extension->getClasses() as $class) foreach ($class->getMethods() as $method) {
        $methods[] = "$class->name::$method->name";
        if ($method->class === $class->name) $own[] = end($methods);
    }
    $names[$extension->name] = ['function' => array_keys($extension->getFunctions()),
    'class' => $extension->getClassNames(),
        'constant' => array_keys($extension->getConstants()), 'method' => $own, 'anyMethod' => $methods];
}
echo json_encode($names);`;

function namesOf(version) {
  const php = findOrFetchProgram(`php${version}`);
  if (php === null) throw new Error(describeMissing(`php${version}`));
  // With its php.ini, which loads the shared extensions.
  return JSON.parse(execFileSync(php, ['-d', 'error_reporting=0', '-r', LISTING], { encoding: 'utf8' }));
}

function newerThan(older, newest) {
  const known = (kind) => new Set(Object.values(older).flatMap((names) => names[kind]));
  const comparable = EXTENSIONS.filter((name) => name in newest && (name in older || NEW_EXTENSIONS.includes(name)));
  const classes = known('class');
  const missing = (kind, from = known(kind)) =>
    comparable.flatMap((name) => newest[name][kind]).filter((name) => !from.has(name));
  const methods = missing('method', known('anyMethod')).filter((name) => classes.has(name.split('::')[0]));
  const wrap = (names) => names.join(' ').match(/\S.{0,115}(?= |$)/g) ?? [];
  return {
    function: wrap(missing('function')),
    class: wrap(missing('class')),
    constant: wrap(missing('constant')),
    method: wrap(methods),
  };
}

const newest = namesOf('8.5');
const [oldest, older] = ['7.4', '8.2'].map(namesOf);
// conda-forge's 7.4 has no mbstring, which gained nothing until after 8.2.
const table = {
  7.4: newerThan({ ...(older.mbstring && { mbstring: older.mbstring }), ...oldest }, newest),
  8.2: newerThan(older, newest),
};
writeFileSync(
  new URL('../../kernel/php/runtime/versions/newer-names.json', import.meta.url),
  `${JSON.stringify(table, null, 2)}\n`,
);
