// Where libxml2's errors go: into the list that libxml_get_errors() gives, or out as PHP warnings.
import { noticeInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { request, requestState } from '../../runtime/request.ts';
import { paceGrowth } from '../../values/pacing.ts';

export const WARNING = 1;
export const ERROR = 2;
export const FATAL = 3;
const INTERNAL_ERROR = 1;

export interface XmlError {
  level: number;
  code: number;
  column: number;
  /** It ends with a newline, if libxml2 made it. */
  message: string;
  file: string;
  line: number;
}

export const errorState = requestState(() => ({
  /** Null unless libxml_use_internal_errors() is on. */
  collected: null as XmlError[] | null,
  last: null as XmlError | null,
}));

export function xmlError(level: number, code: number, message: string): XmlError {
  return { level, code, column: 0, message, file: '', line: 0 };
}

/** Collects the error, or else calls `show`. */
function dispatch(error: XmlError, show: () => void): void {
  const state = errorState();
  state.last = error;
  if (state.collected !== null) paceGrowth(state.collected.push(error));
  else if (request.exception === null) show();
}

/** For an error that never becomes a warning. */
export function noteError(error: XmlError): void {
  dispatch(error, () => {});
}

function withoutNewline(message: string): string {
  return message.endsWith('\n') ? message.slice(0, -1) : message;
}

/** As warnings, it is one for each of `lines`. */
export function reportError(error: XmlError, lines = [error.message]): void {
  dispatch(error, () => lines.forEach((line) => warnInFunction(withoutNewline(line))));
}

/** As DOMDocument reports what its parser finds (php_libxml_ctx_error). */
export function reportWithPosition(error: XmlError, file: string | null, line: number): void {
  // PHP waits for the end of the line, which a few of libxml2's messages lack.
  if (!error.message.endsWith('\n')) return noteError(error);
  const show = error.level === WARNING ? noticeInFunction : warnInFunction;
  dispatch(error, () => show(`${withoutNewline(error.message)} in ${file ?? 'Entity'}, line: ${line}`));
}

/** For a complaint of PHP's own (php_libxml_issue_error). */
export function reportOwnError(message: string): void {
  const { collected } = errorState();
  if (collected !== null) collected.push(xmlError(ERROR, INTERNAL_ERROR, message));
  else warnInFunction(withoutNewline(message));
}
