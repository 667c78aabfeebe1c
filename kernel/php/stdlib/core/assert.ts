// assert(). The compiler supplies the description, and leaves the call out when zend.assertions says so.
import { cancelAllDestructors } from '../../heap/destructors.ts';
import { replaced } from '../../heap/elements.ts';
import { callableName, resolveCallable } from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { deprecated, display, E_ERROR, E_WARNING, warn, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { guarded, phpError, takeException, throwObject } from '../../runtime/errors/exceptions.ts';
import { describeUncaught } from '../../runtime/errors/uncaught.ts';
import { currentPosition } from '../../runtime/frames/stack.ts';
import { declareIni, iniBool, iniInt, type IniSetting, isStartingUp, parseIniBool } from '../../runtime/ini.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { toBool, toStr } from '../../runtime/operators/conversions.ts';
import { request, requestState } from '../../runtime/request.ts';
import { exitScript } from '../../runtime/shutdown.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { builtin, deprecatedConstant } from '../declare.ts';

/** In the order of their constants, from 1. */
const OPTIONS = ['active', 'callback', 'bail', 'warning', 'exception'];

const state = requestState(() => ({
  callback: null as Value,
  visit(visit: Visitor): void {
    visit(this.callback, 'internal', 'assert callback');
  },
}));

function deprecateSetting(name: string): void {
  if (!request.profile.deprecatesAssertOptions) return;
  deprecated(`${isStartingUp() ? 'PHP Startup' : `${currentFunctionName()}()`}: ${name} INI setting is deprecated`);
}

function deprecatedSwitch(name: string, isOn: boolean): IniSetting {
  return {
    default: isOn ? '1' : '0',
    onChange(value): boolean {
      if (parseIniBool(value) !== isOn) deprecateSetting(name);
      return true;
    },
  };
}

declareIni({
  'assert.active': deprecatedSwitch('assert.active', true),
  'assert.bail': deprecatedSwitch('assert.bail', false),
  'assert.warning': deprecatedSwitch('assert.warning', true),
  'assert.exception': {
    ...deprecatedSwitch('assert.exception', true),
    get default(): string {
      return request.profile.assertionsThrow ? '1' : '0';
    },
  },
  'assert.callback': {
    default: null,
    onChange(value): boolean {
      if (value !== '') deprecateSetting('assert.callback');
      state().callback = replaced(state().callback, value || null);
      return true;
    },
  },
  'zend.assertions': {
    default: '1',
    onChange(value): boolean {
      const [current, next] = [iniInt('zend.assertions'), Number.parseInt(value, 10) || 0];
      if (isStartingUp() || current === next || (current >= 0 && next >= 0)) return true;
      warn('zend.assertions may be completely enabled or disabled only in php.ini');
      return false;
    },
  },
});

OPTIONS.forEach((option, index) => {
  deprecatedConstant(
    `ASSERT_${option.toUpperCase()}`,
    index + 1,
    "#[Deprecated(since: '8.3', message: 'as assert_options() is deprecated')]",
  );
});

function runCallback(callback: Value, description: string | null): void {
  const callable = resolveCallable(callback);
  if (typeof callable === 'string') throw phpError('Error', `Invalid callback ${callableName(callback)}, ${callable}`);
  const { file, line } = currentPosition();
  call(callable, file, line, null, ...(description === null ? [] : [description]));
}

function bail(): Error {
  const exception = takeException();
  if (exception === null) return exitScript();
  // What a callback has thrown is only a warning, unless the assertion throws too.
  const isFatal = iniBool('assert.exception');
  display({ ...describeUncaught(exception), level: isFatal ? E_ERROR : E_WARNING });
  if (isFatal) request.exitStatus = 255;
  if (isFatal && !request.profile.destructsAfterUncaughtException) cancelAllDestructors();
  return exitScript();
}

builtin('assert(mixed $assertion, Throwable|string|null $description = null): bool', (assertion, description) => {
  if (!iniBool('assert.active') || toBool(assertion)) return true;
  if (description instanceof PhpObject) throw throwObject(description);
  const { callback } = state();
  if (callback !== null) guarded(() => runCallback(callback, description));
  if (iniBool('assert.exception')) phpError('AssertionError', description ?? 'assert(false)', E_ERROR);
  else if (iniBool('assert.warning')) warnInFunction(`${description ?? 'Assertion'} failed`);
  if (iniBool('assert.bail')) throw bail();
  return false;
});

builtin("#[Deprecated(since: '8.3')] assert_options(int $option, mixed $value = UNKNOWN): mixed", (option, value) => {
  const name = OPTIONS[option - 1];
  if (name === undefined) throw argumentValueError(1, 'must be an ASSERT_* constant');
  const previous = name === 'callback' ? state().callback : Number(iniBool(`assert.${name}`));
  if (value === undefined) return previous;
  if (name === 'callback') state().callback = replaced(previous, value);
  else request.ini.set(`assert.${name}`, toStr(value));
  return previous;
});
