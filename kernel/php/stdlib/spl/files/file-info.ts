import { put } from '../../../heap/elements.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import type { PhpClass } from '../../../runtime/classes/class.ts';
import { throwingWarnings } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { attempt, FileError } from '../../../runtime/file-system.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { absolutePath } from '../../../runtime/paths.ts';
import { request } from '../../../runtime/request.ts';
import type { PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import { checkedPath } from '../../standard/streams/opening.ts';
import { debugInfo, derivedClass } from '../support.ts';
import type { OpenFile } from './open-file.ts';
import { asFunction, badState, baseNameOf, extensionOf, infoFor, pathOf, PathState } from './path-state.ts';

function askFileSystem(functionName: string): (self: PhpObject) => Value {
  return (self) => throwingWarnings('RuntimeException', () => asFunction(functionName, pathOf(self).requirePathName()));
}

function infoClassArgument(name: string | null): PhpClass | undefined {
  return name === null ? undefined : derivedClass(name, 'SplFileInfo', 1, ' or null');
}

function linkTarget(self: PhpObject): string {
  const path = pathOf(self).requirePathName();
  if (path === '') throw phpError('ValueError', 'Filename must not be empty');
  const target = attempt(() => request.host.files.readLink(absolutePath(path)));
  if (target instanceof FileError) {
    throw phpError('RuntimeException', `Unable to read link ${path}, error: ${target.message}`);
  }
  return target;
}

function describe(self: PhpObject): PhpArray {
  const state = pathOf(self);
  const { pathName } = state;
  const info = debugInfo(
    self,
    'SplFileInfo',
    pathName === null ? { pathName: '' } : { pathName, fileName: state.fileName },
  );
  for (const [owner, fields] of state.details()) {
    for (const [name, value] of Object.entries(fields)) put(info, `\0${owner}\0${name}`, value);
  }
  return info;
}

builtinClass('class SplFileInfo implements Stringable')
  .notSerializable()
  .handlers({
    create(object) {
      object.native = new PathState();
    },
    clone(copy, original) {
      Object.assign(pathOf(copy), pathOf(original));
    },
  })
  .method('public function __construct(string $filename)', (self, path) => pathOf(self).setPathName(checkedPath(path)))
  .method('public function getPath(): ~string', (self) => pathOf(self).folder)
  .method('public function getFilename(): ~string', (self) => pathOf(self).fileName)
  .method('public function getExtension(): ~string', extensionOf)
  .method('public function getBasename(string $suffix = ""): ~string', baseNameOf)
  .method('public function getPathname(): ~string', (self) => pathOf(self).pathName ?? '')
  .method('public function getPerms(): ~int|false', askFileSystem('fileperms'))
  .method('public function getInode(): ~int|false', askFileSystem('fileinode'))
  .method('public function getSize(): ~int|false', askFileSystem('filesize'))
  .method('public function getOwner(): ~int|false', askFileSystem('fileowner'))
  .method('public function getGroup(): ~int|false', askFileSystem('filegroup'))
  .method('public function getATime(): ~int|false', askFileSystem('fileatime'))
  .method('public function getMTime(): ~int|false', askFileSystem('filemtime'))
  .method('public function getCTime(): ~int|false', askFileSystem('filectime'))
  .method('public function getType(): ~string|false', askFileSystem('filetype'))
  .method('public function isWritable(): ~bool', askFileSystem('is_writable'))
  .method('public function isReadable(): ~bool', askFileSystem('is_readable'))
  .method('public function isExecutable(): ~bool', askFileSystem('is_executable'))
  .method('public function isFile(): ~bool', askFileSystem('is_file'))
  .method('public function isDir(): ~bool', askFileSystem('is_dir'))
  .method('public function isLink(): ~bool', askFileSystem('is_link'))
  .method('public function getLinkTarget(): ~string|false', linkTarget)
  .method(
    'public function getRealPath(): ~string|false',
    (self) => pathOf(self).pathName !== null && asFunction('realpath', pathOf(self).pathName),
  )
  .method('public function getFileInfo(?string $class = null): ~SplFileInfo', (self, className) =>
    infoFor(pathOf(self), pathOf(self).requirePathName(), infoClassArgument(className)),
  )
  .method('public function getPathInfo(?string $class = null): ~?SplFileInfo', (self, className) => {
    const cls = infoClassArgument(className);
    const { pathName } = pathOf(self);
    return pathName ? infoFor(pathOf(self), toStr(asFunction('dirname', pathName, 1)), cls) : null;
  })
  .method(
    'public function openFile(string $mode = "r", bool $useIncludePath = false, ?resource $context = null): ~SplFileObject',
    (self, mode, ...how) => {
      const path = pathOf(self).requirePathName();
      const file = newObject(pathOf(self).fileClass ?? 'SplFileObject');
      if (file.cls.magic.construct?.scope?.key === 'splfileobject') pathOf<OpenFile>(file).open(path, mode, ...how);
      else callMethod(file, '__construct', path, mode);
      return file;
    },
  )
  .method('public function setFileClass(string $class = SplFileObject::class): ~void', (self, name) => {
    pathOf(self).fileClass = derivedClass(name, 'SplFileObject', 1);
  })
  .method('public function setInfoClass(string $class = SplFileInfo::class): ~void', (self, name) => {
    pathOf(self).infoClass = derivedClass(name, 'SplFileInfo', 1);
  })
  .method('public function __toString(): string', (self) => pathOf(self).pathName ?? '')
  .method('public function __debugInfo(): ~array', describe)
  .method("#[Deprecated(since: '8.2')] final public function _bad_state_ex(): void", () => {
    throw badState();
  });
