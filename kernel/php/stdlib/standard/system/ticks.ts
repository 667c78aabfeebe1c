import { lacks } from '../../../runtime/lacking.ts';
import { builtin } from '../../declare.ts';

builtin('register_tick_function(callable $callback, mixed ...$args): bool', () => {
  throw lacks('tick functions');
});

// None can be registered, so there is never one to remove.
builtin('unregister_tick_function(callable $callback): void', () => null);
