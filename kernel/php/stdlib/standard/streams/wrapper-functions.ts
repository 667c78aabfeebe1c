// Registering wrappers.
import { listOf } from '../../../heap/elements.ts';
import { failWithWarning, noticeInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { findClass } from '../../../runtime/symbols/lookup.ts';
import { Resource } from '../../../values/resource.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { BUILTIN_WRAPPERS, wrapperFor, wrappers } from './opening.ts';
import { streamOf } from './stream.ts';
import { UserWrapper } from './user-wrapper.ts';
import {
  META_ACCESS,
  META_GROUP,
  META_GROUP_NAME,
  META_OWNER,
  META_OWNER_NAME,
  META_TOUCH,
  STAT_LINK,
  STAT_QUIET,
  STREAM_REPORT_ERRORS,
  STREAM_USE_PATH,
} from './wrapper.ts';

const STREAM_IS_URL = 1;

builtinConstants({
  STREAM_USE_PATH,
  STREAM_IGNORE_URL: 2,
  STREAM_REPORT_ERRORS,
  STREAM_MUST_SEEK: 16,
  STREAM_URL_STAT_LINK: STAT_LINK,
  STREAM_URL_STAT_QUIET: STAT_QUIET,
  STREAM_MKDIR_RECURSIVE: 1,
  STREAM_IS_URL,
  STREAM_CAST_AS_STREAM: 0,
  STREAM_CAST_FOR_SELECT: 3,
  STREAM_META_TOUCH: META_TOUCH,
  STREAM_META_OWNER_NAME: META_OWNER_NAME,
  STREAM_META_OWNER: META_OWNER,
  STREAM_META_GROUP_NAME: META_GROUP_NAME,
  STREAM_META_GROUP: META_GROUP,
  STREAM_META_ACCESS: META_ACCESS,
});

builtin(
  'stream_wrapper_register(string $protocol, string $class, int $flags = 0): bool',
  (scheme, className, flags) => {
    const cls = findClass(className);
    if (!cls) throw argumentTypeError(2, `must be a valid class name, ${className} given`);
    // PHP keeps each registration in a resource.
    request.nextResourceId++;
    const { byScheme } = wrappers();
    if (byScheme.has(scheme)) return failWithWarning(`Protocol ${scheme}:// is already defined.`);
    if (/[^a-z0-9+.-]/i.test(scheme)) {
      return failWithWarning(
        `Invalid protocol scheme specified. Unable to register wrapper class ${cls.displayName} to ${scheme}://`,
      );
    }
    byScheme.set(scheme, new UserWrapper(cls, (flags & STREAM_IS_URL) !== 0));
    return true;
  },
  { aliases: ['stream_register_wrapper'] },
);

builtin(
  'stream_wrapper_unregister(string $protocol): bool',
  (scheme) => wrappers().byScheme.delete(scheme) || failWithWarning(`Unable to unregister protocol ${scheme}://`),
);

builtin('stream_wrapper_restore(string $protocol): bool', (scheme) => {
  const original = BUILTIN_WRAPPERS.get(scheme);
  if (original === undefined) return failWithWarning(`${scheme}:// never existed, nothing to restore`);
  if (wrappers().byScheme.get(scheme) === original) {
    noticeInFunction(`${scheme}:// was never changed, nothing to restore`);
  }
  wrappers().byScheme.set(scheme, original);
  return true;
});

builtin('stream_get_wrappers(): array', () => listOf(wrappers().byScheme.keys()));

builtin('stream_is_local($stream): bool', (stream) => {
  const url = stream instanceof Resource ? (streamOf(stream).uri ?? '') : toStr(stream);
  return !/^(?:https?|ftps?):\/\//i.test(url) && wrapperFor(url)?.isUrl === false;
});
