import { existsSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { globSync } from 'tinyglobby';

/**
 * Expands `*` and `?`, which Windows' shells leave to the program. A file's own name, and a pattern that matches
 * nothing, stay as they are.
 */
export function expandWildcards(path: string, separator: string = sep): string[] {
  if (!/[*?]/.test(path) || existsSync(path)) return [path];
  const pattern = path.replaceAll(separator, '/').replace(/[()[\]{}!+@|]/g, '\\$&');
  const matches = globSync(pattern, { absolute: isAbsolute(path), expandDirectories: false });
  return matches.length > 0 ? matches.sort() : [path];
}
