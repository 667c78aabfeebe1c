// Functions on an open stream.
import { recordOf } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { asReturned } from '../../../runtime/natives/string-results.ts';
import { echo } from '../../../runtime/output.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import type { Resource } from '../../../values/resource.ts';
import { newUnlessEmpty } from '../../../values/strings.ts';
import { ALL_NEW, builtin, builtinConstants } from '../../declare.ts';
import { contextOrDefault } from './contexts.ts';
import { statusToArray } from './file-status.ts';
import { LOCK_EX, LOCK_NB, LOCK_SH, LOCK_UN } from './file-stream.ts';
import { checkedPath, openStream, seekOrWarn } from './opening.ts';
import { closeStream, SEEK_CUR, SEEK_END, SEEK_SET, type Stream, streamOf } from './stream.ts';
import { UserStream } from './user-stream.ts';
import { FolderStream } from './wrapper.ts';

const STREAM_OPTION_BLOCKING = 1;
const STREAM_OPTION_READ_BUFFER = 2;
const STREAM_OPTION_WRITE_BUFFER = 3;
const STREAM_OPTION_READ_TIMEOUT = 4;
const STREAM_BUFFER_NONE = 0;
const STREAM_BUFFER_FULL = 2;
const DEFAULT_RECORD_LENGTH = 8192;

builtinConstants({
  SEEK_SET,
  SEEK_CUR,
  SEEK_END,
  LOCK_SH,
  LOCK_EX,
  LOCK_UN,
  LOCK_NB,
  STREAM_OPTION_BLOCKING,
  STREAM_OPTION_READ_BUFFER,
  STREAM_OPTION_WRITE_BUFFER,
  STREAM_OPTION_READ_TIMEOUT,
  STREAM_BUFFER_NONE,
  STREAM_BUFFER_LINE: 1,
  STREAM_BUFFER_FULL,
});

function positive(length: number): number {
  if (length <= 0) throw argumentValueError(2, 'must be greater than 0');
  return length;
}

function notNegative(length: number): number {
  if (length < 0) throw argumentValueError(2, 'must be greater than or equal to 0');
  return length;
}

export function passThrough(stream: Stream): number {
  const bytes = stream.readToEnd();
  echo(bytes);
  return bytes.length;
}

builtin(
  'fopen(string $filename, string $mode, bool $use_include_path = false, ?resource $context = null)',
  (url, mode, usePath, context) =>
    openStream(checkedPath(url), mode, { options: Number(usePath), context: contextOrDefault(context) }) ?? false,
);

builtin('fclose(resource $stream): bool', (resource) => {
  if (streamOf(resource) instanceof FolderStream || streamOf(resource).isFiltering) {
    warnInFunction('cannot close the provided stream, as it must not be manually closed');
    return false;
  }
  closeStream(resource);
  return true;
});

builtin(
  'fread(resource $stream, int $length): string|false',
  (stream, length) => streamOf(stream).read(positive(length)) ?? false,
);
builtin('fgetc(resource $stream): string|false', (stream) => streamOf(stream).read(1) || false, { result: asReturned });
builtin('feof(resource $stream): bool', (stream) => streamOf(stream).atEnd());
builtin('fflush(resource $stream): bool', (stream) => streamOf(stream).flush());
builtin('ftell(resource $stream): int|false', (stream) => streamOf(stream).position);
builtin('rewind(resource $stream): bool', (stream) => streamOf(stream).seek(0, SEEK_SET));
builtin('fpassthru(resource $stream): int', (stream) => passThrough(streamOf(stream)));

builtin(
  'fgets(resource $stream, ?int $length = null): string|false',
  (stream, length) => streamOf(stream).readLine(length === null ? Infinity : positive(length) - 1) ?? false,
);

builtin(
  'fwrite(resource $stream, string $data, ?int $length = null): int|false',
  (stream, data, length) =>
    streamOf(stream).write(length === null ? data : data.slice(0, Math.max(length, 0))) ?? false,
  { aliases: ['fputs'] },
);

builtin('fseek(resource $stream, int $offset, int $whence = SEEK_SET): int', (stream, offset, whence) =>
  streamOf(stream).seek(offset, whence) ? 0 : -1,
);

builtin('fstat(resource $stream): array|false', (stream) => {
  const status = streamOf(stream).status?.();
  return status ? statusToArray(status) : false;
});

builtin('ftruncate(resource $stream, int $size): bool', (resource, size) => {
  notNegative(size);
  const stream = streamOf(resource);
  if (stream.truncate === undefined) warnInFunction("Can't truncate this stream!");
  return stream.truncate?.(size) ?? false;
});

