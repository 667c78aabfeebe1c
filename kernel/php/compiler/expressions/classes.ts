// Expressions that name a class.
import { request } from '../../runtime/request.ts';
import type { ClassDeclaration, ClassReference, ExpressionOf, Name } from '../../syntax/ast.ts';
import { valueName } from '../../values/type-names.ts';
import { AT, quote } from '../code/marks.ts';
import { Borrowed, constantOf, type Operand, peek, read } from '../code/operands.ts';
import { compileClass } from '../declarations/class.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { checkSpecialClass, type SpecialClass, specialClass } from '../names.ts';
import { contextToKeep } from '../statements/declarations.ts';
import { compileExpression } from './expression.ts';
import { compileVariable } from './reads.ts';

const SPECIAL_CLASSES: Record<SpecialClass, string> = { self: 'scope', parent: 'scope?.parent', static: 'classOfSelf(f.self)' };

/** A constant string counts as a name. */
function asName(c: FunctionCompiler, node: ClassReference): Name | null {
  if (node.kind === 'name') return node;
  const text = fold(node, c.context);
  if (text === undefined) return null;
  if (typeof text !== 'string') c.fail('Illegal class name');
  return { ...node, kind: 'name', text: text.replace(/^\\/, ''), form: specialClass(text) === null ? 'fullyQualified' : 'unqualified' };
}

export function specialClassOf(c: FunctionCompiler, node: ClassReference): SpecialClass | null {
  const name = asName(c, node);
  return name?.form === 'unqualified' ? specialClass(name.text) : null;
}

function cachedClass(c: FunctionCompiler, name: string, resolve: (site: string) => string): Borrowed {
  const site = c.define(`new ClassSite(${quote(name)})`);
  return new Borrowed(`(${site}.epoch===R.epoch?${site}.cls:(${AT},${resolve(site)}))`, 'internal');
}

function specialReference(c: FunctionCompiler, special: SpecialClass, verb: string): Borrowed {
  if (!c.inInitializer || verb === 'use') checkSpecialClass(special, c.context, c.line);
  return new Borrowed(`(${SPECIAL_CLASSES[special]}??(${AT},relativeClass(${quote(special)},scope,f.self,${quote(verb)},${c.inInitializer})))`, 'internal');
}

/** A class that the source names is looked up by the instruction that uses it. `inChain` lets a `?->` inside skip that too. */
export function compileClassReference(c: FunctionCompiler, node: ClassReference, inChain = false): Operand {
  const special = specialClassOf(c, node);
  if (special !== null) return specialReference(c, special, 'access');
  const name = asName(c, node);
  if (name !== null) return cachedClass(c, c.context.unit.names.resolveClass(name), (site) => `${site}.resolve()`);
  const expression = node as Exclude<ClassReference, Name>;
  const value = inChain ? compileVariable(c, expression, 'read') : compileExpression(c, expression);
  return c.operation({ opcode: 'FETCH_CLASS', operands: [value], type: 'internal', slow: `classOfValue(${read(value)},scope,f.self,true)` });
}

export function compileAnonymousClass(c: FunctionCompiler, node: ClassDeclaration): Operand {
  const template = compileClass(node, contextToKeep(c));
  const shared = c.share(template);
  c.line = node.line;
  return cachedClass(c, template.name, (site) => `${site}.remember(declareClass(${shared}))`);
}

export function compileClassConstant(c: FunctionCompiler, node: ExpressionOf<'classConstant'>): Operand {
  const cls = compileClassReference(c, node.class);
  const name = compileExpression(c, node.name);
  const site = c.define('new ClassConstantSite()');
  const spelt = c.inInitializer ? asName(c, node.class) : null;
  const written = spelt === null ? '' : `,${quote(c.context.unit.names.resolveClass(spelt))}`;
  const fast = constantOf(name) === undefined ? null : `${site}.cls===${peek(cls)}&&${site}.epoch===R.epoch&&(r=${site}.value,true)`;
  return c.operation({ opcode: 'FETCH_CLASS_CONSTANT', operands: [name, cls], type: 'any', fast, slow: `${site}.fetch(${peek(cls)},${read(name)},scope${written})` });
}

/** `X::class`, where the compiler cannot tell. */
export function compileClassName(c: FunctionCompiler, node: ExpressionOf<'className'>): Operand {
  if (node.class.kind === 'name') {
    const cls = specialReference(c, specialClass(node.class.text)!, 'use');
    return c.operation({ opcode: 'FETCH_CLASS_NAME', operands: [], type: 'string', slow: `${cls.js}.name` });
  }
  const value = compileExpression(c, node.class);
  const constant = constantOf(value);
  if (typeof constant === 'string') return c.constant(c.context.unit.names.resolveClass(asName(c, node.class)!));
  if (!request.profile.namesTheClassOfAnObject) c.fail('Cannot use ::class with dynamic class name');
  if (constant !== undefined) c.fail(`Cannot use "::class" on ${valueName(constant)}`);
  return c.operation({ opcode: 'FETCH_CLASS_NAME', operands: [value], type: 'string', slow: `classNameOf(${read(value)})` });
}

/** A condition on the class of the object `x`. Nothing is autoloaded. */
export function instanceTest(c: FunctionCompiler, name: Name): string {
  const special = specialClassOf(c, name);
  if (special !== null) return `x.cls.isA(${specialReference(c, special, 'access').js}.key)`;
  const site = c.define(`new InstanceSite(${quote(c.context.unit.names.resolveClass(name))})`);
  return `(x.cls===${site}.accepted||${site}.test(x.cls))`;
}

export function compileInstanceof(c: FunctionCompiler, node: ExpressionOf<'instanceof'>): Operand {
  const value = compileExpression(c, node.operand);
  if (constantOf(value) !== undefined) return c.constant(false);
  const name = asName(c, node.class);
  if (name !== null) {
    const test = `x instanceof PhpObject&&${instanceTest(c, name)}`;
    return c.operation({ opcode: 'INSTANCEOF', operands: [value], type: 'bool', fast: `(x=${peek(value)})!==undefined&&(r=${test},true)`, slow: `(${read(value)},false)` });
  }
  const other = compileExpression(c, node.class as Exclude<ClassReference, Name>);
  const slow = `(c=classOfValue(${read(other)},scope,f.self,false),(x=${read(value)})instanceof PhpObject&&c!==null&&x.cls.isA(c.key))`;
  return c.operation({ opcode: 'INSTANCEOF', operands: [other, value], type: 'bool', slow });
}
