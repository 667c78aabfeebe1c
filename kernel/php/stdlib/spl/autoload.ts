import { listOf } from '../../heap/elements.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { type Callable, releaseCallable, resolveCallable, retainCallable } from '../../runtime/calls/callable.ts';
import { resumable } from '../../runtime/coroutines/resumable.ts';
import { deprecatedInFunction, noticeInFunction } from '../../runtime/errors/diagnostics.ts';
import { throwIfPending } from '../../runtime/errors/exceptions.ts';
import { runNested } from '../../runtime/frames/driver.ts';
import { resolveInclude } from '../../runtime/include-files.ts';
import { startInclude } from '../../runtime/include.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { requestState } from '../../runtime/request.ts';
import { autoloaders, findClass, runAutoloaders } from '../../runtime/symbols/lookup.ts';
import { lowerCase, replaceBytes } from '../../values/bytes.ts';
import { pace } from '../../values/pacing.ts';
import { splitBytes } from '../../values/scanning.ts';
import { builtin } from '../declare.ts';
import { valueOfCallable } from './support.ts';

const settings = requestState(() => ({ extensions: '.inc,.php' }));

function isSame(left: Callable, right: Callable): boolean {
  if (left.closure !== right.closure || left.self !== right.self) return false;
  return left.fn === right.fn || (left.fn.forwardsTo !== null && left.fn.name === right.fn.name);
}

function isAutoloadCall({ fn }: Callable): boolean {
  return fn.isBuiltin && fn.name === 'spl_autoload_call';
}

builtin(
  'spl_autoload_register(?callable $callback = null, bool $throw = true, bool $prepend = false): bool',
  (callback, throws, prepend) => {
    if (!throws) {
      noticeInFunction('Argument #2 ($do_throw) has been ignored, spl_autoload_register() will always throw');
    }
    const loader = callback ?? (resolveCallable('spl_autoload') as Callable);
    if (isAutoloadCall(loader)) throw argumentValueError(1, 'must not be the spl_autoload_call() function');
    const { list } = autoloaders();
    if (list.some((registered) => isSame(registered, loader))) return true;
    list.splice(prepend ? 0 : list.length, 0, retainCallable(loader));
    return true;
  },
);

builtin('spl_autoload_unregister(callable $callback): bool', (callback) => {
  const { list } = autoloaders();
  if (isAutoloadCall(callback)) {
    deprecatedInFunction(
      'Using spl_autoload_call() as a callback for spl_autoload_unregister() is deprecated, to remove all registered ' +
        'autoloaders, call spl_autoload_unregister() for all values returned from spl_autoload_functions()',
    );
    for (const loader of list.splice(0)) releaseCallable(loader);
    return true;
  }
  const index = list.findIndex((registered) => isSame(registered, callback));
  if (index >= 0) releaseCallable(list.splice(index, 1)[0]);
  return index >= 0;
});

builtin('spl_autoload_functions(): array', () => listOf(autoloaders().list.map(valueOfCallable)));

builtin(
  'spl_autoload_call(string $class): void',
  resumable((journal, name) => void runAutoloaders(journal, name)),
);

builtin('spl_autoload_extensions(?string $file_extensions = null): string', (extensions) => {
  if (extensions === null) return settings().extensions;
  settings().extensions = extensions;
  return null;
});

builtin('spl_autoload(string $class, ?string $file_extensions = null): void', (name, extensions) => {
  const stem = replaceBytes(lowerCase(name), '\\', '/');
  const list = extensions ?? settings().extensions;
  if (list === '') return;
  for (const extension of splitBytes(list.replace(/,$/, ''), ',')) {
    pace();
    if (resolveInclude(stem + extension) === null) continue;
    releaseTemporary(runNested(() => startInclude(stem + extension, 'require_once')));
    throwIfPending();
    if (findClass(name, false) !== null) return;
  }
});