builtin('flock(resource $stream, int $operation, &$would_block = null): bool', (resource, operation, wouldBlock) => {
  const stream = streamOf(resource);
  if ((operation & LOCK_UN) === 0) throw argumentValueError(2, 'must be one of LOCK_SH, LOCK_EX, or LOCK_UN');
  const locked = stream.lock?.(operation & (LOCK_UN | LOCK_NB));
  if (wouldBlock) assignToRef(wouldBlock, Number(locked === false && (operation & LOCK_NB) !== 0));
  return locked ?? false;
});

builtin('stream_supports_lock(resource $stream): bool', (stream) => streamOf(stream).lock !== undefined);

builtin(
  'stream_get_line(resource $stream, int $length, string $ending = ""): string|false',
  (stream, length, ending) =>
    streamOf(stream).readRecord(notNegative(length) || DEFAULT_RECORD_LENGTH, ending) ?? false,
);

builtin(
  'stream_get_contents(resource $stream, ?int $length = null, int $offset = -1): string|false',
  (resource, length, offset) => {
    if (length !== null && length < -1) throw argumentValueError(2, 'must be greater than or equal to -1');
    const stream = streamOf(resource);
    if (offset >= 0 && offset !== stream.position && !seekOrWarn(stream, offset, SEEK_SET)) return false;
    return length === null || length === -1 ? stream.readAll() : stream.readToEnd(length);
  },
  { result: newUnlessEmpty },
);

builtin(
  'stream_copy_to_stream(resource $from, resource $to, ?int $length = null, int $offset = 0): int|false',
  (from, to, length, offset) => {
    const [source, target] = [streamOf(from), streamOf(to, 2)];
    if (offset > 0 && !seekOrWarn(source, offset, SEEK_SET)) return false;
    return target.write(source.readToEnd(length === null || length < 0 ? Infinity : length)) ?? false;
  },
);

builtin(
  'stream_get_meta_data(resource $stream): array',
  (resource) => {
    const stream = streamOf(resource);
    return recordOf({
      ...(stream.metadata?.() ?? { timed_out: false, blocked: true, eof: stream.atEnd() }),
      ...(stream instanceof UserStream ? { wrapper_data: stream.object } : {}),
      ...(stream.wrapperLabel === null ? {} : { wrapper_type: stream.wrapperLabel }),
      stream_type: stream.kind,
      mode: stream.mode,
      unread_bytes: stream.buffer.length,
      seekable: stream.isSeekable || stream instanceof FolderStream,
      ...(stream.uri === null ? {} : { uri: stream.uri }),
    });
  },
  { ...ALL_NEW, aliases: ['socket_get_status'] },
);

builtin('stream_set_chunk_size(resource $stream, int $size): int', (resource, size) => {
  if (positive(size) > 0x7fffffff) throw argumentValueError(2, 'is too large');
  const stream = streamOf(resource);
  const previous = stream.chunkSize;
  stream.chunkSize = size;
  return previous;
});

/** No stream of dtor's is a terminal, whatever the host does with its bytes. */
builtin('stream_isatty(resource $stream): bool', (stream) => {
  streamOf(stream);
  return false;
});

builtin(
  'stream_set_blocking(resource $stream, bool $enable): bool',
  (stream, enable) => streamOf(stream).setOption?.(STREAM_OPTION_BLOCKING, Number(enable), null) ?? true,
  { aliases: ['socket_set_blocking'] },
);

for (const name of [
  'stream_set_timeout',
  "#[Deprecated(since: '8.5', message: 'use stream_set_timeout() instead')] socket_set_timeout",
] as const) {
  builtin(
    `${name}(resource $stream, int $seconds, int $microseconds = 0): bool`,
    (stream, seconds, microseconds) =>
      streamOf(stream).setOption?.(STREAM_OPTION_READ_TIMEOUT, seconds, microseconds) ?? false,
  );
}

function setBuffer(resource: Resource, option: number, size: number): number {
  const stream = streamOf(resource);
  const accepted = stream.setOption?.(
    option,
    size === 0 ? STREAM_BUFFER_NONE : STREAM_BUFFER_FULL,
    size || stream.chunkSize,
  );
  return (accepted ?? option === STREAM_OPTION_READ_BUFFER) ? 0 : -1;
}

builtin('stream_set_read_buffer(resource $stream, int $size): int', (stream, size) =>
  setBuffer(stream, STREAM_OPTION_READ_BUFFER, size),
);
builtin(
  'stream_set_write_buffer(resource $stream, int $size): int',
  (stream, size) => setBuffer(stream, STREAM_OPTION_WRITE_BUFFER, size),
  { aliases: ['set_file_buffer'] },
);
