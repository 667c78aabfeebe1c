import { FiberState } from '../../runtime/coroutines/fiber.ts';
import { warn } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import type { Frame } from '../../runtime/frames/frame.ts';
import { UserFrame } from '../../runtime/frames/user-frame.ts';
import { declareIni, iniInt, iniString } from '../../runtime/ini.ts';
import { awaiting, namedArguments } from '../../runtime/natives/native-frame.ts';
import { request } from '../../runtime/request.ts';
import { ticks } from '../../runtime/ticks.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';

const stateOf = (self: PhpObject): FiberState => self.native as FiberState;

/** One that the engine has called, or the closing of a generator or a fiber, which it treats alike. */
function isInDestructor(): boolean {
  if (request.fiber?.isClosing) return true;
  for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
    if (!(frame instanceof UserFrame)) continue;
    if (frame.extras?.generator?.isClosing) return true;
    if (
      frame.self instanceof PhpObject &&
      frame.self.flags & OBJECT_DESTRUCTED &&
      frame.fn === frame.self.cls.magic.destruct
    ) {
      return true;
    }
  }
  return false;
}

function checkMaySwitch(): void {
  const isBarred = !request.profile.destructorsSwitchFibers && (request.roots.running || isInDestructor());
  if (isBarred || ticks().depth > 0) throw phpError('FiberError', 'Cannot switch fibers in current execution context');
}

function suspended(self: PhpObject): FiberState {
  checkMaySwitch();
  const fiber = stateOf(self);
  if (fiber.status !== 'suspended') throw phpError('FiberError', 'Cannot resume a fiber that is not suspended');
  return fiber;
}

/** dtor's fibers have no stack of their own, but the setting is checked as in PHP. */
const SMALLEST_STACK = 8192;

declareIni({
  'fiber.stack_size': {
    default: null,
    onChange(value): boolean {
      if (value.startsWith('-')) warn('fiber.stack_size must be a positive number');
      return !value.startsWith('-');
    },
  },
});

builtinClass('final class Fiber')
  .strictProperties()
  .notSerializable()
  .handlers({
    uncloneable: true,
    create(self) {
      self.native = new FiberState(self);
    },
    destruct: (self) => stateOf(self).destruct(),
  })
  .method('public function __construct(callable $callback)', (self, callback) => {
    const fiber = stateOf(self);
    if (fiber.status !== 'new' || fiber.callable !== null) {
      throw phpError('FiberError', 'Cannot call constructor twice');
    }
    retain(callback.value);
    fiber.callable = callback;
  })
  .method('public function start(mixed ...$args): mixed', (self, ...args) => {
    const fiber = stateOf(self);
    checkMaySwitch();
    if (fiber.status !== 'new') throw phpError('FiberError', 'Cannot start a fiber that has already been started');
    if (iniString('fiber.stack_size') !== '' && iniInt('fiber.stack_size') < SMALLEST_STACK) {
      throw phpError('Exception', `Fiber stack size is too small, it needs to be at least ${SMALLEST_STACK} bytes`);
    }
    const named = namedArguments();
    return awaiting(() => fiber.start(args, named));
  })
  .method('public function resume(mixed $value = null): mixed', (self, value) => suspended(self).resume(value))
  .method('public function getReturn(): mixed', (self) => {
    const { status, threw, returned } = stateOf(self);
    if (status === 'terminated' && !threw) return returned ?? null;
    const reason =
      status === 'new'
        ? 'has not been started'
        : threw
          ? 'threw an exception'
          : request.bailedOut
            ? 'exited with a fatal error'
            : 'has not returned';
    throw phpError('FiberError', `Cannot get fiber return value: The fiber ${reason}`);
  })
  .method('public function throw(Throwable $exception): mixed', (self, exception) =>
    suspended(self).throwInto(retain(exception)),
  )
  .method('public function isStarted(): bool', (self) => stateOf(self).status !== 'new')
  .method('public function isSuspended(): bool', (self) => stateOf(self).status === 'suspended')
  .method('public function isRunning(): bool', (self) => stateOf(self).status === 'running')
  .method('public function isTerminated(): bool', (self) => stateOf(self).status === 'terminated')
  .method('public static function suspend(mixed $value = null): mixed', (_, value) => {
    if (request.fiber === null) throw phpError('FiberError', 'Cannot suspend outside of a fiber');
    if (!request.fiber.isClosing) checkMaySwitch();
    return request.fiber.suspend(value);
  })
  .method('public static function getCurrent(): ?Fiber', () => request.fiber?.object ?? null);

builtinClass('final class FiberError extends Error').method('public function __construct()', () => {
  throw phpError('Error', 'The "FiberError" class is reserved for internal use and cannot be manually instantiated');
});
