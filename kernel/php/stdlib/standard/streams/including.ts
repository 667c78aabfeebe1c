// `include` reads through the same wrappers as fopen().
import { scoped } from '../../../heap/pool.ts';
import { warn } from '../../../runtime/errors/diagnostics.ts';
import { resolveInclude, useForIncludes } from '../../../runtime/include-files.ts';
import { iniBool, iniString, setIni } from '../../../runtime/ini.ts';
import { request } from '../../../runtime/request.ts';
import { builtin } from '../../declare.ts';
import { checkedPath, schemeOf, withStream, wrappers } from './opening.ts';
import { callIfPresent, statusFromArray, UserStream } from './user-stream.ts';
import { STREAM_FOR_INCLUDE, STREAM_USE_PATH } from './wrapper.ts';

/** What PHP passes to a user wrapper's stream_open() for an include. */
const INCLUDE_OPTIONS = STREAM_USE_PATH | STREAM_FOR_INCLUDE | 0x10000;
const OPTION_READ_BUFFER = 2;

useForIncludes((url, caller) =>
  scoped(() => {
    // A filter does not make a URL a local file.
    const scheme = schemeOf(url.replace(/^(?:php:\/\/filter.*?\/resource=)+/is, ''));
    if (
      scheme !== null &&
      wrappers().byScheme.get(scheme)?.isUrl &&
      iniBool('allow_url_fopen') &&
      !iniBool('allow_url_include')
    ) {
      warn(`${caller}(): ${scheme}:// wrapper is disabled in the server configuration by allow_url_include=0`);
      warn(`${caller}(${url}): Failed to open stream: no suitable wrapper could be found`);
      return false;
    }
    return withStream(url, 'rb', { options: INCLUDE_OPTIONS, caller }, (stream) => {
      if (!(stream instanceof UserStream)) return stream.readToEnd();
      callIfPresent(stream.object, 'stream_set_option', OPTION_READ_BUFFER, 0, stream.chunkSize);
      if (caller.endsWith('_once') && request.includedFiles.has(url)) return '';
      return stream.readToEnd(statusFromArray(callIfPresent(stream.object, 'stream_stat') ?? null)?.size || Infinity);
    });
  }),
);

builtin('get_include_path(): string|false', () => iniString('include_path'));

builtin('set_include_path(string $include_path): string|false', (path) => {
  const previous = iniString('include_path');
  return setIni('include_path', checkedPath(path)) && previous;
});

builtin(
  'stream_resolve_include_path(string $filename): string|false',
  (path) => resolveInclude(checkedPath(path)) ?? false,
);
