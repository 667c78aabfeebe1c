// Response headers as the command line has them: checked and remembered, never printed or listed.
import { newArray } from '../../../heap/elements.ts';
import { releaseCallable, retainCallable } from '../../../runtime/calls/callable.ts';
import { warn, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { argumentCount, currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { output } from '../../../runtime/output.ts';
import { requestState } from '../../../runtime/request.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import { PhpArray } from '../../../values/array.ts';
import { lowerCase } from '../../../values/bytes.ts';
import type { Int } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';

const COOKIE_OPTIONS = ['expires', 'path', 'domain', 'secure', 'httponly', 'samesite', 'partitioned'];
const COOKIE_SEPARATOR = /[,; \t\r\n\v\f]/;
const SEPARATOR_NAMES = '",", ";", " ", "\\t", "\\r", "\\n", "\\013", or "\\014"';

const response = requestState(() => ({ code: 0, hasStatusLine: false }));

function sentSuffix(): string | null {
  const { startedAt } = output();
  return startedAt && `(output started at ${startedAt.file}:${startedAt.line})`;
}

function canModify(): boolean {
  const suffix = sentSuffix();
  if (suffix !== null) warn(`Cannot modify header information - headers already sent by ${suffix}`);
  return suffix === null;
}

function setCode(code: number, hasStatusLine = false): void {
  Object.assign(response(), { code, hasStatusLine });
}

function impliedCode(header: string): number {
  const { code } = response();
  if (/^location:/i.test(header) && (code < 300 || code > 399) && code !== 201) return 302;
  return /^www-authenticate:/i.test(header) ? 401 : 0;
}

builtin('header(string $header, bool $replace = true, int $response_code = 0): void', (text, _replace, chosenCode) => {
  if (!canModify()) return;
  const header = text.replace(/(?<![ \t-\r])[ \t-\r]+$/, '');
  if (/[\r\n]/.test(header)) return warn('Header may not contain more than a single header, new line detected');
  if (header.includes('\0')) return warn('Header may not contain NUL bytes');
  if (/^HTTP\//i.test(header)) return setCode(chosenCode || Number(/ (\d+)/.exec(header)?.[1] ?? 200), true);
  const code = chosenCode || impliedCode(header);
  if (code !== 0) setCode(code);
});

builtin('header_remove(?string $name = null): void', (name) => {
  if (canModify() && name?.includes(':')) warn('Header to delete may not contain colon.');
});

builtin('headers_list(): array', () => newArray());

builtin('headers_sent(&$filename = null, &$line = null): bool', (filename, line) => {
  const { startedAt } = output();
  if (line) assignToRef(line, startedAt?.line ?? 0);
  if (filename) assignToRef(filename, startedAt?.file ?? '');
  return startedAt !== null;
});

builtin('header_register_callback(callable $callback): bool', (callback) => {
  const state = output();
  const previous = state.headerCallback;
  if (state.startedAt !== null) return true;
  retainCallable(callback);
  state.headerCallback = callback;
  if (previous !== null) releaseCallable(previous);
  return true;
});

builtin('http_response_code(int $response_code = 0): int|bool', (code) => {
  const state = response();
  const previous = state.code;
  if (code === 0) return previous || false;
  const suffix = sentSuffix();
  if (suffix !== null) {
    warnInFunction(`Cannot set response code - headers already sent ${suffix}`);
    return false;
  }
  if (state.hasStatusLine) warnInFunction("Calling http_response_code() after header('HTTP/...') has no effect");
  state.code = code;
  return previous || true;
});

function cookieOptions(options: PhpArray): Map<string, string> {
  const caller = `${currentFunctionName()}(): `;
  if (argumentCount() > 3) {
    throw phpError(
      'ArgumentCountError',
      `${caller}Expects exactly 3 arguments when argument #3 ($expires_or_options) is an array`,
    );
  }
  return new Map(
    [...options.entries()].map(([key, value]) => {
      if (typeof key !== 'string') throw phpError('ValueError', `${caller}option array cannot have numeric keys`);
      if (!COOKIE_OPTIONS.includes(lowerCase(key))) throw phpError('ValueError', `${caller}option "${key}" is invalid`);
      return [lowerCase(key), toStr(value)];
    }),
  );
}

function setCookie(name: string, rawValue: string, expiry: PhpArray | Int, path: string, domain: string): boolean {
  const options =
    expiry instanceof PhpArray
      ? cookieOptions(expiry)
      : new Map([
          ['path', path],
          ['domain', domain],
        ]);
  if (name === '') throw argumentValueError(1, 'must not be empty');
  if (name.includes('=') || COOKIE_SEPARATOR.test(name)) {
    throw argumentValueError(1, `cannot contain "=", ${SEPARATOR_NAMES}`);
  }
  if (COOKIE_SEPARATOR.test(rawValue)) throw argumentValueError(2, `cannot contain ${SEPARATOR_NAMES}`);
  for (const option of ['path', 'domain']) {
    if (!COOKIE_SEPARATOR.test(options.get(option) ?? '')) continue;
    throw phpError('ValueError', `${currentFunctionName()}(): "${option}" option cannot contain ${SEPARATOR_NAMES}`);
  }
  return canModify();
}

const COOKIE_PARAMETERS =
  'string $name, string $value = "", array|int $expires_or_options = 0, string $path = "", string $domain = "", bool $secure = false, bool $httponly = false';

builtin(`setcookie(${COOKIE_PARAMETERS}): bool`, (name, _value, expiry, path, domain) =>
  setCookie(name, '', expiry, path, domain),
);
builtin(`setrawcookie(${COOKIE_PARAMETERS}): bool`, setCookie);
