// Warnings and fatal errors (zend_error and php_error_cb).
import { cancelAllDestructors } from '../../heap/destructors.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';
import { NO_JOURNAL } from '../coroutines/journal.ts';
import { currentPosition, type Position } from '../frames/stack.ts';
import { declareIni, iniBool, iniString } from '../ini.ts';
import { currentFunctionName } from '../natives/native-frame.ts';
import { echo } from '../output.ts';
import { request, requestState } from '../request.ts';
import { reword } from '../versions/wording/reword.ts';
import { backtrace } from './backtrace.ts';
import { phpError, throwIfPending } from './exceptions.ts';
import { callErrorHandler } from './handlers.ts';
import { traceToString } from './throwable.ts';
import { reportUncaught } from './uncaught.ts';

export const E_ERROR = 1;
export const E_WARNING = 2;
export const E_PARSE = 4;
export const E_NOTICE = 8;
export const E_CORE_ERROR = 16;
export const E_CORE_WARNING = 32;
export const E_COMPILE_ERROR = 64;
export const E_COMPILE_WARNING = 128;
export const E_USER_ERROR = 256;
export const E_USER_WARNING = 512;
export const E_USER_NOTICE = 1024;
export const E_STRICT = 2048;
export const E_RECOVERABLE_ERROR = 4096;
export const E_DEPRECATED = 8192;
export const E_USER_DEPRECATED = 16384;
export const E_ALL = 30719;
export const E_FATAL = E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR | E_RECOVERABLE_ERROR;
const UNHANDLEABLE = E_ERROR | E_PARSE | E_CORE_ERROR | E_CORE_WARNING | E_COMPILE_ERROR | E_COMPILE_WARNING;
const FROM_USER = E_USER_ERROR | E_USER_WARNING | E_USER_NOTICE | E_USER_DEPRECATED;
const LEVELS_BY_KIND: Partial<Record<string, number>> = {
  Warning: E_WARNING,
  Notice: E_NOTICE,
  Deprecated: E_DEPRECATED,
};
/** Endless recursion leaves millions of frames, which no one wants printed. */
const LONGEST_FATAL_TRACE = 100;

const LABELS: [number, string][] = [
  [E_PARSE, 'Parse error'],
  [E_RECOVERABLE_ERROR, 'Recoverable fatal error'],
  [E_FATAL, 'Fatal error'],
  [E_NOTICE | E_USER_NOTICE, 'Notice'],
  [E_DEPRECATED | E_USER_DEPRECATED, 'Deprecated'],
  [-1, 'Warning'],
];

declareIni({
  display_errors: '1',
  log_errors: '0',
  html_errors: '0',
  fatal_error_backtraces: '1',
  ignore_repeated_errors: '0',
  display_startup_errors: '1',
  docref_ext: '',
  docref_root: '',
  ignore_repeated_source: '0',
  error_prepend_string: null,
  error_append_string: null,
  error_reporting: {
    default: '-1',
    onChange(value): boolean {
      request.errorReporting = Number.parseInt(value, 10) | 0;
      return true;
    },
  },
});

export interface Diagnostic extends Position {
  level: number;
  message: string;
  trace?: string;
}

/** A fatal error, as a JavaScript exception. It abandons all frames and releases nothing (zend_bailout). */
export class Bailout extends Error {
  /** Null when what went wrong has been reported already. */
  readonly diagnostic: Diagnostic | null;

  constructor(diagnostic: Diagnostic | null) {
    super(diagnostic?.message);
    this.diagnostic = diagnostic;
    request.bailedOut = true;
    if (!survivesErrors()) request.roots.protected = true;
  }
}

class LastError {
  diagnostic: Diagnostic | null = null;
  /** Of the fatal error that ended the script. Owned. */
  trace: PhpArray | null = null;

  visit(visit: Visitor): void {
    visit(this.trace, 'internal', 'trace of the fatal error');
  }
}

/** `exit` in PHP 7.4, which abandons the frames as a fatal error does. */
export class ExitBailout extends Bailout {}

