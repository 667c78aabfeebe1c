import { arrayOf, newArray, put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { type Callable, callableOfObject, qualifiedName, resolveCallable } from '../../runtime/calls/callable.ts';
import { tailCall } from '../../runtime/calls/calls.ts';
import {
  closureFunction,
  closureOfCall,
  ClosureState,
  copyVariables,
  createClosure,
  namedVariables,
} from '../../runtime/calls/closure.ts';
import { PhpFunction, plainParameter, Signature } from '../../runtime/calls/function.ts';
import type { FetchMode, PhpClass } from '../../runtime/classes/class.ts';
import { warn } from '../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending } from '../../runtime/errors/exceptions.ts';
import { namedArguments, nativeFrame, NativeFunctionBody } from '../../runtime/natives/native-frame.ts';
import { request } from '../../runtime/request.ts';
import { findClass, loadedClass } from '../../runtime/symbols/lookup.ts';
import type { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { forCopy, type Ref, type Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';

const stateOf = (closure: PhpObject): ClosureState => closure.native as ClosureState;

/** zend_valid_closure_binding */
function bindingProblem(
  { fn, isFake, boundThis }: ClosureState,
  object: PhpObject | null,
  scope: PhpClass | null,
): string | null {
  const isMethod = isFake && fn.scope !== null;
  if (object !== null && fn.isStatic) return 'Cannot bind an instance to a static closure';
  if (object !== null && isMethod && !object.cls.isA(fn.scope!.key)) {
    return `Cannot bind method ${fn.displayName}() to object of class ${object.cls.displayName}`;
  }
  if (object === null && isMethod && !fn.isStatic) return 'Cannot unbind $this of method';
  if (object === null && !isFake && boundThis !== null && fn.signature.body!.usesThis) {
    return 'Cannot unbind $this of closure using $this';
  }
  if (scope !== null && scope !== fn.scope && scope.isBuiltin) {
    return `Cannot bind closure to scope of internal class ${scope.name}`;
  }
  return isFake && scope !== fn.scope
    ? `Cannot rebind scope of closure created from ${fn.scope === null ? 'function' : 'method'}`
    : null;
}

function mayBind(state: ClosureState, object: PhpObject | null, scope: PhpClass | null): boolean {
  const problem = bindingProblem(state, object, scope);
  if (problem !== null) warn(problem + (request.profile.announcesPhp9Errors ? ', this will be an error in PHP 9' : ''));
  return problem === null;
}

/** A closure that has an object but no class gets `Closure` as its scope. */
function functionIn({ fn, isFake }: ClosureState, object: PhpObject | null, scope: PhpClass | null): PhpFunction {
  return isFake ? fn : closureFunction(fn.signature, scope ?? (object && loadedClass('closure')), fn.isStatic);
}

function bind(closure: PhpObject, object: PhpObject | null, newScope: PhpObject | string | null): PhpObject | null {
  const state = stateOf(closure);
  let scope = newScope instanceof PhpObject ? newScope.cls : null;
  if (typeof newScope === 'string') scope = newScope === 'static' ? state.fn.scope : findClass(newScope);
  if (scope === null && typeof newScope === 'string' && newScope !== 'static') {
    warn(`Class "${newScope}" not found`);
    return null;
  }
  if (!mayBind(state, object, scope)) return null;
  return pooled(createClosure(functionIn(state, object, scope), object ?? scope, copyVariables(state), state.isFake));
}

function describe(closure: PhpObject): PhpArray {
  const state = stateOf(closure);
  const { fn, isFake, boundThis } = state;
  const { params, requiredCount, file, line } = fn.signature;
  const info = newArray();
  if (isFake && request.profile.dumpsNameCallables) put(info, 'function', qualifiedName(fn));
  if (!isFake && request.profile.namesClosuresByPlace) {
    for (const [field, value] of Object.entries({ name: fn.name, file, line })) put(info, field, value);
  }
  const variables = namedVariables(state).filter(
    ([, slot], index) => slot !== undefined || index >= (fn.signature.body!.capturedCount ?? 0),
  );
  if (variables.length > 0) {
    put(info, 'static', arrayOf(variables.map(([name, slot]) => [name, forCopy(slot ?? null)])));
  }
  if (boundThis !== null) put(info, 'this', boundThis);
  const parameters = params.map(
    ({ name, byRef }, position) =>
      [`${byRef ? '&' : ''}$${name}`, position < requiredCount ? '<required>' : '<optional>'] as const,
  );
  if (parameters.length > 0 && fn.forwardsTo === null) put(info, 'parameter', arrayOf(parameters));
  return info;
}

function areSameCallable(left: Value, right: Value): boolean {
  const [a, b] = [left, right].map((value) =>
    value instanceof PhpObject && value.native instanceof ClosureState ? value.native : null,
  );
  return (
    a !== null &&
    b !== null &&
    a.isFake &&
    b.isFake &&
    a.self === b.self &&
    a.fn.scope === b.fn.scope &&
    a.fn.name === b.fn.name
  );
}

/** `__invoke` takes references where the closure does, and checks nothing itself. */
function invoker(closure: PhpObject): PhpFunction {
  const { signature: original } = stateOf(closure).fn;
  const rest = { ...plainParameter('args'), variadic: true };
  const signature = Object.assign(new Signature('__invoke'), {
    params: original.params,
    requiredCount: original.requiredCount,
    returnType: original.returnType,
  });
  const forwarding = Object.assign(new Signature('__invoke'), { params: [rest], returnsRef: original.returnsRef });
  forwarding.body = new NativeFunctionBody(() => {
    const { self, args } = nativeFrame();
    return tailCall(callableOfObject(self as PhpObject)!, args as (Value | Ref)[], namedArguments());
  });
  const target = new PhpFunction(forwarding, closure.cls);
  signature.returnsRef = original.returnsRef;
  signature.body = {
    staticNames: [],
    link: () => ({ enter: (...args) => target.enter(...args), apply: (...args) => target.apply(...args) }),
  };
  return new PhpFunction(signature, closure.cls);
}

function fromCallable({ fn, self, closure }: Callable): PhpObject {
  return pooled(closureOfCall(fn, self, closure ?? (self instanceof PhpObject ? self : null)));
}

/** For a write, PHP first asks for the property's address, which throws too. */
function refuseProperty(mode: FetchMode): undefined {
  if (request.profile.closuresLetPropertiesBeRead) return;
  const message = 'Closure object cannot have properties';
  if (mode !== 'read' && mode !== 'quiet') phpError('Error', message);
  throw phpError('Error', message);
}

builtinClass('final class Closure')
  .strictProperties()
  .notSerializable()
  .handlers({
    refusesNew: 'Instantiation of class Closure is not allowed',
    clone(copy, original) {
      const state = stateOf(original);
      copy.native = new ClosureState(state.fn, state.self, copyVariables(state), state.isFake);
    },
    compare: (left, right) =>
      left instanceof PhpObject && right instanceof PhpObject ? Number(!areSameCallable(left, right)) : undefined,
    propertiesFor: (self, purpose) => (purpose === 'debug' ? describe(self) : undefined),
    readProperty: (_self, _name, mode) => refuseProperty(mode),
    hasProperty: () => refuseProperty('read'),
    unsetProperty: () => refuseProperty('read') ?? false,
    findMethod: (self, key) => (key === '__invoke' ? invoker(self) : undefined),
  })
  .method('private function __construct()', () => {
    throw phpError('Error', 'Instantiation of class Closure is not allowed');
  })
  .method(
    "public static function bind(Closure $closure, ?object $newThis, object|string|null $newScope = 'static'): ?Closure",
    (_, closure, object, scope) => bind(closure, object, scope),
  )
  .method("public function bindTo(?object $newThis, object|string|null $newScope = 'static'): ?Closure", bind)
  .method('public function call(object $newThis, mixed ...$args): mixed', (self, object, ...args) => {
    const state = stateOf(self);
    if (!mayBind(state, object, object.cls)) return null;
    const fn = functionIn(state, object, object.cls);
    // A generator outlives the call, and so gets a closure of its own.
    const closure = fn.signature.isGenerator
      ? pooled(createClosure(fn, object, copyVariables(state), state.isFake))
      : self;
    return tailCall({ fn, self: object, closure, value: closure }, args, namedArguments());
  })
  .method('public static function fromCallable(@callable $callback): Closure', (_, callback) => {
    const callable = resolveCallable(callback);
    throwIfPending();
    if (typeof callable === 'string') {
      throw phpError('TypeError', `Failed to create closure from callable: ${callable}`);
    }
    return fromCallable(callable);
  })
  .method('public static function getCurrent(): Closure', () => {
    const { fn, holder } = nativeFrame().previous!;
    if (!fn?.signature.isClosure) throw phpError('Error', 'Current function is not a closure');
    return holder;
  });
