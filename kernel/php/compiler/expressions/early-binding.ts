// Which methods Zend finds at compile time. In dtor, only the line numbers in messages depend on that.
import { findClass } from '../../runtime/symbols/lookup.ts';
import { specialClass } from '../../runtime/symbols/names.ts';
import type { ClassReference } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { type Context, isScopeKnown } from '../context.ts';

/** `$this->name()`, where the method is declared above and cannot be overridden (zend_compile_method_call). */
export function bindsOwnMethod(context: Context, name: string): boolean {
  const method = isScopeKnown(context) ? context.cls?.methods.get(lowerCase(name)) : undefined;
  return method !== undefined && (method.visibility === 'private' || method.isFinal);
}

/** `Owner::name()`, where the method is declared by now (zend_compile_static_call). */
export function bindsStaticMethod(context: Context, owner: ClassReference, name: string): boolean {
  if (owner.kind !== 'name') return false;
  const [key, special, { cls }] = [lowerCase(name), specialClass(owner.text), context];
  if (special !== null) return special === 'self' && isScopeKnown(context) && cls?.methods.has(key) === true;
  const className = context.unit.names.resolveClass(owner);
  if (cls !== null && lowerCase(cls.name) === lowerCase(className)) return cls.methods.has(key);
  return findClass(className, false)?.methods.get(key)?.visibility === 'public';
}