export const lastError = requestState(() => new LastError());

export function labelOf(level: number): string {
  return LABELS.find(([levels]) => levels & level)![1];
}

/** The standard library supplies this, since writing the log needs dates and streams. */
let writeToLog: (message: string) => void;

export function useForErrorLog(write: (message: string) => void): void {
  writeToLog = write;
}

function traceSuffix(trace: string | undefined): string {
  return trace === undefined ? '' : `\nStack trace:\n${trace}`;
}

/** Records and prints an error, with no handler and no bailout. */
export function display(diagnostic: Diagnostic): void {
  const { level, message, file, line, trace } = diagnostic;
  const last = lastError().diagnostic;
  const isSameSource = (last?.file === file && last.line === line) || iniBool('ignore_repeated_source');
  if (iniBool('ignore_repeated_errors') && last?.message === message && isSameSource) return;
  lastError().diagnostic = diagnostic;
  if (!(request.errorReporting & level)) return;
  const text = `${message} in ${file} on line ${line}${traceSuffix(trace)}\n`;
  const label = labelOf(level);
  if (iniBool('log_errors')) writeToLog(`PHP ${label}:  ${text.slice(0, -1)}`);
  if (iniString('display_errors') === 'stderr') request.host.writeError(`${label}: ${text}`);
  else if (iniBool('display_errors') || iniString('display_errors') === 'stdout') {
    echo(
      iniString('error_prepend_string') +
        (iniBool('html_errors') ? asHtml(diagnostic) : `\n${label}: ${text}`) +
        iniString('error_append_string'),
    );
  }
}

const HTML_ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Links a built-in's name to its page under `docref_root`, if that is set. */
function withManualLink(text: string): string {
  const root = iniString('docref_root');
  return root === ''
    ? text
    : text.replace(/^(?:(\w+)::)?_*(\w+)\(.*?\)(?=: )/, (call, owner = 'function', name) => {
        const page = `${owner}.${name}`.toLowerCase().replaceAll('_', '-') + iniString('docref_ext');
        return `${call} [<a href='${root}${page}'>${page}</a>]`;
      });
}

