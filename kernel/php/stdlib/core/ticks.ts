import { releaseAll } from '../../heap/release.ts';
import { releaseCallable, retainCallable } from '../../runtime/calls/callable.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { ticks } from '../../runtime/ticks.ts';
import { retain } from '../../values/value.ts';
import { builtin } from '../declare.ts';

builtin('register_tick_function(callable $callback, mixed ...$args): bool', (callback, ...args) => {
  ticks().list.push({ callable: retainCallable(callback), args: args.map(retain), isRunning: false });
  return true;
});

builtin('unregister_tick_function(callable $callback): void', ({ fn, self, closure }) => {
  const { list } = ticks();
  const entry = list.find(
    ({ callable }) =>
      callable.fn.displayName === fn.displayName && callable.self === self && callable.closure === closure,
  );
  if (entry === undefined) return;
  if (entry.isRunning) {
    throw phpError('Error', 'Registered tick function cannot be unregistered while it is being executed');
  }
  list.splice(list.indexOf(entry), 1);
  releaseCallable(entry.callable);
  releaseAll(entry.args);
});
