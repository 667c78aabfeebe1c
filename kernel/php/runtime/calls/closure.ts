import { allocateBlocks, type BlockVisitor } from '../../heap/allocator.ts';
import type { Visitor } from '../../values/children.ts';
import { type Native, PhpObject } from '../../values/object.ts';
import { forCopy, retain, type Slot } from '../../values/value.ts';
import { classOfSelf } from '../classes/class-access.ts';
import type { PhpClass } from '../classes/class.ts';
import { allocateObject } from '../objects/objects.ts';
import { loadedClass } from '../symbols/lookup.ts';
import { visitStaticsTable } from '../symbols/static-variables.ts';
import { PhpFunction, type Self, type Signature } from './function.ts';
import { hasLiterals, releaseLiterals, retainLiterals } from './literals.ts';

export class ClosureState implements Native {
  readonly fn: PhpFunction;
  /** `$this`, owned, or else the class that `static` means. */
  readonly self: Self;
  /**
   * Captured and static variables, in the order of the body's `staticNames`. A first-class callable has none: it uses
   * those of its function.
   */
  readonly variables: Slot[];
  /** Made from a named function or method, as by `strlen(...)`. Zend calls that a fake closure. */
  readonly isFake: boolean;

  constructor(fn: PhpFunction, self: Self, variables: Slot[], isFake: boolean) {
    this.fn = fn;
    this.self = self instanceof PhpObject ? retain(self) : self;
    this.variables = variables;
    this.isFake = isFake;
    this.visitBlocks(allocateBlocks);
    const literals = fn.signature.body?.literals;
    if (hasLiterals(literals)) retainLiterals(literals);
  }

  free(): void {
    const literals = this.fn.signature.body?.literals;
    if (hasLiterals(literals)) releaseLiterals(literals);
  }

  visitBlocks(visit: BlockVisitor): void {
    if (!this.isFake) visitStaticsTable(this.fn, visit);
  }

  get boundThis(): PhpObject | null {
    return this.self instanceof PhpObject ? this.self : null;
  }

  visit(visit: Visitor): void {
    visit(this.boundThis, 'this', '');
    this.visitVariables(visit);
  }

  visitInReleaseOrder(visit: Visitor): void {
    this.visitVariables(visit);
    visit(this.boundThis, 'this', '');
  }

  private visitVariables(visit: Visitor): void {
    if (this.variables.length === 0) return;
    const { staticNames, capturedCount = 0 } = this.fn.signature.body!;
    this.variables.forEach((slot, index) =>
      visit(slot, index < capturedCount ? 'use' : 'staticVariable', staticNames[index]),
    );
  }
}

/** A closure's function has no state, so all closures of one source and scope share it, and its compiled code. */
const functionsBySignature = new WeakMap<Signature, WeakMap<object, PhpFunction>>();

export function closureFunction(signature: Signature, scope: PhpClass | null, isStatic: boolean): PhpFunction {
  let byScope = functionsBySignature.get(signature);
  if (byScope === undefined) functionsBySignature.set(signature, (byScope = new WeakMap()));
  let fn = byScope.get(scope ?? signature);
  if (fn === undefined) {
    byScope.set(scope ?? signature, (fn = Object.assign(new PhpFunction(signature, scope), { isStatic })));
  }
  return fn;
}

/** Owned. It takes over the variables' counts. */
export function createClosure(fn: PhpFunction, self: Self, variables: Slot[], isFake: boolean): PhpObject {
  const closure = allocateObject(loadedClass('closure')!);
  closure.native = new ClosureState(fn, fn.isStatic ? classOfSelf(self) : self, variables, isFake);
  return closure;
}

/** `callee(...)`. Owned. */
export function closureOfCall(fn: PhpFunction, self: Self, holder: PhpObject | null): PhpObject {
  const isClosureItself = holder?.native instanceof ClosureState && (holder.native.fn === fn || fn.name === '__invoke');
  return isClosureItself ? retain(holder) : createClosure(fn, self, [], true);
}

export function copyVariables({ variables }: ClosureState): Slot[] {
  return variables.map((slot) => retain(forCopy(slot)));
}

/**
 * The captured and static variables by name. One that is not set yet gives its initial value, if that is a constant.
 */
export function namedVariables(closure: Pick<ClosureState, 'fn' | 'variables' | 'isFake'>): [string, Slot][] {
  const { fn, variables, isFake } = closure;
  const slots = isFake ? (fn.statics ?? []) : variables;
  const { staticNames = [], staticDefaults = [] } = fn.signature.body ?? {};
  return staticNames.map((name, index) => [name, slots[index] === undefined ? staticDefaults[index] : slots[index]]);
}
