import { listOf } from '../../../heap/elements.ts';
import { scoped } from '../../../heap/pool.ts';
import { deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { argumentCount } from '../../../runtime/natives/native-frame.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import type { PhpObject } from '../../../values/object.ts';
import { joinTexts } from '../../../values/text-builder.ts';
import { builtinClass } from '../../declare.ts';
import { csvField } from '../../standard/streams/formatted.ts';
import { checkedDialect, csvDialect, type CsvDialect } from '../../standard/strings/csv.ts';
import { scanString } from '../../standard/strings/scan.ts';
import { OpenFile, READ_AHEAD, READ_CSV } from './open-file.ts';
import { asFunction, badState, pathOf } from './path-state.ts';

function fileOf(self: PhpObject): OpenFile {
  return pathOf<OpenFile>(self);
}

function cannotRead({ pathName }: OpenFile): unknown {
  return phpError('RuntimeException', `Cannot read from file ${pathName}`);
}

function nextLine(self: PhpObject, lineStep?: number): string {
  const file = fileOf(self);
  if (!file.readRaw(lineStep)) throw cannotRead(file);
  return file.line!;
}

/** The file's own dialect, but for the arguments that were passed, from `position` on. */
function dialectFor(file: OpenFile, position: number, ...given: [string, string, string]): CsvDialect {
  const { separator, enclosure, escape } = file.dialect;
  const passed = argumentCount() - position + 1;
  const [first, second, third] = [separator, enclosure, escape].map((own, index) =>
    index < passed ? given[index] : own,
  );
  const dialect = checkedDialect(first, second, third, position);
  if (passed < 3 && !file.hasChosenEscape && request.profile.deprecatesDefaultCsvEscape) {
    deprecatedInFunction(
      'the $escape parameter must be provided, as its default value will change, ' +
        'either explicitly or via SplFileObject::setCsvControl()',
    );
  }
  return dialect;
}

builtinClass('class SplFileObject extends SplFileInfo implements RecursiveIterator, SeekableIterator')
  .members(`
    const int DROP_NEW_LINE = 1;
    const int READ_AHEAD = 2;
    const int SKIP_EMPTY = 4;
    const int READ_CSV = 8;
  `)
  .handlers({
    uncloneable: true,
    checkMethodCall(object) {
      if (fileOf(object).resource === null) throw badState();
    },
    create(object) {
      object.native = new OpenFile();
    },
  })
  .method(
    'public function __construct(string $filename, string $mode = "r", bool $useIncludePath = false, ?resource $context = null)',
    (self, ...args) => fileOf(self).open(...args),
  )
  .method('public function rewind(): ~void', (self) => fileOf(self).rewind(self))
  .method('public function eof(): ~bool', (self) => fileOf(self).stream.atEnd())
  .method('public function valid(): ~bool', (self) => {
    const file = fileOf(self);
    return file.flags & READ_AHEAD ? file.hasCurrent : file.resource !== null && !file.stream.atEnd();
  })
  .method('public function fgets(): ~string', (self) => nextLine(self, 1))
  .method('public function fread(int $length): ~string|false', (self, length) => {
    if (length <= 0) throw argumentValueError(1, 'must be greater than 0');
    return fileOf(self).stream.read(length) ?? false;
  })
  .method(
    'public function fgetcsv(string $separator = ",", string $enclosure = "\\"", string $escape = "\\\\"): ~array|false',
    (self, ...given) => {
      const file = fileOf(self);
      return file.readFields(dialectFor(file, 1, ...given)) && file.fields;
    },
  )
  .method(
    'public function fputcsv(array $fields, string $separator = ",", string $enclosure = "\\"", string $escape = "\\\\", string $eol = "\\n"): ~int|false',
    (self, fields, separator, enclosure, escape, lineBreak) => {
      const dialect = dialectFor(fileOf(self), 2, separator, enclosure, escape);
      const row = joinTexts(fields.toValues(), (field) => csvField(toStr(field), dialect), dialect.separator);
      return fileOf(self).stream.write(row + lineBreak) ?? false;
    },
  )
  .method(
    'public function setCsvControl(string $separator = ",", string $enclosure = "\\"", string $escape = "\\\\"): ~void',
    (self, ...given) => {
      const file = fileOf(self);
      const [separator, enclosure, escape] = given;
      const check = file.hasChosenEscape ? checkedDialect : csvDialect;
      file.dialect = check(separator, enclosure, argumentCount() < 3 ? file.dialect.escape : escape, 1);
      file.hasChosenEscape ||= argumentCount() === 3;
    },
  )
  .method('public function getCsvControl(): ~array', (self) => listOf(Object.values(fileOf(self).dialect)))
  .method('public function flock(int $operation, &$wouldBlock = null): ~bool', (self, operation, wouldBlock) => {
    if ((operation & 3) === 0) throw argumentValueError(1, 'must be one of LOCK_SH, LOCK_EX, or LOCK_UN');
    return asFunction('flock', fileOf(self).handle, operation, wouldBlock);
  })
  .method('public function fflush(): ~bool', (self) => fileOf(self).stream.flush())
  .method('public function ftell(): ~int|false', (self) => fileOf(self).stream.position)
  .method('public function fseek(int $offset, int $whence = SEEK_SET): ~int', (self, offset, whence) => {
    fileOf(self).forgetLine();
    return asFunction('fseek', fileOf(self).handle, offset, whence);
  })
  .method('public function fgetc(): ~string|false', (self) => {
    const file = fileOf(self);
    file.forgetLine();
    const byte = file.stream.read(1) || false;
    if (byte === '\n') file.lineNumber++;
    return byte;
  })
  .method('public function fpassthru(): ~int', (self) => asFunction('fpassthru', fileOf(self).handle))
  .method('public function fscanf(string $format, mixed &...$vars): ~array|int|null', (self, format, ...variables) =>
    scanString(nextLine(self), format, variables),
  )
  .method('public function fwrite(string $data, ?int $length = null): ~int|false', (self, data, length) =>
    asFunction('fwrite', fileOf(self).handle, data, length),
  )
  .method('public function fstat(): ~array', (self) => asFunction('fstat', fileOf(self).handle))
  .method('public function ftruncate(int $size): ~bool', (self, size) => {
    const { stream, pathName } = fileOf(self);
    if (size < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
    if (stream.truncate === undefined) throw phpError('LogicException', `Can't truncate file ${pathName}`);
    return stream.truncate(size);
  })
  .method('public function current(): ~array|string|false', (self) => {
    const file = fileOf(self);
    if (!file.hasCurrent) file.readLine(self);
    return (file.flags & READ_CSV ? (file.fields ?? file.line) : (file.line ?? file.fields)) ?? false;
  })
  .method('public function key(): ~int', (self) => fileOf(self).lineNumber)
  .method('public function next(): ~void', (self) => {
    const file = fileOf(self);
    file.forgetLine();
    if (file.flags & READ_AHEAD) file.readLine(self);
    file.lineNumber++;
  })
  .method('public function setFlags(int $flags): ~void', (self, flags) => {
    fileOf(self).flags = flags;
  })
  .method('public function getFlags(): ~int', (self) => fileOf(self).flags & 15)
  .method('public function setMaxLineLen(int $maxLength): ~void', (self, length) => {
    if (length < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
    fileOf(self).maxLineLength = length;
  })
  .method('public function getMaxLineLen(): ~int', (self) => fileOf(self).maxLineLength)
  .method('public function hasChildren(): ~false', () => false)
  .method('public function getChildren(): ~null', () => null)
  .method('public function seek(int $line): ~void', (self, line) => {
    const file = fileOf(self);
    if (line < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
    file.rewind(self);
    for (let read = 0; read < line; read++) if (!scoped(() => file.readLine(self))) return;
    if (line === 0 || file.flags & READ_AHEAD) return;
    file.lineNumber++;
    file.forgetLine();
  })
  .method('public function getCurrentLine(): ~string', (self) => nextLine(self, 1))
  .method('public function __toString(): string', (self) => {
    const file = fileOf(self);
    if (file.line === null && !file.readLine(self)) throw cannotRead(file);
    return file.line;
  });

builtinClass('class SplTempFileObject extends SplFileObject').method(
  'public function __construct(int $maxMemory = 2 * 1024 * 1024)',
  (self, maxMemory) => {
    const url =
      maxMemory < 0 ? 'php://memory' : argumentCount() > 0 ? `php://temp/maxmemory:${maxMemory}` : 'php://temp';
    fileOf(self).open(url, 'wb', false, null);
    fileOf(self).folder = '';
  },
);
