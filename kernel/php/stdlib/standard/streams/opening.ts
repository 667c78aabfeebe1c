// From a path or URL to its wrapper, and to an open stream.
import { openResource } from '../../../heap/resources.ts';
import { warn, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { resolveInclude } from '../../../runtime/include-files.ts';
import { iniBool } from '../../../runtime/ini.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { lacks } from '../../../runtime/natives/lacking.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { request, requestState } from '../../../runtime/request.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { paceOver } from '../../../values/pacing.ts';
import type { Resource } from '../../../values/resource.ts';
import { retain } from '../../../values/value.ts';
import { urlDecode } from '../strings/url.ts';
import { attachFilter, STREAM_FILTER_READ, STREAM_FILTER_WRITE } from './filter-functions.ts';
import { TemporaryStream } from './memory-stream.ts';
import { dataWrapper, phpWrapper } from './php-wrapper.ts';
import { plainWrapper } from './plain-wrapper.ts';
import { closeStream, type Stream } from './stream.ts';
import { UserStream } from './user-stream.ts';
import { type Context, STREAM_USE_PATH, type Wrapper } from './wrapper.ts';

const SCHEME = /^(?:([a-z0-9+.-]{2,}):\/\/|(data):)/i;
/** Schemes of a usual PHP build. */
const NETWORK_SCHEMES = ['http', 'https', 'ftp', 'ftps'];
const LACKING_SCHEMES = ['glob', 'phar', 'zip', 'compress.zlib', 'compress.bzip2'];

export const BUILTIN_WRAPPERS: ReadonlyMap<string, Wrapper> = new Map([
  ['php', phpWrapper],
  ['file', plainWrapper],
  ['data', dataWrapper],
]);

export const wrappers = requestState(() => ({ byScheme: new Map(BUILTIN_WRAPPERS) }));

export function schemeOf(url: string): string | null {
  paceOver(url);
  const match = SCHEME.exec(url);
  return match && (match[1] ?? match[2]);
}

/** Null if it is disabled, or the script has unregistered file://. */
export function wrapperFor(url: string, caller = currentFunctionName()): Wrapper | null {
  const { byScheme } = wrappers();
  const scheme = schemeOf(url) ?? 'file';
  const wrapper = byScheme.get(scheme) ?? byScheme.get(lowerCase(scheme));
  if (wrapper?.isUrl && !iniBool('allow_url_fopen')) {
    warn(`${caller}(): ${scheme}:// wrapper is disabled in the server configuration by allow_url_fopen=0`);
    return null;
  }
  if (wrapper !== undefined) return wrapper;
  if (NETWORK_SCHEMES.includes(lowerCase(scheme))) {
    throw phpError('Error', `dtor does not offer the network, so ${scheme}:// streams are not available`);
  }
  if (LACKING_SCHEMES.includes(lowerCase(scheme))) throw lacks(`${scheme}:// streams`);
  if (scheme !== 'file') {
    warn(`${caller}(): Unable to find the wrapper "${scheme}" - did you forget to enable it when you configured PHP?`);
  }
  if (!byScheme.has('file')) warn(`${caller}(): file:// wrapper is disabled in the server configuration`);
  return byScheme.get('file') ?? null;
}

/** Refuses what C would cut short. */
export function checkedPath(path: string, position = 1): string {
  if (path.includes('\0')) throw argumentValueError(position, 'must not contain any null bytes');
  return path;
}

/** A pooled resource for a stream that a wrapper has just opened. */
export function register(stream: Stream, wrapper: Wrapper, context: Context): Resource {
  const resource = openResource('stream', stream);
  if (stream instanceof TemporaryStream) stream.enclose('MEMORY');
  stream.resource = resource;
  stream.wrapperLabel = wrapper.label;
  if (stream instanceof UserStream && context !== null) stream.context = retain(context);
  return resource;
}

export interface OpenRequest {
  options?: number;
  context?: Context;
  /** Who the warning names, if that is not the running built-in. */
  caller?: string;
}

/** A pooled resource, or null after a warning. */
export function openStream(
  url: string,
  mode: string,
  { options = 0, context = null, caller }: OpenRequest = {},
): Resource | null {
  if (url === '') throw phpError('ValueError', 'Path must not be empty');
  if (/^php:\/\/filter\//i.test(url)) return openFiltered(url, mode, { options, context, caller });
  const name = caller ?? currentFunctionName();
  const target = (options & STREAM_USE_PATH && schemeOf(url) === null ? resolveInclude(url) : null) ?? url;
  const wrapper = wrapperFor(target, name);
  const stream = wrapper?.open(target, mode, options, context) ?? 'no suitable wrapper could be found';
  if (typeof stream === 'string') {
    warn(`${name}(${url}): ${request.profile.capitalizesMessages ? 'Failed' : 'failed'} to open stream: ${stream}`);
    return null;
  }
  stream.uri = target;
  return register(stream, wrapper!, context);
}

/** `php://filter/read=a|b/resource=URL` is the stream of that URL, with filters. */
function openFiltered(url: string, mode: string, how: OpenRequest): Resource | null {
  const [, lists, inner] = /^php:\/\/filter(.*?)\/resource=(.*)$/is.exec(url) ?? [];
  if (inner === undefined) throw phpError('Error', 'No URL resource specified');
  const resource = openStream(inner, mode, how);
  if (resource === null) return null;
  const stream = Object.assign(resource.state as Stream, { uri: url, wrapperLabel: phpWrapper.label });
  for (const [, direction, names] of lists.matchAll(/\/(read=|write=|)([^/]+)/gi)) {
    const directions =
      direction === '' ? 0 : lowerCase(direction) === 'read=' ? STREAM_FILTER_READ : STREAM_FILTER_WRITE;
    for (const name of names.split('|').filter(Boolean).map(urlDecode)) {
      if (attachFilter(stream, name, directions) === null) warnInFunction(`Unable to create filter (${name})`);
    }
  }
  return resource;
}

/** Opens a stream for the length of `use`. False if it cannot be opened. */
export function withStream<T>(url: string, mode: string, how: OpenRequest, use: (stream: Stream) => T): T | false {
  const resource = openStream(url, mode, how);
  if (resource === null) return false;
  const result = use(resource.state as Stream);
  closeStream(resource);
  return result;
}

export function seekOrWarn(stream: Stream, offset: number, whence: number): boolean {
  const moved = stream.seek(offset, whence);
  if (!moved) warnInFunction(`Failed to seek to position ${offset} in the stream`);
  return moved;
}
