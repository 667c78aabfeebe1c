// Modifiers as the bits that Reflection reports.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { ClassConstant, PhpClass, PropertyInfo } from '../../runtime/classes/class.ts';

export const MODIFIER = {
  public: 1,
  protected: 2,
  private: 4,
  static: 16,
  final: 32,
  abstract: 64,
  readonly: 128,
  virtual: 512,
  protectedSet: 2048,
  privateSet: 4096,
  readonlyClass: 65536,
};

function bits(flags: Partial<Record<keyof typeof MODIFIER, boolean>>): number {
  return Object.entries(flags).reduce(
    (all, [name, isSet]) => (isSet ? all | MODIFIER[name as keyof typeof MODIFIER] : all),
    0,
  );
}

export function classModifiers(cls: PhpClass): number {
  return bits({ final: cls.isFinal, abstract: cls.isAbstract, readonlyClass: cls.isReadonly });
}

export function methodModifiers(fn: PhpFunction): number {
  return MODIFIER[fn.visibility] | bits({ static: fn.isStatic, final: fn.isFinal, abstract: fn.isAbstract });
}

export function constantModifiers(constant: ClassConstant): number {
  return MODIFIER[constant.visibility] | bits({ final: constant.isFinal });
}

export function propertyModifiers(info: PropertyInfo | null): number {
  if (info === null) return MODIFIER.public;
  return (
    MODIFIER[info.visibility] |
    bits({
      static: info.isStatic,
      final: info.isFinal,
      abstract: info.isAbstract,
      readonly: info.isReadonly,
      virtual: info.isVirtual,
      protectedSet: info.setVisibility === 'protected',
      privateSet: info.setVisibility === 'private',
    })
  );
}

export function modifierNames(modifiers: number): string[] {
  const choices: [number, Record<number, string>][] = [
    [MODIFIER.abstract, { [MODIFIER.abstract]: 'abstract' }],
    [MODIFIER.final, { [MODIFIER.final]: 'final' }],
    [MODIFIER.virtual, { [MODIFIER.virtual]: 'virtual' }],
    [7, { [MODIFIER.public]: 'public', [MODIFIER.protected]: 'protected', [MODIFIER.private]: 'private' }],
    [7168, { [MODIFIER.protectedSet]: 'protected(set)', [MODIFIER.privateSet]: 'private(set)' }],
    [MODIFIER.static, { [MODIFIER.static]: 'static' }],
  ];
  const names = choices.flatMap(([mask, byBits]) => byBits[modifiers & mask] ?? []);
  return modifiers & (MODIFIER.readonly | MODIFIER.readonlyClass) ? [...names, 'readonly'] : names;
}
