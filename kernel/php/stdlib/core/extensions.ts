// Which of PHP's extensions dtor has.
import { listOf } from '../../heap/elements.ts';
import { lowerCase } from '../../values/bytes.ts';
import { builtin } from '../declare.ts';
import { phpVersion } from './constants.ts';

const EXTENSIONS = ['Core', 'date', 'pcre', 'ctype', 'hash', 'json', 'mbstring', 'SPL', 'session', 'standard', 'random', 'Reflection'];

export function isExtensionLoaded(name: string): boolean {
  return EXTENSIONS.some((extension) => lowerCase(extension) === lowerCase(name));
}

builtin('extension_loaded(string $extension): bool', isExtensionLoaded);
builtin('get_loaded_extensions(bool $zend_extensions = false): array', (ofZend) => listOf(ofZend ? [] : EXTENSIONS));
builtin('phpversion(?string $extension = null): string|false', (name) => (name === null || isExtensionLoaded(name)) && phpVersion());

// The engine's major version is four behind PHP's.
builtin('zend_version(): string', () => phpVersion().replace(/^\d+/, (major) => String(Number(major) - 4)));
