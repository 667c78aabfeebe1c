// Functions that open a stream, use all of it and close it.
import { listOf } from '../../../heap/elements.ts';
import { failWithWarning } from '../../../runtime/errors/diagnostics.ts';
import { isKind, KIND_FOLDER } from '../../../runtime/file-system.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { mapPaced, paceOver } from '../../../values/pacing.ts';
import { Resource } from '../../../values/resource.ts';
import { matchesOf } from '../../../values/scanning.ts';
import { newString, newUnlessEmpty } from '../../../values/strings.ts';
import type { Value } from '../../../values/value.ts';
import { builtin, builtinConstants, deprecatedConstant } from '../../declare.ts';
import { contextOrDefault } from './contexts.ts';
import { LOCK_EX } from './file-stream.ts';
import { checkedPath, type OpenRequest, schemeOf, seekOrWarn, withStream, wrapperFor } from './opening.ts';
import { passThrough } from './stream-functions.ts';
import { SEEK_END, SEEK_SET, type Stream, streamOf } from './stream.ts';
import { STAT_QUIET } from './wrapper.ts';

const FILE_USE_INCLUDE_PATH = 1;
const FILE_IGNORE_NEW_LINES = 2;
const FILE_SKIP_EMPTY_LINES = 4;
const FILE_APPEND = 8;
const FILE_NO_DEFAULT_CONTEXT = 16;

builtinConstants({
  FILE_USE_INCLUDE_PATH,
  FILE_IGNORE_NEW_LINES,
  FILE_SKIP_EMPTY_LINES,
  FILE_APPEND,
  FILE_NO_DEFAULT_CONTEXT,
});
for (const name of ['FILE_TEXT', 'FILE_BINARY']) {
  deprecatedConstant(name, 0, "#[Deprecated(since: '8.1', message: 'as the constant has no effect')]");
}

function openRequest(flags: number, context: Resource | null): OpenRequest {
  return {
    options: flags & FILE_USE_INCLUDE_PATH,
    context: flags & FILE_NO_DEFAULT_CONTEXT ? context : contextOrDefault(context),
  };
}

builtin(
  'file_get_contents(string $filename, bool $use_include_path = false, ?resource $context = null, int $offset = 0, ?int $length = null): string|false',
  (url, usePath, context, offset, length) => {
    checkedPath(url);
    if (length !== null && length < 0) throw argumentValueError(5, 'must be greater than or equal to 0');
    return withStream(url, 'rb', openRequest(Number(usePath), context), (stream) => {
      if (offset !== 0 && !seekOrWarn(stream, offset, offset > 0 ? SEEK_SET : SEEK_END)) return false;
      return length === null ? stream.readAll() : stream.readToEnd(length);
    });
  },
  { result: newUnlessEmpty },
);

function writeData(stream: Stream, data: Value): number | false {
  if (data instanceof PhpObject && data.cls.magic.stringify === null) return false;
  const pieces =
    data instanceof Resource ? [streamOf(data).readToEnd()] : data instanceof PhpArray ? data.toValues() : [data];
  let total = 0;
  for (const piece of pieces) {
    paceOver(piece);
    const bytes = toStr(piece);
    const written = stream.write(bytes);
    if (written === null) return false;
    if (written < bytes.length) {
      return failWithWarning(`Only ${written} of ${bytes.length} bytes written, possibly out of free disk space`);
    }
    total += written;
  }
  return total;
}

builtin(
  'file_put_contents(string $filename, mixed $data, int $flags = 0, ?resource $context = null): int|false',
  (url, data, flags, context) => {
    checkedPath(url);
    if (data instanceof Resource) streamOf(data);
    const how = openRequest(flags, context);
    // With a lock, the file is emptied only once the lock is held.
    const mode = flags & FILE_APPEND ? 'ab' : flags & LOCK_EX ? 'cb' : 'wb';
    if (mode === 'cb' && (schemeOf(url) ?? 'file') !== 'file') {
      return failWithWarning('Exclusive locks may only be set for regular files');
    }
    return withStream(url, mode, how, (stream) => {
      if (flags & LOCK_EX && !stream.lock?.(LOCK_EX)) {
        return failWithWarning('Exclusive locks are not supported for this stream');
      }
      if (mode === 'cb') stream.truncate?.(0);
      return writeData(stream, data);
    });
  },
);

builtin(
  'file(string $filename, int $flags = 0, ?resource $context = null): array|false',
  (url, flags, context) => {
    checkedPath(url);
    const known = FILE_USE_INCLUDE_PATH | FILE_IGNORE_NEW_LINES | FILE_SKIP_EMPTY_LINES | FILE_NO_DEFAULT_CONTEXT;
    if (flags < 0 || flags > known || flags & ~known) throw argumentValueError(2, 'must be a valid flag value');
    return withStream(url, 'rb', openRequest(flags, context), (stream) => {
      const lines = Array.from(matchesOf(stream.readAll(), /[^\n]+\n?|\n/g), ([line]) => line);
      if (!(flags & FILE_IGNORE_NEW_LINES)) return listOf(lines);
      return listOf(
        mapPaced(lines, (line) => line.replace(/\r?\n$/, '')).filter(
          (line) => line !== '' || !(flags & FILE_SKIP_EMPTY_LINES),
        ),
      );
    });
  },
  { elements: newString },
);

builtin(
  'readfile(string $filename, bool $use_include_path = false, ?resource $context = null): int|false',
  (url, usePath, context) => withStream(checkedPath(url), 'rb', openRequest(Number(usePath), context), passThrough),
);

builtin('copy(string $from, string $to, ?resource $context = null): bool', (from, to, context) => {
  const urls = [checkedPath(from), checkedPath(to, 2)];
  const how = openRequest(0, context);
  const [source, target] = urls.map((url) => wrapperFor(url)?.status?.(url, STAT_QUIET));
  if (source && isKind(source, KIND_FOLDER)) {
    return failWithWarning('The first argument to copy() function cannot be a directory');
  }
  if (target && isKind(target, KIND_FOLDER)) {
    return failWithWarning('The second argument to copy() function cannot be a directory');
  }
  if (source?.ino && source.ino === target?.ino && source.dev === target.dev) return false;
  return withStream(from, 'rb', how, (input) =>
    withStream(to, 'wb', how, (output) => output.write(input.readToEnd()) !== null),
  );
});