/** PHP escapes the messages of fatal errors and of built-ins, which start with the function's name. */
function asHtml({ level, message, file, line, trace }: Diagnostic): string {
  const isEscaped =
    level & (E_ERROR | E_PARSE) || (!(level & (FROM_USER | E_DEPRECATED)) && /^[\w:]+\(.*?\): /.test(message));
  const text = isEscaped ? withManualLink(message.replace(/[&<>"]/g, (character) => HTML_ESCAPES[character])) : message;
  const where = `in <b>${file}</b> on line <b>${line}</b>`;
  return `<br />\n<b>${labelOf(level)}</b>:  ${text} ${where}<br />${traceSuffix(trace)}\n`;
}

/** In a notebook, a cell reports its own fatal error, and the request goes on. */
export function survivesErrors(): boolean {
  return request.interactive && request.phase === 'running';
}

const delayedWarnings = requestState(() => ({ list: null as Diagnostic[] | null }));

/** An error handler hears of the warnings of compiling or linking only once that is done (zend_begin_record_errors). */
export function delayingWarnings<Result>(body: () => Result): Result {
  const delayed = delayedWarnings();
  if (delayed.list !== null || !request.profile.delaysCompileWarnings) return body();
  const list: Diagnostic[] = (delayed.list = []);
  try {
    return body();
  } finally {
    delayed.list = null;
    for (const { level, message, file, line } of list) report(level, message, { file, line });
  }
}

function bailOut(diagnostic: Diagnostic): Bailout {
  for (const warning of delayedWarnings().list?.splice(0) ?? []) display(warning);
  // If an exception is pending, PHP warns of that first, and then prints the fatal error without a trace.
  if (request.exception instanceof PhpObject) reportUncaught(E_WARNING);
  else if (request.profile.fatalErrorsHaveTraces && iniBool('fatal_error_backtraces')) {
    const options = { withArguments: !iniBool('zend.exception_ignore_args'), limit: LONGEST_FATAL_TRACE };
    scoped(() => {
      const trace = pooled(backtrace(options));
      diagnostic.trace = traceToString(trace);
      if (!survivesErrors()) lastError().trace = retain(trace);
    });
  }
  if (!survivesErrors()) {
    display(diagnostic);
    request.exitStatus = 255;
    cancelAllDestructors();
  }
  return new Bailout(diagnostic);
}

const warningMode = requestState<{ exceptionClass: string | null }>(() => ({ exceptionClass: null }));

/** Turns the first warning of `body` into an exception of this class (EH_THROW). */
export function throwingWarnings<T>(exceptionClass: string, body: () => T): T {
  const mode = warningMode();
  const outer = mode.exceptionClass;
  mode.exceptionClass = exceptionClass;
  try {
    const result = body();
    throwIfPending();
    return result;
  } finally {
    mode.exceptionClass = outer;
  }
}

/** PHP's messages show a quoted name only up to its first NUL byte. */
export function withNamesCut(message: string): string {
  return message.includes('\0') ? message.replace(/("[^"\0]*)\0[^"]*"/g, '$1"') : message;
}

/** Words a message as the request's version does; null if that version says nothing. A user's own text is kept. */
function diagnosticOf(level: number, message: string, { file, line }: Position): Diagnostic | null {
  const wording = level & FROM_USER ? { kind: '', message } : reword({ kind: '', message: withNamesCut(message) });
  return wording && { level: LEVELS_BY_KIND[wording.kind] ?? level, message: wording.message, file, line };
}

/** Throws only for a fatal level. An exception from the error handler is left pending. */
export function report(
  newestLevel: number,
  newestMessage: string,
  position: Position = currentPosition(),
  journal = NO_JOURNAL,
): void {
  const diagnostic = diagnosticOf(newestLevel, newestMessage, position);
  if (diagnostic === null) return;
  const { level, message } = diagnostic;
  const { exceptionClass } = warningMode();
  if (exceptionClass !== null && level & (E_WARNING | E_USER_WARNING)) {
    if (request.exception === null) phpError(exceptionClass, message);
    return;
  }
  if (!(level & UNHANDLEABLE) && callErrorHandler(diagnostic, journal)) return;
  if (level & E_FATAL) throw bailOut(diagnostic);
  display(diagnostic);
}

export function fatalError(message: string, position: Position = currentPosition()): Bailout {
  return bailOut(diagnosticOf(E_ERROR, message, position)!);
}

export function compileError(message: string, file: string | null, line: number): Bailout {
  return bailOut(diagnosticOf(E_COMPILE_ERROR, message, { file: file ?? 'Unknown', line })!);
}

export function compileWarning(level: number, message: string, file: string | null, line: number): void {
  const position = { file: file ?? 'Unknown', line };
  const { list } = delayedWarnings();
  if (list === null) report(level, message, position);
  else list.push({ level, message, ...position });
}

export function warn(message: string): void {
  report(E_WARNING, message);
}

export function notice(message: string): void {
  report(E_NOTICE, message);
}

export function deprecated(message: string): void {
  report(E_DEPRECATED, message);
}

function origin(): string {
  if (request.phase === 'startup') return 'PHP Startup';
  return request.phase === 'shutdown' && request.frame === request.rootFrame
    ? 'PHP Request Shutdown'
    : `${currentFunctionName()}()`;
}

export function warnInFunction(message: string): void {
  warn(`${origin()}: ${message}`);
}

/** For a built-in that fails with a warning: `return failWithWarning(…)`. */
export function failWithWarning(message: string): false {
  warnInFunction(message);
  return false;
}

export function noticeInFunction(message: string): void {
  notice(`${origin()}: ${message}`);
}

export function deprecatedInFunction(message: string): void {
  deprecated(`${origin()}: ${message}`);
}
