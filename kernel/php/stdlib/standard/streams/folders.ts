// Reading folders, and the working folder.
import { listOf, replaced } from '../../../heap/elements.ts';
import { closeResource } from '../../../heap/resources.ts';
import { deprecatedInFunction, warn, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { attempt, errnoOfText, FileError } from '../../../runtime/file-system.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { argumentTypeError, argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { peekProperty, pokeProperty } from '../../../runtime/objects/property-table.ts';
import { absolutePath, workingFolder } from '../../../runtime/paths.ts';
import { requestState } from '../../../runtime/request.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import { Resource } from '../../../values/resource.ts';
import { newString } from '../../../values/strings.ts';
import { builtin, builtinClass, builtinConstants } from '../../declare.ts';
import { contextOrDefault } from './contexts.ts';
import { checkedPath, register, wrapperFor } from './opening.ts';
import { files } from './plain-wrapper.ts';
import { FolderStream } from './wrapper.ts';

const SCANDIR_SORT_ASCENDING = 0;
const SCANDIR_SORT_NONE = 2;

builtinConstants({ SCANDIR_SORT_ASCENDING, SCANDIR_SORT_DESCENDING: 1, SCANDIR_SORT_NONE });

/** PHP holds the folder that was opened last, for the functions that are given none. */
const lastOpened = requestState(() => ({
  handle: null as Resource | null,
  visit(visit: Visitor): void {
    visit(this.handle, 'internal', 'last opened directory');
  },
}));

/** A pooled resource, or the reason that it has warned of. */
export function openFolder(url: string, given: Resource | null): Resource | string {
  const context = contextOrDefault(given);
  const wrapper = wrapperFor(checkedPath(url));
  const folder = wrapper?.openFolder?.(url, context) ?? 'not implemented';
  if (typeof folder !== 'string') return register(folder, wrapper!, context);
  warn(`${currentFunctionName()}(${url}): Failed to open directory: ${folder}`);
  return folder;
}

function openAndRemember(url: string, context: Resource | null): Resource | false {
  const handle = url === '' ? '' : openFolder(url, context);
  if (typeof handle === 'string') return false;
  return (lastOpened().handle = replaced(lastOpened().handle, handle));
}

function handleOrLast(given: Resource | null): Resource {
  if (given !== null) return given;
  deprecatedInFunction('Passing null is deprecated, instead the last opened directory stream should be provided');
  const { handle } = lastOpened();
  if (handle === null) throw phpError('TypeError', 'No resource supplied');
  return handle;
}

function folderOf({ state }: Resource): FolderStream {
  if (state instanceof FolderStream) return state;
  throw argumentTypeError(1, state === null ? 'must be an open stream resource' : 'must be a valid Directory resource');
}

function closeFolder(handle: Resource): void {
  folderOf(handle);
  closeResource(handle);
  if (lastOpened().handle === handle) lastOpened().handle = replaced(handle, null);
}

builtin('opendir(string $directory, ?resource $context = null)', openAndRemember);
builtin(
  'readdir(?resource $dir_handle = null): string|false',
  (handle) => folderOf(handleOrLast(handle)).nextName() ?? false,
);
builtin('rewinddir(?resource $dir_handle = null): void', (handle) => folderOf(handleOrLast(handle)).restart());
builtin('closedir(?resource $dir_handle = null): void', (handle) => closeFolder(handleOrLast(handle)));

builtin('dir(string $directory, ?resource $context = null): Directory|false', (url, context) => {
  const handle = openAndRemember(url, context);
  if (handle === false) return false;
  const object = newObject('Directory');
  pokeProperty(object, 'path', url);
  pokeProperty(object, 'handle', handle);
  return object;
});

function handleOf(self: PhpObject): Resource {
  const handle = peekProperty(self, 'handle');
  if (!(handle instanceof Resource)) throw phpError('Error', 'Internal directory stream has been altered');
  if (handle.state === null) {
    throw phpError('TypeError', `${currentFunctionName()}(): cannot use Directory resource after it has been closed`);
  }
  return handle;
}

builtinClass('final class Directory')
  .strictProperties()
  .notSerializable()
  .members('public readonly string $path; public readonly mixed $handle;')
  .handlers({ uncloneable: true, refusesNew: 'Cannot directly construct Directory, use dir() instead' })
  .method('public function close(): void', (self) => closeFolder(handleOf(self)))
  .method('public function rewind(): void', (self) => folderOf(handleOf(self)).restart())
  .method('public function read(): string|false', (self) => folderOf(handleOf(self)).nextName() ?? false);

builtin(
  'scandir(string $directory, int $sorting_order = SCANDIR_SORT_ASCENDING, ?resource $context = null): array|false',
  (url, order, context) => {
    if (url === '') throw argumentValueError(1, 'must not be empty');
    const handle = openFolder(url, context);
    if (typeof handle === 'string') {
      warnInFunction(`(errno ${errnoOfText(handle)}): ${handle}`);
      return false;
    }
    const names: string[] = [];
    for (let name; (name = folderOf(handle).nextName()) !== null; checkInterrupt()) names.push(name);
    closeResource(handle);
    if (order !== SCANDIR_SORT_NONE) names.sort();
    return listOf(order === SCANDIR_SORT_NONE || order === SCANDIR_SORT_ASCENDING ? names : names.reverse());
  },
  { elements: newString },
);

builtin('getcwd(): string|false', () => workingFolder().path);

builtin('chdir(string $directory): bool', (path) => {
  const folder = attempt(() => {
    files().checkAccess(checkedPath(path) && `${absolutePath(path)}/.`, 1);
    return files().realPath(absolutePath(path));
  });
  if (folder instanceof FileError) warnInFunction(`${folder.message} (errno ${folder.errno})`);
  else workingFolder().path = folder;
  return !(folder instanceof FileError);
});
