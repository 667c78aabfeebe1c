// What a method must keep of the one it overrides (do_inheritance_check_on_method).
import { type ParameterInfo, PhpFunction } from '../../calls/function.ts';
import { compileWarning, E_COMPILE_WARNING, E_DEPRECATED, E_WARNING } from '../../errors/diagnostics.ts';
import { request } from '../../request.ts';
import { TYPE_MIXED } from '../../types/type.ts';
import { type PhpClass, type Visibility, VISIBILITY_RANK } from '../class.ts';
import { declarationText } from './declaration-text.ts';
import { type Link, linking, type Verdict } from './link.ts';
import { allOf, isSubtype } from './variance.ts';

/** A method, and the class that `self` means in it: not its trait, but the class that uses that. */
export interface ScopedMethod {
  fn: PhpFunction;
  scope: PhpClass;
}

export function scoped(fn: PhpFunction): ScopedMethod {
  return { fn, scope: fn.scope! };
}

export function copyMethod(fn: PhpFunction, scope: PhpClass | null): PhpFunction {
  const { name, visibility, isStatic, isAbstract, isFinal, prototype, shadowsPrivate, hookOf } = fn;
  return Object.assign(new PhpFunction(fn.signature, scope), {
    name,
    visibility,
    isStatic,
    isAbstract,
    isFinal,
    prototype,
    shadowsPrivate,
    hookOf,
  });
}

export function accessLevelMessage(member: string, required: Visibility, parent: PhpClass): string {
  const orWeaker = required === 'public' ? '' : ' or weaker';
  return `Access level to ${member} must be ${required} (as in class ${parent.displayName})${orWeaker}`;
}

function acceptsArgument(
  own: ParameterInfo | null,
  scope: PhpClass,
  inherited: ParameterInfo | null,
  parentScope: PhpClass,
): Verdict {
  if (inherited === null) return 'yes';
  if (own === null || own.byRef !== inherited.byRef) return 'no';
  if (own.type === null || own.type.mask === TYPE_MIXED) return 'yes';
  return inherited.type === null ? 'no' : isSubtype(inherited.type, parentScope, own.type, scope);
}

function compareParameters(
  { fn: { signature: own }, scope }: ScopedMethod,
  { fn: { signature: base }, scope: baseScope }: ScopedMethod,
): Verdict {
  if (
    own.requiredCount > base.requiredCount ||
    (base.returnsRef && !own.returnsRef) ||
    (base.variadic && !own.variadic)
  ) {
    return 'no';
  }
  const positions = (own.params.length > base.params.length ? own : base).params.keys();
  return allOf(positions, (position) =>
    acceptsArgument(own.parameterAt(position), scope, base.parameterAt(position), baseScope),
  );
}

function compareReturnTypes(child: ScopedMethod, parent: ScopedMethod): Verdict {
  const [own, base] = [child.fn.signature.returnType, parent.fn.signature.returnType];
  if (base === null) return 'yes';
  return own === null ? 'no' : isSubtype(own, child.scope, base, parent.scope);
}

/** A broken tentative return type is only deprecated, so it counts as compatible. */
export function compareSignatures(child: ScopedMethod, parent: ScopedMethod): Verdict {
  const parameters = compareParameters(child, parent);
  if (parameters === 'no') return 'no';
  const returns = compareReturnTypes(child, parent);
  return returns === 'yes' || (returns === 'no' && parent.fn.signature.tentativeReturn) ? parameters : returns;
}

/** PHP 7 holds an override only to an abstract method, and to a return type. */
function onlyWarns(child: ScopedMethod, parent: ScopedMethod): boolean {
  if (request.profile.refusesIncompatibleOverrides || (parent.fn.prototype ?? parent.fn).isAbstract) return false;
  return parent.fn.isBuiltin || compareReturnTypes(child, parent) === 'yes';
}

