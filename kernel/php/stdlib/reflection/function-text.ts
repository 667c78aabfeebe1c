// Functions and parameters, as __toString() prints them.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { builtinDefaultText } from '../../runtime/classes/linking/declaration-text.ts';
import { typeToString } from '../../runtime/types/type.ts';
import { lowerCase } from '../../values/bytes.ts';
import { extensionOfFunction } from './extensions.ts';
import { initializerText } from './value-text.ts';

export function isConstructor(fn: PhpFunction): boolean {
  return fn.scope !== null && lowerCase(fn.name) === '__construct';
}

export function parameterText(fn: PhpFunction, position: number): string {
  const { name, type, byRef, variadic, default: initial } = fn.signature.params[position];
  const isRequired = position < fn.signature.requiredCount;
  const typePrefix = type === null ? '' : `${typeToString(type)} `;
  const declaration = `${typePrefix}${byRef ? '&' : ''}${variadic ? '...' : ''}$${name}`;
  const value =
    isRequired || variadic ? '' : ` = ${fn.isBuiltin ? builtinDefaultText(initial) : initializerText(initial!, type)}`;
  return `Parameter #${position} [ <${isRequired ? 'required' : 'optional'}> ${declaration}${value} ]`;
}

function lineage(fn: PhpFunction, cls: PhpClass | null): string {
  if (cls === null || fn.scope === null) return '';
  if (fn.scope !== cls) return `, inherits ${fn.scope.name}`;
  const overridden = cls.parent?.methods.get(lowerCase(fn.name));
  return overridden === undefined || overridden.visibility === 'private'
    ? ''
    : `, overwrites ${overridden.scope!.name}`;
}

function tags(fn: PhpFunction, cls: PhpClass | null): string {
  const extension = extensionOfFunction(fn);
  return [
    fn.isBuiltin ? 'internal' : 'user',
    fn.signature.attribute('deprecated') ? ', deprecated' : '',
    extension === null ? '' : `:${extension}`,
    lineage(fn, cls),
    fn.prototype === null ? '' : `, prototype ${fn.prototype.scope!.name}`,
    isConstructor(fn) ? ', ctor' : '',
  ].join('');
}

function boundVariablesText(names: string[], indent: string): string {
  if (names.length === 0) return '';
  const lines = names.map((name, position) => `${indent}    Variable #${position} [ $${name} ]\n`);
  return `\n${indent}- Bound Variables [${names.length}] {\n${lines.join('')}${indent}}\n`;
}

function signatureText(fn: PhpFunction, indent: string): string {
  const { params, returnType, tentativeReturn } = fn.signature;
  if (!fn.isBuiltin && params.length === 0 && returnType === null) return '';
  const lines = params.map((_, position) => `${indent}  ${parameterText(fn, position)}\n`);
  const returns =
    returnType === null
      ? ''
      : `${indent}- ${tentativeReturn ? 'Tentative return' : 'Return'} [ ${typeToString(returnType)} ]\n`;
  return `\n${indent}- Parameters [${params.length}] {\n${lines.join('')}${indent}}\n${returns}`;
}

export function functionText(
  fn: PhpFunction,
  cls: PhpClass | null,
  indent: string,
  boundNames: string[] | null = null,
): string {
  const { docComment, returnsRef, file, line, endLine } = fn.signature;
  const kind = boundNames !== null ? 'Closure' : fn.scope === null ? 'Function' : 'Method';
  const modifiers = `${fn.isAbstract ? 'abstract ' : ''}${fn.isFinal ? 'final ' : ''}${fn.isStatic ? 'static ' : ''}`;
  const keyword = fn.scope === null ? 'function' : `${fn.visibility} method`;
  return [
    docComment === null ? '' : `${indent}${docComment}\n`,
    `${indent}${kind} [ <${tags(fn, cls)}> ${modifiers}${keyword} ${returnsRef ? '&' : ''}${fn.name} ] {\n`,
    file === null ? '' : `${indent}  @@ ${file} ${line} - ${endLine}\n`,
    boundVariablesText(boundNames ?? [], `${indent}  `),
    signatureText(fn, `${indent}  `),
    `${indent}}\n`,
  ].join('');
}
