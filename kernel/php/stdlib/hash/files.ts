// Hashing what a file or a stream holds.
import { builtin } from '../declare.ts';
import { contextOrDefault } from '../standard/streams/contexts.ts';
import { checkedPath, type OpenRequest, withStream } from '../standard/streams/opening.ts';
import { streamOf } from '../standard/streams/stream.ts';
import { findCryptographic, findDigest, hashOf } from './algorithms.ts';
import { feed, openContext } from './context.ts';
import { checkOptions } from './functions.ts';

function withContents<T>(url: string, position: number, how: OpenRequest, use: (bytes: string) => T): T | false {
  return withStream(checkedPath(url, position), 'rb', how, (stream) => use(stream.readToEnd()));
}

for (const name of ['md5', 'sha1'] as const) {
  builtin(`${name}_file(string $filename, bool $binary = false): string|false`, (url, binary) =>
    withContents(url, 1, {}, (bytes) => hashOf(name, bytes, binary)),
  );
}

builtin(
  'hash_file(string $algo, string $filename, bool $binary = false, array $options = []): string|false',
  (algorithm, url, binary, options) => {
    findDigest(algorithm);
    checkOptions(algorithm, options);
    return withContents(url, 2, {}, (bytes) => hashOf(algorithm, bytes, binary));
  },
);

builtin(
  'hash_hmac_file(string $algo, string $filename, string $key, bool $binary = false): string|false',
  (algorithm, url, key, binary) => {
    findCryptographic(algorithm);
    return withContents(url, 2, {}, (bytes) => hashOf(algorithm, bytes, binary, key));
  },
);

builtin(
  'hash_update_file(HashContext $context, string $filename, ?resource $stream_context = null): bool',
  (context, url, streamContext) => {
    openContext(context);
    return withContents(url, 2, { context: contextOrDefault(streamContext) }, (bytes) => feed(context, bytes));
  },
);

builtin(
  'hash_update_stream(HashContext $context, resource $stream, int $length = -1): int',
  (context, stream, length) => {
    openContext(context);
    const bytes = streamOf(stream, 2).readToEnd(length < 0 ? Infinity : length);
    feed(context, bytes);
    return bytes.length;
  },
);
