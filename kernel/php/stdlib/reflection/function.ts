// ReflectionFunctionAbstract and ReflectionFunction.
import { arrayOf, listOf } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { tailCall } from '../../runtime/calls/calls.ts';
import { type ClosureState, createClosure, namedVariables } from '../../runtime/calls/closure.ts';
import type { PhpFunction, Signature } from '../../runtime/calls/function.ts';
import { classOfSelf } from '../../runtime/classes/class-access.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import type { Outcome } from '../../runtime/frames/frame.ts';
import { namedArguments } from '../../runtime/natives/native-frame.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { unqualified } from '../../runtime/symbols/names.ts';
import type { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import { forCopy, type Slot } from '../../values/value.ts';
import { reflectAttributes } from './attribute.ts';
import { closureStateOf, functionOfClosure } from './closures.ts';
import { extensionOfFunction, reflectExtension } from './extensions.ts';
import { functionText } from './function-text.ts';
import { type Arguments, splitArguments } from './invocation.ts';
import { functionNamed } from './lookup.ts';
import { reflectParameter } from './parameter.ts';
import { bind, functionOf, heldBy, namespaceOf, reflectClass, reflectorClass, refuseClone } from './reflected.ts';
import { reflectType } from './type.ts';

function signatureOf(self: PhpObject): Signature {
  return functionOf(self).signature;
}

function closureOf(self: PhpObject): ClosureState | null {
  return closureStateOf(heldBy(self));
}

function isClosure(self: PhpObject): boolean {
  return signatureOf(self).isClosure || closureOf(self)?.fn === functionOf(self);
}

function namespaceOfFunction({ signature, name }: PhpFunction): string {
  return signature.isClosure ? '' : namespaceOf(name);
}

function reflectOptionalClass(cls: PhpClass | null | undefined): PhpObject | null {
  return cls ? reflectClass(cls) : null;
}

function variablesOf(self: PhpObject): [string, Slot][] {
  const fn = functionOf(self);
  const closure = closureOf(self);
  const variables = namedVariables(closure?.fn === fn ? closure : { fn, variables: [], isFake: true });
  // An arrow function does not capture a variable that is not set.
  return variables.filter(([, slot], index) => slot !== undefined || index >= (fn.signature.body!.capturedCount ?? 0));
}

function staticVariables(self: PhpObject): PhpArray {
  return arrayOf(variablesOf(self).map(([name, slot]) => [name, forCopy(slot ?? null)]));
}

function usedVariables(self: PhpObject): PhpArray {
  const closure = closureOf(self);
  const captured = closure === null ? [] : namedVariables(closure).slice(0, signatureOf(self).body?.capturedCount ?? 0);
  return arrayOf(captured.flatMap(([name, slot]) => (slot === undefined ? [] : [[name, slot] as const])));
}

function returnTypeOf(self: PhpObject, tentative: boolean): Signature['returnType'] {
  const { returnType, tentativeReturn } = signatureOf(self);
  return tentativeReturn === tentative ? returnType : null;
}

function attributesOf(self: PhpObject, name: string | null, flags: number): PhpArray {
  const { signature, scope } = functionOf(self);
  return reflectAttributes(
    signature.attributes,
    scope === null || signature.isClosure ? 'function' : 'method',
    scope,
    name,
    flags,
  );
}

reflectorClass('abstract class ReflectionFunctionAbstract implements Reflector')
  .members('public string $name;')
  .method('private function __clone(): void', refuseClone)
  .method('public function inNamespace(): ~bool', (self) => namespaceOfFunction(functionOf(self)) !== '')
  .method('public function isClosure(): ~bool', isClosure)
  .method('public function isDeprecated(): ~bool', (self) => signatureOf(self).attribute('deprecated') !== undefined)
  .method('public function isInternal(): ~bool', (self) => functionOf(self).isBuiltin)
  .method('public function isUserDefined(): ~bool', (self) => !functionOf(self).isBuiltin)
  .method('public function isGenerator(): ~bool', (self) => signatureOf(self).isGenerator)
  .method('public function isVariadic(): ~bool', (self) => signatureOf(self).variadic !== null)
  .method('public function isStatic(): ~bool', (self) => functionOf(self).isStatic)
  .method('public function getClosureThis(): ~?object', (self) => closureOf(self)?.boundThis ?? null)
  .method('public function getClosureScopeClass(): ~?ReflectionClass', (self) =>
    reflectOptionalClass(closureOf(self)?.fn.scope),
  )
  .method('public function getClosureCalledClass(): ~?ReflectionClass', (self) => {
    const closure = closureOf(self);
    return reflectOptionalClass(closure && (classOfSelf(closure.self) ?? closure.fn.scope));
  })
  .method('public function getClosureUsedVariables(): array', usedVariables)
  .method('public function getDocComment(): ~string|false', (self) => signatureOf(self).docComment ?? false)
  .method(
    'public function getEndLine(): ~int|false',
    (self) => !functionOf(self).isBuiltin && signatureOf(self).endLine,
  )
  .method('public function getExtension(): ~?ReflectionExtension', (self) =>
    reflectExtension(extensionOfFunction(functionOf(self))),
  )
  .method('public function getExtensionName(): ~string|false', (self) => extensionOfFunction(functionOf(self)) ?? false)
  .method('public function getFileName(): ~string|false', (self) => signatureOf(self).file ?? false)
  .method('public function getName(): ~string', (self) => functionOf(self).name, { result: asReturned })
  .method('public function getNamespaceName(): ~string', (self) => namespaceOfFunction(functionOf(self)))
  .method('public function getNumberOfParameters(): ~int', (self) => signatureOf(self).params.length)
  .method('public function getNumberOfRequiredParameters(): ~int', (self) => signatureOf(self).requiredCount)
  .method('public function getParameters(): ~array', (self) =>
    listOf(signatureOf(self).params.map((_, position) => reflectParameter(functionOf(self), position, heldBy(self)))),
  )
  .method('public function getShortName(): ~string', (self) =>
    signatureOf(self).isClosure ? functionOf(self).name : unqualified(functionOf(self).name),
  )
  .method('public function getStartLine(): ~int|false', (self) => !functionOf(self).isBuiltin && signatureOf(self).line)
  .method('public function getStaticVariables(): ~array', staticVariables)
  .method('public function returnsReference(): ~bool', (self) => signatureOf(self).returnsRef)
  .method('public function hasReturnType(): ~bool', (self) => returnTypeOf(self, false) !== null)
  .method('public function getReturnType(): ~?ReflectionType', (self) => reflectType(returnTypeOf(self, false)))
  .method('public function hasTentativeReturnType(): bool', (self) => returnTypeOf(self, true) !== null)
  .method('public function getTentativeReturnType(): ?ReflectionType', (self) => reflectType(returnTypeOf(self, true)))
  .method('public function getAttributes(?string $name = null, int $flags = 0): array', attributesOf);

function invoke(self: PhpObject, { positional, named }: Arguments): Outcome {
  return tailCall(
    { fn: functionOf(self), self: closureOf(self)?.self ?? null, closure: heldBy(self), value: null },
    positional,
    named,
  );
}

const NEVER_DISABLED =
  "#[Deprecated(since: '8.0', message: 'as ReflectionFunction can no longer be constructed for disabled functions')]";

reflectorClass('class ReflectionFunction extends ReflectionFunctionAbstract')
  .members('public const int IS_DEPRECATED = 2048;')
  .method('public function __construct(Closure|string $function)', (self, target) => {
    const [fn, closure] =
      typeof target === 'string' ? [functionNamed(target), null] : [functionOfClosure(target), target];
    bind(self, { fn, cls: null }, { name: fn.name }, closure);
  })
  .method('public function __toString(): string', (self) =>
    functionText(functionOf(self), null, '', isClosure(self) ? variablesOf(self).map(([name]) => name) : null),
  )
  .method('public function isAnonymous(): bool', (self) => signatureOf(self).isClosure)
  .method(`${NEVER_DISABLED} public function isDisabled(): ~bool`, () => false)
  .method('public function invoke(mixed ...$args): ~mixed', (self, ...positional) =>
    invoke(self, { positional, named: namedArguments() }),
  )
  .method('public function invokeArgs(array $args): ~mixed', (self, args) => invoke(self, splitArguments(args)))
  .method(
    'public function getClosure(): ~Closure',
    (self) => heldBy(self) ?? pooled(createClosure(functionOf(self), null, [], true)),
  );
