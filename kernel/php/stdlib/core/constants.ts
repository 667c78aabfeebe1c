import { E_STRICT } from '../../runtime/errors/diagnostics.ts';
import { request } from '../../runtime/request.ts';
import type { Version } from '../../runtime/versions/profiles.ts';
import { INT_MAX, INT_MIN } from '../../values/numbers.ts';
import { builtinConstants, deprecatedConstant } from '../declare.ts';

/** The release of each version that dtor's behaviour was checked against. */
const RELEASES: Record<Version, [number, number, number]> = {
  '7.4': [7, 4, 27],
  '8.0': [8, 0, 14],
  '8.1': [8, 1, 13],
  '8.2': [8, 2, 37],
  '8.3': [8, 3, 33],
  '8.4': [8, 4, 25],
  '8.5': [8, 5, 9],
};

function versionParts(): [number, number, number] {
  return RELEASES[request.profile.version];
}

export function phpVersion(): string {
  return versionParts().join('.');
}

builtinConstants({
  E_ERROR: 1,
  E_WARNING: 2,
  E_PARSE: 4,
  E_NOTICE: 8,
  E_CORE_ERROR: 16,
  E_CORE_WARNING: 32,
  E_COMPILE_ERROR: 64,
  E_COMPILE_WARNING: 128,
  E_USER_ERROR: 256,
  E_USER_WARNING: 512,
  E_USER_NOTICE: 1024,
  E_RECOVERABLE_ERROR: 4096,
  E_DEPRECATED: 8192,
  E_USER_DEPRECATED: 16384,
  E_ALL: () => (request.profile.dropsStrictLevel ? 30719 : 32767),
  DEBUG_BACKTRACE_PROVIDE_OBJECT: 1,
  DEBUG_BACKTRACE_IGNORE_ARGS: 2,
  ZEND_THREAD_SAFE: false,
  ZEND_DEBUG_BUILD: false,
  TRUE: true,
  FALSE: false,
  NULL: null,
  PHP_VERSION: phpVersion,
  PHP_MAJOR_VERSION: () => versionParts()[0],
  PHP_MINOR_VERSION: () => versionParts()[1],
  PHP_RELEASE_VERSION: () => versionParts()[2],
  PHP_EXTRA_VERSION: '',
  PHP_VERSION_ID: () => versionParts().reduce((id, part) => id * 100 + part),
  PHP_ZTS: false,
  PHP_DEBUG: false,
  PHP_OS: () => request.host.system.name,
  PHP_OS_FAMILY: () => request.host.system.family,
  DEFAULT_INCLUDE_PATH: '.:',
  PHP_SHLIB_SUFFIX: 'so',
  PHP_EOL: '\n',
  PHP_MAXPATHLEN: 4096,
  PHP_INT_MAX: INT_MAX,
  PHP_INT_MIN: INT_MIN,
  PHP_INT_SIZE: 8,
  PHP_FD_SETSIZE: 1024,
  PHP_FLOAT_DIG: 15,
  PHP_FLOAT_EPSILON: Number.EPSILON,
  PHP_FLOAT_MAX: Number.MAX_VALUE,
  PHP_FLOAT_MIN: 2.2250738585072014e-308,
  UPLOAD_ERR_OK: 0,
  UPLOAD_ERR_INI_SIZE: 1,
  UPLOAD_ERR_FORM_SIZE: 2,
  UPLOAD_ERR_PARTIAL: 3,
  UPLOAD_ERR_NO_FILE: 4,
  UPLOAD_ERR_NO_TMP_DIR: 6,
  UPLOAD_ERR_CANT_WRITE: 7,
  UPLOAD_ERR_EXTENSION: 8,
  PHP_SAPI: 'cli',
  // As in an embedded PHP: there is no executable to name.
  PHP_BINARY: '',
});

deprecatedConstant('E_STRICT', E_STRICT, "#[Deprecated(since: '8.4', message: 'the error level was removed')]");
