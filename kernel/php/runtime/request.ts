import { type Allocator, type BlockVisitor, useAllocator } from '../heap/allocator.ts';
import type { Work } from '../heap/destroy.ts';
import { ObjectStore } from '../heap/object-store.ts';
import type { HeapObserver } from '../heap/observer.ts';
import { RootBuffer } from '../heap/root-buffer.ts';
import type { Visitor } from '../values/children.ts';
import type { PhpObject } from '../values/object.ts';
import type { Resource } from '../values/resource.ts';
import type { Counted, Value } from '../values/value.ts';
import type { AttributeInfo, PhpFunction } from './calls/function.ts';
import type { PhpClass } from './classes/class.ts';
import type { Literals } from './calls/literals.ts';
import type { Compiler } from './compiler.ts';
import type { FiberState, Parked } from './coroutines/fiber.ts';
import type { Unwind } from './errors/exceptions.ts';
import { type Frame, RootFrame } from './frames/frame.ts';
import type { Stopping } from './frames/stopping.ts';
import { VmStack } from './frames/vm-stack.ts';
import type { Host } from './host.ts';
import { Immutable } from './immutable.ts';
import { SymbolTable } from './symbols/symbol-table.ts';
import type { Profile } from './versions/profiles.ts';

export interface GlobalConstant {
  name: string;
  /** Owned. */
  value: Value;
  /** Null for a built-in. */
  file: string | null;
  attributes: AttributeInfo[];
}

/** State that a part of the library keeps for one request. What `visit` lists is held from the root. */
export interface ExtensionState {
  visit?(visit: Visitor): void;
  visitBlocks?(visit: BlockVisitor): void;
}

export class StackTop {
  frame: Frame;

  constructor(frame: Frame) {
    this.frame = frame;
  }
}

/**
 * The optimized functions, which assume that names keep their meaning and must be told when one changes. PHP code
 * cannot notice this list, so a snapshot leaves it alone.
 */
class EpochWatchers extends Immutable {
  private readonly watchers = new Set<{ onNewEpoch(): void }>();

  add(watcher: { onNewEpoch(): void }): void {
    this.watchers.add(watcher);
  }

  notify(): void {
    for (const watcher of this.watchers) watcher.onNewEpoch();
    this.watchers.clear();
  }
}

let lastEpoch = 0;
let extensionCount = 0;

/** All the state of one PHP request. A snapshot of this object is a snapshot of the program. */
export class Request {
  readonly rootFrame: Frame = new RootFrame();
  /**
   * Holds the current frame. V8 does extra work for each store of a young object, such as a frame, in an old one. So
   * each poll replaces this box, to keep it young.
   */
  top = new StackTop(this.rootFrame);
  /** Set while there is an exception or a suspension for the driver to deal with. Compiled code tests only this. */
  signal = false;
  /** Owned. */
  exception: PhpObject | Unwind | null = null;
  /** Until a function has returned a reference, no result needs to be looked at for one. */
  hasReturnedReference = false;
  /** Calls left before the JavaScript stack is handed back to the driver. */
  fuel = 0;
  /**
   * Calls and turns of loops left before the next poll for an interrupt. It has nothing to do with `declare(ticks)`.
   */
  ticks = 0;
  /** From an interrupt until the cell has ended. */
  stopping: Stopping | null = null;
  /** Changes whenever a name may have changed its meaning. Compiled code's caches of names hold for one epoch. */
  epoch = ++lastEpoch;
  readonly epochWatchers = new EpochWatchers();
  /** How many drivers are running inside each other, and how many of them a fiber cannot suspend across. */
  nesting = 0;
  rigidNesting = 0;
  fiber: FiberState | null = null;
  /** Until then, no instruction is left half done, and optimized code need not provide for that. */
  hasStartedFiber = false;
  /** The fiber that has asked to suspend. */
  suspending: FiberState | null = null;
  parked: Parked | null = null;

  readonly memory: Allocator;
  readonly vmStack = new VmStack();
  readonly objects = new ObjectStore();
  readonly roots = new RootBuffer();
  readonly work: Work = [];
  readonly resources = new Map<number, Resource>();
  /** STDIN, STDOUT and STDERR have the first three. */
  nextResourceId = 4;
  /** An exception is releasing the temporaries of a running function, and has freed one already. */
  hasFreedTemporary = false;
  /** The array literals that compiled code holds. */
  readonly literals = new Set<Counted>();
  /** Those of the main script's top level, which go when it has ended. */
  readonly mainLiterals: Literals[] = [];
  observer: HeapObserver | null = null;

  readonly globals = new SymbolTable();
  /** By lower-case name. Built-ins are added as they are first used. */
  readonly functions = new Map<string, PhpFunction>();
  readonly classes = new Map<string, PhpClass>();
  readonly constants = new Map<string, GlobalConstant>();
  /** Every class that was linked, also one whose name has since been given to another. */
  readonly linkedClasses: PhpClass[] = [];
  readonly functionsWithStatics: PhpFunction[] = [];
  readonly includedFiles = new Set<string>();
  /** In the order of first use, and by the number that `requestState` gave each. */
  readonly extensions: ExtensionState[] = [];
  readonly extensionByNumber: (ExtensionState | null)[] = Array.from({ length: extensionCount }, () => null);

  readonly ini = new Map<string, string>();
  errorReporting = -1;
  /** While `reporting` an uncaught exception, another one goes back to the code that reports. */
  phase: 'startup' | 'running' | 'reporting' | 'shutdown' | 'ended' = 'running';
  exitStatus = 0;
  /** The name of the signal that has ended it. Such a request has no shutdown. */
  killedBy: string | null = null;
  /** A fatal error abandoned the frames, so counts may be too high from then on. */
  bailedOut = false;
  /** The request runs a notebook's cells: a declaration may be run again, and errors do not end it. */
  interactive = false;
  /** In seconds since 1970. */
  readonly startedAt: number;
  host: Host;
  readonly profile: Profile;
  readonly compiler: Compiler;

  constructor(host: Host, profile: Profile, compiler: Compiler, memory: Allocator) {
    this.memory = memory;
    this.host = host;
    this.startedAt = host.now();
    this.profile = profile;
    this.compiler = compiler;
  }

  get frame(): Frame {
    return this.top.frame;
  }

  set frame(frame: Frame) {
    this.top.frame = frame;
  }

  /** Call when a name stops meaning what it did. */
  invalidateCaches(): void {
    this.epoch = ++lastEpoch;
    this.epochWatchers.notify();
  }
}

/** The request that is running. This pointer is the engine's only mutable module variable that PHP code can notice. */
export let request: Request;

export function activate(next: Request): void {
  request = next;
  useAllocator(next.memory);
}

/**
 * Declares per-request state: `const state = requestState(() => new Stack())`, then `state()` wherever it is needed.
 */
export function requestState<State extends object>(create: () => State & ExtensionState): () => State {
  const number = extensionCount++;
  const start = (): ExtensionState => {
    const state = (request.extensionByNumber[number] = create());
    request.extensions.push(state);
    return state;
  };
  return () => (request.extensionByNumber[number] ?? start()) as State;
}
