// The end of a request (php_request_shutdown).
import { cancelAllDestructors, destructInPlace } from '../heap/destructors.ts';
import type { ShutdownPhase } from '../heap/observer.ts';
import { atOwnLimit } from '../heap/own-limits.ts';
import { drainPool, owned } from '../heap/pool.ts';
import { release, releaseAll } from '../heap/release.ts';
import { closeResource } from '../heap/resources.ts';
import type { Visitor } from '../values/children.ts';
import { PhpObject } from '../values/object.ts';
import { isInt, type Value } from '../values/value.ts';
import { type Callable, releaseCallable, visitCallable } from './calls/callable.ts';
import { call } from './calls/calls.ts';
import { releaseLiterals } from './calls/literals.ts';
import { Bailout, ExitBailout, fatalError } from './errors/diagnostics.ts';
import { guarded, raise, throwIfPending, Unwind } from './errors/exceptions.ts';
import { bailOutIfUncaught } from './errors/uncaught.ts';
import { resetStack } from './frames/driver.ts';
import { tooLargeForDtor } from './memory-limit.ts';
import { toStr } from './operators/conversions.ts';
import { echo } from './output.ts';
import { request, requestState } from './request.ts';
import { autoloaders } from './symbols/lookup.ts';
import { releaseStatics } from './symbols/static-variables.ts';

class ShutdownFunctions {
  /** All owned, until after the session is written. */
  readonly list: { callable: Callable; args: Value[] }[] = [];

  visit(visit: Visitor): void {
    for (const { callable, args } of this.list) {
      visitCallable(callable, visit, 'shutdown function');
      for (const argument of args) visit(argument, 'internal', 'shutdown function argument');
    }
  }
}

export const shutdownFunctions = requestState(() => new ShutdownFunctions());

const actions = new Map<ShutdownPhase, (() => void)[]>();

/** For an extension, as it loads. */
export function onShutdown(phase: ShutdownPhase, action: () => void): void {
  actions.set(phase, [...(actions.get(phase) ?? []), action]);
}

/** JavaScript's own limits end a script as PHP's would. */
function asBailout(error: unknown): Bailout {
  if (error instanceof Bailout) return error;
  if (!(error instanceof RangeError)) throw error;
  request.host.stoppedByLimit?.();
  if (/call stack/i.test(error.message)) {
    return fatalError(atOwnLimit('Maximum call stack size reached. Infinite recursion?'));
  }
  if (!/invalid (?:string|array) length|maximum size|allocation failed/i.test(error.message)) throw error;
  return tooLargeForDtor() as Bailout;
}

/** Throw the result to end the script, as `exit` does. */
export function exitScript(): Error {
  if (request.profile.exitUnwinds) return raise(new Unwind('exit', request.objects.reserve()));
  request.roots.protected = true;
  return new ExitBailout(null);
}

export function exitWith(status: Value): never {
  if (isInt(status)) request.exitStatus = Number(BigInt.asIntN(32, BigInt(status)));
  else echo(toStr(status));
  throwIfPending();
  throw exitScript();
}

/** Runs something from the bottom of the stack, and returns the fatal error that cut it short, if any (zend_try). */
export function untilBailout(body: () => void): Bailout | null {
  const wasBroken = request.bailedOut;
  try {
    guarded(body);
    drainPool(request.rootFrame);
    bailOutIfUncaught();
    return null;
  } catch (error) {
    const { phase } = request;
    const bailout = asBailout(error);
    if (phase === 'reporting') request.phase = 'shutdown';
    resetStack();
    request.bailedOut ||= wasBroken;
    return bailout;
  }
}

function callShutdownFunctions(): void {
  // The list may grow meanwhile.
  for (const { callable, args } of shutdownFunctions().list) {
    const { closure, self, fn } = callable;
    if (closure === null && self instanceof PhpObject) request.observer?.shutdownFunctionStarts?.(self, fn.name);
    else request.observer?.shutdownFunctionStarts?.(closure ?? fn.displayName);
    guarded(() => release(owned(() => call(callable, ...args))));
    bailOutIfUncaught();
  }
}

/**
 * Walks the globals backwards, and releases each object that only that variable holds. It starts over for as long as a
 * walk changes the number of globals.
 */
function releaseSoleGlobals(): void {
  const { globals } = request;
  for (let pass = 1, before = -1; before !== globals.entries().length; pass++) {
    const entries = globals.entries();
    before = entries.length;
    for (const [name, variable] of entries.toReversed()) {
      const isSole = variable.value instanceof PhpObject && variable.value.rc === 1;
      request.observer?.globalVisited?.(name, pass, isSole);
      if (isSole) release(globals.take(name));
    }
  }
}

function destructRemainingObjects(): void {
  const { objects } = request;
  objects.reusesHandles = false;
  for (let handle = 1; handle < objects.byHandle.length; handle++) {
    const object = objects.byHandle[handle];
    if (object !== null) destructInPlace(object);
  }
}

function releaseCallbacks(): void {
  autoloaders().list.splice(0).forEach(releaseCallable);
  for (const { callable, args } of shutdownFunctions().list.splice(0)) {
    releaseCallable(callable);
    releaseAll(args);
  }
}

function closeResources(): void {
  for (const resource of [...request.resources.values()].toReversed()) closeResource(resource);
}

/** Returns whether it ran to its end. */
function runPhase(phase: ShutdownPhase, body?: () => void): boolean {
  // When a signal kills the process, the system still closes its connections.
  const mayRun = (): boolean => request.killedBy === null || phase === 'connections';
  if (!mayRun()) return false;
  request.observer?.shutdownPhase?.(phase);
  const steps = [...(actions.get(phase) ?? []), ...(body === undefined ? [] : [body])];
  return steps.map((step) => mayRun() && untilBailout(step) === null).every(Boolean);
}

/** Lets go of what the code of the main script holds. In a notebook, that is the code of all cells. */
export function releaseMainScript(): void {
  const scripts = request.functionsWithStatics.filter(({ name }) => name === '');
  for (const script of scripts) releaseStatics(script);
  request.mainLiterals.splice(0).forEach(releaseLiterals);
}

export function shutDown(): void {
  const { exitStatus } = request;
  request.phase = 'shutdown';
  request.globals.detachMentioned();
  if (request.killedBy === null) untilBailout(releaseMainScript);
  runPhase('shutdownFunctions', callShutdownFunctions);
  if (!runPhase('globals', releaseSoleGlobals) || !runPhase('remainingObjects', destructRemainingObjects)) {
    cancelAllDestructors();
  }
  runPhase('outputBuffers');
  runPhase('session', releaseCallbacks);
  runPhase('streams', closeResources);
  runPhase('connections');
  const keepsStatus = request.killedBy === null && !request.profile.shutdownOverridesExitStatus;
  if (exitStatus !== 0 && keepsStatus) request.exitStatus = exitStatus;
  request.phase = 'ended';
}
