// Compressing and expanding whole strings.
import { loadLibrary } from '../../runtime/assets.ts';
import { failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { fromByteArray, toByteArray } from '../../values/bytes.ts';
import { chunksOf } from '../../values/scanning.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import { builtin, builtinConstants } from '../declare.ts';
import type * as Zlib from './zlib-asset.ts';

// PHP's encodings are zlib's `windowBits`.
const RAW = -15;
const DEFLATE = 15;
const GZIP = 31;
const GZIP_OR_DEFLATE = 47;
const MEMORY_LEVEL = 9;
/** An interrupt is looked for between two chunks. */
const CHUNK_BYTES = 4096;

builtinConstants({ ZLIB_ENCODING_RAW: RAW, ZLIB_ENCODING_DEFLATE: DEFLATE, ZLIB_ENCODING_GZIP: GZIP });
builtinConstants({ FORCE_DEFLATE: DEFLATE, FORCE_GZIP: GZIP });

function compress(data: string, level: number, encoding: number, [levelAt, encodingAt] = [2, 3]): string {
  if (level < -1 || level > 9) throw argumentValueError(levelAt, 'must be between -1 and 9');
  if (encoding !== RAW && encoding !== DEFLATE && encoding !== GZIP) {
    const encodings = 'ZLIB_ENCODING_RAW, ZLIB_ENCODING_GZIP, or ZLIB_ENCODING_DEFLATE';
    throw argumentValueError(encodingAt, `must be one of ${encodings}`);
  }
  const { Deflate } = loadLibrary<typeof Zlib>('zlib');
  // With this hash, pako gives the same bytes as zlib itself.
  const stream = new Deflate({ level, windowBits: encoding, memLevel: MEMORY_LEVEL, legacyHash: true });
  const result = new TextBuilder();
  stream.onData = (bytes): void => result.add(fromByteArray(bytes));
  for (const chunk of chunksOf(data, CHUNK_BYTES)) {
    checkInterrupt();
    stream.push(toByteArray(chunk));
  }
  stream.push(new Uint8Array(), true);
  return result.text();
}

/** Null if the data are not in that encoding. It stops soon after it has made more than `limit` bytes. */
function inflated(data: string, limit: number, encoding: number): string | null {
  const zlib = loadLibrary<typeof Zlib>('zlib');
  const stream = Object.assign(new zlib.ZStream(), { input: toByteArray(data), avail_in: data.length });
  const output = new Uint8Array(CHUNK_BYTES);
  const result = new TextBuilder();
  let status = zlib.zlibInflateInit2(stream, encoding);
  while (status === zlib.Z_OK && result.length <= limit) {
    checkInterrupt();
    status = zlib.zlibInflate(Object.assign(stream, { output, next_out: 0, avail_out: CHUNK_BYTES }), zlib.Z_NO_FLUSH);
    result.add(fromByteArray(output.subarray(0, stream.next_out)));
  }
  return status === zlib.Z_STREAM_END || status === zlib.Z_OK ? result.text() : null;
}

function expand(data: string, maxLength: number, encoding: number): string | false {
  if (maxLength < 0) throw argumentValueError(2, 'must be greater than or equal to 0');
  const limit = maxLength || Infinity;
  const text = inflated(data, limit, encoding) ?? (encoding === GZIP_OR_DEFLATE ? inflated(data, limit, RAW) : null);
  if (text === null) return failWithWarning('data error');
  return text.length > limit ? failWithWarning('insufficient memory') : text;
}

builtin('gzdeflate(string $data, int $level = -1, int $encoding = ZLIB_ENCODING_RAW): string|false', compress);
builtin('gzcompress(string $data, int $level = -1, int $encoding = ZLIB_ENCODING_DEFLATE): string|false', compress);
builtin('gzencode(string $data, int $level = -1, int $encoding = ZLIB_ENCODING_GZIP): string|false', compress);
builtin('zlib_encode(string $data, int $encoding, int $level = -1): string|false', (data, encoding, level) =>
  compress(data, level, encoding, [3, 2]),
);

builtin('gzinflate(string $data, int $max_length = 0): string|false', (data, most) => expand(data, most, RAW));
builtin('gzuncompress(string $data, int $max_length = 0): string|false', (data, most) => expand(data, most, DEFLATE));
builtin('gzdecode(string $data, int $max_length = 0): string|false', (data, most) => expand(data, most, GZIP));
builtin('zlib_decode(string $data, int $max_length = 0): string|false', (data, most) =>
  expand(data, most, GZIP_OR_DEFLATE),
);
