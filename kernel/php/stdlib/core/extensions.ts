// Which of PHP's extensions dtor has.
import { listOf } from '../../heap/elements.ts';
import PHP_NAMES from '../../runtime/natives/php-names.json' with { type: 'json' };
import { library } from '../../runtime/versions/library.ts';
import { lowerCase } from '../../values/bytes.ts';
import { newString } from '../../values/strings.ts';
import { builtin } from '../declare.ts';
import { phpVersion } from './constants.ts';

/** Not intl, zlib, openssl or readline: dtor has so little of them that a library does better with its fallback. */
export const EXTENSIONS = [
  'Core',
  'date',
  'pcre',
  'bcmath',
  'ctype',
  'filter',
  'hash',
  'iconv',
  'json',
  'mbstring',
  'SPL',
  'session',
  'pcntl',
  'standard',
  'PDO',
  'pdo_sqlite',
  'posix',
  'random',
  'Reflection',
  'tokenizer',
  'libxml',
  'dom',
  'SimpleXML',
  'xml',
  'xmlwriter',
];

function findExtension(name: string): string | undefined {
  const key = lowerCase(name);
  return EXTENSIONS.find((extension) => lowerCase(extension) === key);
}

export function isExtensionLoaded(name: string): boolean {
  return findExtension(name) !== undefined;
}

/** Those of an extension's functions or constants that dtor has, in PHP's order. */
export function namesOf(extension: string, kind: 'function' | 'constant'): string[] {
  const declared = kind === 'function' ? library().functions : library().constants;
  return PHP_NAMES[extension as keyof typeof PHP_NAMES][kind]
    .flatMap((line) => line.split(' '))
    .filter((name) => declared.has(name));
}

builtin('get_extension_funcs(string $extension): array|false', (name) => {
  const extension = findExtension(lowerCase(name) === 'zend' ? 'Core' : name);
  const names = extension === undefined ? [] : namesOf(extension, 'function');
  return names.length > 0 && listOf(names);
});

builtin('extension_loaded(string $extension): bool', isExtensionLoaded);
builtin('get_loaded_extensions(bool $zend_extensions = false): array', (ofZend) => listOf(ofZend ? [] : EXTENSIONS), {
  elements: newString,
});
builtin(
  'phpversion(?string $extension = null): string|false',
  (name) => (name === null || isExtensionLoaded(name)) && phpVersion(),
);

// The engine's major version is four behind PHP's.
builtin('zend_version(): string', () => phpVersion().replace(/^\d+/, (major) => String(Number(major) - 4)));
