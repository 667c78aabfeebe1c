// Starting a request, and running a script in it from start to end.
import { allocateBaseline, newAllocator } from './runtime/memory-limit.ts';
import './stdlib/library.ts';
import { compiler } from './compiler/compiler.ts';
import { audit } from './heap/audit.ts';
import { cancelAllDestructors } from './heap/destructors.ts';
import { releaseTemporary } from './heap/release.ts';
import { guarded } from './runtime/errors/exceptions.ts';
import { callExceptionHandler, reportUncaught } from './runtime/errors/uncaught.ts';
import { resetStack, runNested } from './runtime/frames/driver.ts';
import type { Host } from './runtime/host.ts';
import type { IncludedFile } from './runtime/include-files.ts';
import { readCompanion, startScript } from './runtime/include.ts';
import { realPath } from './runtime/paths.ts';
import { activate, Request, request } from './runtime/request.ts';
import { releaseMainScript, shutDown, untilBailout } from './runtime/shutdown.ts';
import { declareSuperglobals } from './runtime/symbols/superglobals.ts';
import { type Profile, profileOf, type Version } from './runtime/versions/profiles.ts';
import { actOnStartupSettings, applyStartupSettings } from './stdlib/standard/system/startup.ts';
import { PhpObject } from './values/object.ts';
import type { Value } from './values/value.ts';

export interface RequestOptions {
  host: Host;
  /** The script's name, as it was given. */
  file: string;
  args?: string[];
  /** As `-d` gives them, in the syntax of php.ini. */
  ini?: [name: string, value: string][];
  version?: Version;
  /** In place of the version's. */
  profile?: Profile;
  /** For a notebook. */
  interactive?: boolean;
}

/** The new request becomes the current one. Throws a RefusedSetting. */
export function startRequest({
  host,
  file,
  args = [],
  ini = [],
  version = '8.5',
  profile = profileOf(version),
  interactive = false,
}: RequestOptions): Request {
  activate(new Request(host, profile, compiler, newAllocator(profile)));
  allocateBaseline();
  request.interactive = interactive;
  resetStack();
  request.phase = 'startup';
  applyStartupSettings(ini);
  declareSuperglobals(file, args);
  untilBailout(actOnStartupSettings);
  request.phase = 'running';
  return request;
}

export interface ScriptOptions extends RequestOptions {
  source: string;
  audit?: boolean;
  /** Called once the script has run, while all that it left is still there. */
  beforeShutdown?: () => void;
  /** Is lent the value of the last statement, if that is an expression. */
  onResult?: (value: Value) => void;
}

/** Returns whether it ended well enough for a next one to run: with no `exit` and no unhandled exception. */
function runFile({ source, path }: IncludedFile, onResult?: ScriptOptions['onResult']): boolean {
  request.includedFiles.add(path);
  guarded(() => releaseTemporary(runNested(() => startScript(source, path, null, onResult))));
  request.phase = 'reporting';
  const isHandled = callExceptionHandler(true) && !(request.exception instanceof PhpObject);
  if (!isHandled && request.exception instanceof PhpObject && !request.profile.destructsAfterUncaughtException) {
    cancelAllDestructors();
  }
  request.phase = 'running';
  const hasEndedWell = request.exception === null;
  reportUncaught();
  releaseMainScript();
  return hasEndedWell;
}

/** php_execute_script */
function runMain({ source, onResult }: Omit<ScriptOptions, 'host'>, path: string): void {
  request.includedFiles.add(path);
  const before = readCompanion('auto_prepend_file');
  if ((before !== null && !runFile(before)) || !runFile({ source, path }, onResult)) return;
  const after = readCompanion('auto_append_file');
  if (after !== null) runFile(after);
}

export function runScript(options: ScriptOptions): ReturnType<typeof finishScript> {
  startRequest(options);
  return finishScript(options);
}

/** Runs the script, and shuts down, in a request that has just started. */
export function finishScript(options: Omit<ScriptOptions, 'host'>): { status: number; auditProblems: string[] } {
  const { file } = options;
  const check = (): string[] => (options.audit ? audit() : []);
  untilBailout(() => runMain(options, realPath(file) ?? file));
  const problems = check();
  options.beforeShutdown?.();
  shutDown();
  return { status: request.exitStatus & 255, auditProblems: problems.length > 0 ? problems : check() };
}
