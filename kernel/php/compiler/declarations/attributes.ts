// Attributes, and the checks on those that PHP itself defines (zend_compile_attributes).
import type { AttributeInfo } from '../../runtime/calls/function.ts';
import { ATTRIBUTE_TARGETS, type AttributeTarget, hasAttribute } from '../../runtime/classes/attributes.ts';
import { isTooNew } from '../../runtime/versions/library.ts';
import type { Attribute } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { compileConstantExpression } from '../constant-expression.ts';
import type { Context } from '../context.ts';
import { fail } from './errors.ts';

const BUILTIN_ATTRIBUTES = new Map<string, readonly AttributeTarget[]>([
  ['attribute', ['class']],
  ['returntypewillchange', ['method']],
  ['allowdynamicproperties', ['class']],
  ['sensitiveparameter', ['parameter']],
  ['override', ['method', 'property']],
  ['deprecated', ['class', 'function', 'method', 'class constant', 'constant']],
  ['nodiscard', ['function', 'method']],
  ['delayedtargetvalidation', ATTRIBUTE_TARGETS],
]);

export interface AttributeChecks {
  /** Why a built-in attribute does not suit this very declaration, if it does not. */
  misuse?: (key: string) => string | null;
  /** What else a promoted parameter is. A built-in attribute that suits only that is left to it. */
  alsoTarget?: AttributeTarget;
  /** Where errors are reported. */
  line?: number;
}

function compileAttribute(node: Attribute, context: Context, line: number): AttributeInfo {
  if (node.args === '...') fail('Cannot create Closure as attribute argument', context, line);
  const name = context.unit.names.resolveClass(node.name);
  const args: AttributeInfo['args'] = [];
  for (const argument of node.args) {
    if (argument.spread) fail('Cannot use unpacking in attribute argument list', context, line);
    if (argument.name === null && args.some((earlier) => earlier.name !== null)) {
      fail('Cannot use positional argument after named argument', context, line);
    }
    if (argument.name !== null && args.some((earlier) => earlier.name === argument.name)) {
      fail(`Duplicate named parameter $${argument.name}`, context, line);
    }
    args.push({ name: argument.name, value: compileConstantExpression(argument.value, context, 'attribute') });
  }
  // One that the version does not know yet has no effect.
  const key = context.unit.file !== null && isTooNew('class', name) ? '' : lowerCase(name);
  return { name, key, args, line: node.line, file: context.unit.file ?? '', strictTypes: context.unit.strictTypes };
}

export function compileAttributes(
  nodes: Attribute[],
  target: AttributeTarget,
  context: Context,
  checks: AttributeChecks = {},
): AttributeInfo[] {
  if (nodes.length === 0) return [];
  const line = checks.line ?? nodes[0].line;
  const attributes = nodes
    .map((node) => compileAttribute(node, context, line))
    .filter(({ key }) => {
      const allowed = BUILTIN_ATTRIBUTES.get(key);
      return !(allowed && checks.alsoTarget && allowed.includes(checks.alsoTarget) && !allowed.includes(target));
    });
  const isDelayed = hasAttribute(attributes, 'delayedtargetvalidation');
  for (const attribute of attributes) {
    const allowed = BUILTIN_ATTRIBUTES.get(attribute.key);
    if (allowed === undefined) continue;
    if (!allowed.includes(target) && !isDelayed) {
      fail(
        `Attribute "${attribute.name}" cannot target ${target} (allowed targets: ${allowed.join(', ')})`,
        context,
        line,
      );
    }
    if (attributes.some((other) => other !== attribute && other.key === attribute.key)) {
      fail(`Attribute "${attribute.name}" must not be repeated`, context, line);
    }
    const misuse = allowed.includes(target) ? checks.misuse?.(attribute.key) : null;
    if (misuse && !isDelayed) fail(misuse, context, line);
    if (misuse) attribute.delayedError = misuse;
  }
  return attributes;
}
