// Every file that XML reads or writes goes through PHP's streams, and so through the host.
import { recordOf } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import { type Callable, visitCallable } from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { absolutePath, realPath, workingFolder } from '../../runtime/paths.ts';
import { requestState } from '../../runtime/request.ts';
import type { Visitor } from '../../values/children.ts';
import { Resource } from '../../values/resource.ts';
import { contextOrDefault } from '../standard/streams/contexts.ts';
import { openStream, schemeOf, withStream, wrapperFor } from '../standard/streams/opening.ts';
import { closeStream, Stream } from '../standard/streams/stream.ts';
import { STAT_QUIET } from '../standard/streams/wrapper.ts';
import { urlDecode } from '../standard/strings/url.ts';
import { reportError, reportOwnError, WARNING, xmlError } from './errors.ts';

const NO_SUCH_FILE = 1524;

class LoaderState {
  context: Resource | null = null;
  entityLoader: Callable | null = null;
  isDisabled = false;

  visit(visit: Visitor): void {
    visit(this.context, 'internal', 'libxml stream context');
    if (this.entityLoader !== null) visitCallable(this.entityLoader, visit, 'external entity loader');
  }
}

export const loaderState = requestState(() => new LoaderState());

/** What an entity loader is told, besides the URL. */
export interface EntityOrigin {
  publicId: string | null;
  directory: string | null;
  intSubName: string | null;
  extSubURI: string | null;
  extSubSystem: string | null;
}

const NO_ORIGIN: EntityOrigin = {
  publicId: null,
  directory: null,
  intSubName: null,
  extSubURI: null,
  extSubSystem: null,
};

/** A local path is taken as a URI. Null after a warning. */
function pathOf(uri: string): string | null {
  if (uri.includes('%00')) {
    warnInFunction('URI must not contain percent-encoded NUL bytes');
    return null;
  }
  const isLocalUri = (schemeOf(uri) ?? 'file') === 'file' && !/[^!-~]|%(?![\da-f]{2})/i.test(uri);
  return isLocalUri ? urlDecode(uri.replaceAll('+', '%2B')).replace(/^file:\/\/localhost\//, 'file:///') : uri;
}

function readStream(uri: string): string | null {
  const path = uri === '' || loaderState().isDisabled ? null : pathOf(uri);
  if (path === null) return null;
  const context = contextOrDefault(loaderState().context);
  const wrapper = wrapperFor(path);
  if (wrapper?.status !== undefined && !wrapper.status(path, STAT_QUIET)) return null;
  const bytes = withStream(path, 'rb', { context }, (stream) => stream.readToEnd());
  return bytes === false ? null : bytes;
}

function askEntityLoader(loader: Callable, uri: string, { publicId, ...context }: EntityOrigin): string | null {
  const answer = call(loader, publicId, uri, recordOf(context));
  if (answer instanceof Resource && answer.state instanceof Stream) return answer.state.readToEnd();
  if (answer !== null && !(answer instanceof Resource)) return readStream(toStr(answer));
  reportOwnError(
    publicId === null
      ? 'Failed to load external entity because the resolver function returned null\n'
      : `Failed to load external entity "${publicId}"\n`,
  );
  return null;
}

/** Null if it cannot be read. */
export function readResource(uri: string, origin = NO_ORIGIN): string | null {
  const { entityLoader } = loaderState();
  return scoped(() => (entityLoader === null ? readStream(uri) : askEntityLoader(entityLoader, uri, origin)));
}

/** Like `readResource`, but it reports a failure. */
export function readDocumentFile(uri: string): string | null {
  const bytes = readResource(uri);
  if (bytes === null && loaderState().entityLoader === null) {
    const message = `failed to load "${uri}": No such file or directory\n`;
    reportError(xmlError(WARNING, NO_SUCH_FILE, message), [`I/O warning : ${message}`]);
  }
  return bytes;
}

/** A pooled stream, or null after a warning. */
export function openOutput(uri: string): Resource | null {
  const path = pathOf(uri);
  if (path === null) return null;
  const how = { context: contextOrDefault(loaderState().context) };
  // PHP tries a URL unescaped, and then as it is.
  return openStream(path, 'wb', how) ?? (schemeOf(uri) === null ? null : openStream(uri, 'wb', how));
}

export function writeFile(uri: string, bytes: string): number | false {
  const resource = openOutput(uri);
  if (resource === null) return false;
  const written = (resource.state as Stream).write(bytes);
  closeStream(resource);
  return written ?? false;
}

/** DOM makes a local path absolute before it opens it. */
export function resolvedPath(source: string): string {
  const path = source.replace(/^file:\/\/(?:localhost)?(?=\/)/i, '');
  return schemeOf(path) === null ? (realPath(path) ?? absolutePath(path)) : path;
}

/** The URL of a document that DOM loads from a string. */
export function workingFolderUrl(): string {
  return workingFolder().path.replace(/\/?$/, '/');
}
