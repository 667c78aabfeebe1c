// A method's heading, as inheritance errors quote it (zend_get_function_declaration).
import { PhpArray } from '../../../values/array.ts';
import { isString, textOf } from '../../../values/strings.ts';
import type { ConstantExpression, PhpFunction } from '../../calls/function.ts';
import { toStr } from '../../operators/conversions.ts';
import type { PhpClass } from '../class.ts';
import { scopedTypeToString } from './variance.ts';

/** As it is declared, but with the double quotes that PHP's own declarations use. */
export function builtinDefaultText(initial: ConstantExpression | null): string {
  if (initial === null) return '<default>';
  const { node, text } = initial;
  return node.kind === 'string' && text.startsWith("'") ? JSON.stringify(node.value) : text;
}

function defaultText(initial: ConstantExpression): string {
  const { folded: value, resolvedNode: node } = initial;
  if (node.kind === 'constant' && typeof value !== 'boolean' && value !== null) return node.name.text;
  if (node.kind === 'classConstant' && node.class.kind === 'name' && node.name.kind === 'string') {
    return `${node.class.text}::${node.name.value}`;
  }
  if (value === undefined) return '<expression>';
  if (value === null || typeof value === 'boolean') return String(value);
  if (isString(value)) return `'${textOf(value).slice(0, 10)}${textOf(value).length > 10 ? '...' : ''}'`;
  if (value instanceof PhpArray) return value.size === 0 ? '[]' : '[...]';
  return toStr(value);
}

export function declarationText(fn: PhpFunction, scope: PhpClass | null): string {
  const { params, requiredCount, returnType, returnsRef } = fn.signature;
  const list = params.map((param, position) => {
    const type = param.type === null ? '' : `${scopedTypeToString(param.type, scope)} `;
    const initial =
      position < requiredCount || param.variadic
        ? ''
        : ` = ${fn.isBuiltin ? builtinDefaultText(param.default) : defaultText(param.default!)}`;
    return `${type}${param.byRef ? '&' : ''}${param.variadic ? '...' : ''}$${param.name}${initial}`;
  });
  const returns = returnType === null ? '' : `: ${scopedTypeToString(returnType, scope)}`;
  return `${returnsRef ? '& ' : ''}${fn.displayName}(${list.join(', ')})${returns}`;
}
