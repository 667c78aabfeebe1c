// ReflectionGenerator and ReflectionFiber.
import { pooled } from '../../heap/pool.ts';
import type { FiberState } from '../../runtime/coroutines/fiber.ts';
import type { GeneratorState } from '../../runtime/coroutines/generator.ts';
import { backtrace } from '../../runtime/errors/backtrace.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import type { Frame } from '../../runtime/frames/frame.ts';
import { callerFrame } from '../../runtime/frames/stack.ts';
import type { UserFrame } from '../../runtime/frames/user-frame.ts';
import { request } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { closureStateOf } from './closures.ts';
import { bind, heldBy, reflectFunction, reflectionError, reflectMethod, reflectorClass } from './reflected.ts';

const PROVIDE_OBJECT = 1;
const IGNORE_ARGS = 2;

/** The trace from `top`, with some frames linked to other callers meanwhile. */
function traceWith(top: Frame, links: [Frame, Frame | null][], options: number): PhpArray {
  const saved = links.map(([frame]) => frame.previous);
  for (const [frame, previous] of links) frame.previous = previous;
  try {
    return pooled(
      backtrace({ from: top, withObjects: (options & PROVIDE_OBJECT) !== 0, withArguments: !(options & IGNORE_ARGS) }),
    );
  } finally {
    links.forEach(([frame], index) => (frame.previous = saved[index]));
  }
}

function generatorOf(self: PhpObject): GeneratorState {
  return heldBy(self)!.native as GeneratorState;
}

function frameOf(self: PhpObject): UserFrame {
  const { frame } = generatorOf(self);
  if (frame === null) throw reflectionError('Cannot fetch information from a closed Generator');
  return frame;
}

/** The generator and those that it is delegating to, outermost first. */
function delegationChain(self: PhpObject): PhpObject[] {
  frameOf(self);
  const chain = [heldBy(self)!];
  for (let state = generatorOf(self); state.inner?.frame; state = state.inner) {
    const { inner } = state;
    state.visit((slot) => {
      if (slot instanceof PhpObject && slot.native === inner && chain.at(-1) !== slot) chain.push(slot);
    });
  }
  return chain;
}

function generatorTrace(self: PhpObject, options: number): PhpArray {
  const frames = delegationChain(self).map(({ native }) => (native as GeneratorState).frame!);
  return traceWith(
    frames.at(-1)!,
    frames.map((frame, depth) => [frame, frames[depth - 1] ?? null]),
    options,
  );
}

function reflectGeneratorFunction(self: PhpObject): PhpObject {
  const { fn, frame, closure: kept } = generatorOf(self);
  const closure = kept ?? (closureStateOf(frame?.holder ?? null) && frame!.holder);
  return fn.scope === null || fn.signature.isClosure || closure !== null
    ? reflectFunction(fn, closure)
    : reflectMethod(fn, fn.scope);
}

reflectorClass('final class ReflectionGenerator')
  .method(
    'public function __construct(Generator $generator)',
    (self, generator) => void bind(self, null, {}, generator),
  )
  .method('public function getExecutingLine(): int', (self) => frameOf(self).line)
  .method('public function getExecutingFile(): string', (self) => frameOf(self).code.file)
  .method('public function getTrace(int $options = DEBUG_BACKTRACE_PROVIDE_OBJECT): array', generatorTrace)
  .method('public function getFunction(): ReflectionFunctionAbstract', reflectGeneratorFunction)
  .method('public function getThis(): ?object', (self) => {
    const receiver = frameOf(self).self;
    return receiver instanceof PhpObject ? receiver : null;
  })
  .method('public function getExecutingGenerator(): Generator', (self) => delegationChain(self).at(-1))
  .method('public function isClosed(): bool', (self) => generatorOf(self).frame === null);

function fiberOf(self: PhpObject): FiberState {
  return heldBy(self)!.native as FiberState;
}

/** Where the fiber is now: in `Fiber::suspend()`, in this very call, or in the call that runs another fiber. */
function topFrameOf(fiber: FiberState): Frame {
  if (fiber.status === 'new' || fiber.status === 'terminated') {
    throw phpError('Error', 'Cannot fetch information from a fiber that has not been started or is terminated');
  }
  if (fiber.top !== null) return fiber.top;
  let top = request.frame;
  for (let running = request.fiber!; running !== fiber; running = running.resumer!) top = running.bottom.previous!;
  return top;
}

reflectorClass('final class ReflectionFiber')
  .method('public function __construct(Fiber $fiber)', (self, fiber) => void bind(self, null, {}, fiber))
  .method('public function getFiber(): Fiber', heldBy)
  .method(
    'public function getExecutingFile(): ?string',
    (self) => callerFrame(topFrameOf(fiberOf(self)))?.code.file ?? null,
  )
  .method('public function getExecutingLine(): ?int', (self) => callerFrame(topFrameOf(fiberOf(self)))?.line ?? null)
  .method('public function getCallable(): callable', (self) => {
    const { callable } = fiberOf(self);
    if (callable === null) throw phpError('Error', 'Cannot fetch the callable from a fiber that has terminated');
    return callable.value;
  })
  .method('public function getTrace(int $options = DEBUG_BACKTRACE_PROVIDE_OBJECT): array', (self, options) =>
    traceWith(topFrameOf(fiberOf(self)), [[fiberOf(self).bottom, null]], options),
  );
