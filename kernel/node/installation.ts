// Where this package's files are. The code runs from a bundle in dist/, one folder below them.
import { fileURLToPath } from 'node:url';

export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
}
