// Running a file or a string: the main script, `include` and `eval`.
import type { IncludeType, Program } from '../syntax/ast.ts';
import { parse, type ParseOptions } from '../syntax/parse.ts';
import { PhpSyntaxError } from '../syntax/syntax-error.ts';
import type { Value } from '../values/value.ts';
import { PhpFunction, type Signature } from './calls/function.ts';
import { isCellFile } from './cell-files.ts';
import {
  compileWarning,
  delayingWarnings,
  E_COMPILE_WARNING,
  E_DEPRECATED,
  fatalError,
  warn,
} from './errors/diagnostics.ts';
import { createThrowable, phpError, raise, throwIfPending } from './errors/exceptions.ts';
import { setThrowableField } from './errors/throwable.ts';
import type { Outcome } from './frames/frame.ts';
import { callerFrame, currentPosition } from './frames/stack.ts';
import { type IncludedFile, readInclude, resolveInclude } from './include-files.ts';
import { declareIni, INI_PERDIR, INI_SYSTEM, iniBool, iniString } from './ini.ts';
import { toStr } from './operators/conversions.ts';
import { folderOf } from './paths.ts';
import { request } from './request.ts';
import { upToNul } from './symbols/names.ts';

declareIni({
  short_open_tag: { default: '1', access: INI_SYSTEM | INI_PERDIR },
  auto_prepend_file: { default: null, access: INI_SYSTEM | INI_PERDIR },
  auto_append_file: { default: null, access: INI_SYSTEM | INI_PERDIR },
});

/** Throws a PhpSyntaxError. */
export function readProgram(source: string, file: string, options: ParseOptions): Program {
  const program = parse(source, {
    grammar: request.profile.grammar,
    shortOpenTag: iniBool('short_open_tag'),
    ...options,
  });
  for (const { level, message, line } of program.notices) {
    compileWarning(level === 'warning' ? E_COMPILE_WARNING : E_DEPRECATED, message, file, line);
  }
  return program;
}

/** A syntax error becomes a pending ParseError. */
function parseSource(source: string, file: string, options: ParseOptions): Program {
  try {
    return readProgram(source, file, options);
  } catch (error) {
    if (!(error instanceof PhpSyntaxError)) throw error;
    throw raiseAt(error.fatal ? 'CompileError' : 'ParseError', error.message, file, error.line);
  }
}

export function raiseAt(className: string, message: string, file: string, line: number): Error {
  const exception = createThrowable(className, message);
  setThrowableField(exception, 'file', file);
  setThrowableField(exception, 'line', line);
  return raise(exception);
}

/** Compiles it, and starts it as a call from the current frame. */
export function startScript(
  source: string,
  file: string,
  includedBy: IncludeType | null,
  onResult?: (value: Value) => void,
): Outcome {
  const caller = callerFrame();
  const directory = isCellFile(file) ? request.host.workingFolder : folderOf(file);
  const isEval = includedBy === 'eval';
  const compile = (): Signature => {
    const program = parseSource(source, file, { startInCode: isEval, skipShebang: !isEval });
    return request.compiler.compileScript(program, { source: { file, text: source }, directory, includedBy, onResult });
  };
  const signature = isEval ? compile() : delayingWarnings(compile);
  throwIfPending();
  return new PhpFunction(signature, caller?.fn.scope ?? null).enter(caller?.self ?? null, null, 0);
}

/** The file that runs before or after the main script, if the setting names one. A fatal error if it cannot be read. */
export function readCompanion(setting: 'auto_prepend_file' | 'auto_append_file'): IncludedFile | null {
  const path = iniString(setting);
  if (path === '') return null;
  const isMissing = !path.includes(':') && resolveInclude(path) === null;
  const file = isMissing ? null : readInclude(path, 'require');
  if (file !== null) return file;
  if (isMissing) {
    warn(
      `Unknown: ${request.profile.capitalizesMessages ? 'Failed' : 'failed'} to open stream: No such file or directory`,
    );
  }
  throw fatalError(`Failed opening required '${path}' (include_path='${iniString('include_path')}')`);
}

export function startInclude(operand: Value, type: IncludeType): Outcome {
  const text = toStr(operand);
  throwIfPending();
  if (type === 'eval') {
    const { file, line } = currentPosition();
    return startScript(text, `${file}(${line}) : eval()'d code`, type);
  }
  if (text === '') throw phpError('ValueError', 'Path must not be empty');
  const once = type.endsWith('_once');
  if (once && request.includedFiles.has(resolveInclude(text) ?? '')) return true;
  const file = readInclude(text, type);
  throwIfPending();
  if (file === null) {
    const [path, includePath] = [upToNul(text), `(include_path='${iniString('include_path')}')`];
    if (type.startsWith('require')) throw phpError('Error', `Failed opening required '${path}' ${includePath}`);
    warn(`${type}(): Failed opening '${path}' for inclusion ${includePath}`);
    return false;
  }
  if (once && request.includedFiles.has(file.path)) return true;
  request.includedFiles.add(file.path);
  return startScript(file.source, file.path, type);
}