function conclude(link: Link, verdict: Verdict, child: ScopedMethod, parent: ScopedMethod): void {
  const { signature } = child.fn;
  const breaksTentative =
    verdict === 'yes' && parent.fn.signature.tentativeReturn && compareReturnTypes(child, parent) === 'no';
  if (verdict === 'yes' && (!breaksTentative || signature.attribute('returntypewillchange'))) return;
  const [own, base] = [child, parent].map(({ fn, scope }) => declarationText(fn, scope));
  if (verdict === 'no' && onlyWarns(child, parent)) {
    compileWarning(
      E_WARNING,
      `Declaration of ${own} should be compatible with ${base}`,
      signature.file,
      signature.line,
    );
    return;
  }
  if (verdict === 'no') link.fail(`Declaration of ${own} must be compatible with ${base}`, signature);
  if (verdict === 'unknown') {
    const [missing] = linking().missingClasses;
    link.fail(
      `Could not check compatibility between ${own} and ${base}, because class ${missing} is not available`,
      signature,
    );
  }
  const advice = 'or the #[\\ReturnTypeWillChange] attribute should be used to temporarily suppress the notice';
  if (!child.fn.isBuiltin) {
    compileWarning(
      E_DEPRECATED,
      `Return type of ${own} should either be compatible with ${base}, ${advice}`,
      signature.file,
      signature.line,
    );
  }
}

export function checkSignature(link: Link, child: ScopedMethod, parent: ScopedMethod): void {
  link.require(
    () => compareSignatures(child, parent),
    (verdict) => conclude(link, verdict, child, parent),
  );
}

export function checkModifiers(link: Link, child: PhpFunction, parent: PhpFunction): void {
  const where = `in class ${child.scope!.displayName}`;
  if (parent.isFinal) link.fail(`Cannot override final method ${parent.displayName}()`, child.signature);
  if (child.isStatic !== parent.isStatic) {
    const [from, to] = child.isStatic ? ['non static', 'static'] : ['static', 'non static'];
    link.fail(`Cannot make ${from} method ${parent.displayName}() ${to} ${where}`, child.signature);
  }
  if (child.isAbstract && !parent.isAbstract) {
    link.fail(`Cannot make non abstract method ${parent.displayName}() abstract ${where}`, child.signature);
  }
}

function isConstructor(fn: PhpFunction): boolean {
  return fn.scope!.magic.construct?.signature === fn.signature;
}

/** The method whose signature an override of `parent` has to be compatible with, if there is one. */
export function contractOf(parent: PhpFunction): PhpFunction | null {
  if (!isConstructor(parent)) return parent.visibility === 'private' && !parent.isAbstract ? null : parent;
  const prototype = parent.scope!.kind === 'interface' ? parent : (parent.prototype ?? parent);
  return prototype.isAbstract ? prototype : null;
}

/** Checks an override, and returns the method to keep: a copy, if an inherited one gets a new prototype. */
export function overrideMethod(link: Link, child: PhpFunction, parent: PhpFunction): PhpFunction {
  const { cls } = link;
  const isOwn = child.scope === cls;
  if (isOwn && (parent.visibility === 'private' || parent.shadowsPrivate)) child.shadowsPrivate = true;
  if (parent.visibility === 'private' && !parent.isAbstract && !isConstructor(parent)) return child;
  if (!cls.isBuiltin) checkModifiers(link, child, parent);
  const contract = contractOf(parent);
  if (contract === null) return child;
  const prototype = parent.prototype ?? parent;
  // A copy would have static variables of its own, which an inherited method must share.
  const mayCopy =
    cls.kind !== 'interface' && child.prototype !== prototype && !child.signature.body?.staticNames.length;
  const kept = isOwn || !mayCopy ? child : copyMethod(child, child.scope);
  if (isOwn || mayCopy) kept.prototype = prototype;
  if (cls.isBuiltin) return kept;
  if (VISIBILITY_RANK[child.visibility] > VISIBILITY_RANK[contract.visibility]) {
    link.fail(accessLevelMessage(`${child.displayName}()`, parent.visibility, contract.scope!), child.signature);
  }
  checkSignature(link, scoped(child), scoped(contract));
  link.overriding.add(child);
  return kept;
}

function inheritedForm(fn: PhpFunction): PhpFunction {
  return request.profile.inheritedMethodsShareStatics || !fn.signature.body?.staticNames.length
    ? fn
    : copyMethod(fn, fn.scope);
}

export function inheritMethods(link: Link, from: PhpClass): void {
  const { methods } = link.cls;
  for (const [key, inherited] of from.methods) {
    const own = methods.get(key);
    if (own !== inherited) {
      methods.set(key, own === undefined ? inheritedForm(inherited) : overrideMethod(link, own, inherited));
    }
  }
}

export function warnOfFinalPrivateMethod(file: string | null, line: number): void {
  const message = 'Private methods cannot be final as they are never overridden by other classes';
  compileWarning(E_COMPILE_WARNING, message, file, line);
}
