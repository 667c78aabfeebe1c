// Expressions that name a class.
import { ClassConstantSite, ClassSite, InstanceSite } from '../../runtime/class-access.ts';
import type { PhpClass } from '../../runtime/class.ts';
import { request } from '../../runtime/request.ts';
import type { ClassDeclaration, ClassReference, ExpressionOf, Name } from '../../syntax/ast.ts';
import { valueName } from '../../values/type-names.ts';
import { AT, quote } from '../code/marks.ts';
import { Borrowed, constantOf, type Operand, peek, read } from '../code/operands.ts';
import { exactly, type Optimizer } from '../code/optimizer.ts';
import { compileClass } from '../declarations/class.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { checkSpecialClass, type SpecialClass, specialClass } from '../names.ts';
import { contextToKeep } from '../statements/declarations.ts';
import { compileExpression } from './expression.ts';
import { compileVariable } from './reads.ts';

const SPECIAL_CLASSES: Record<SpecialClass, string> = { self: 'scope', parent: 'scope?.parent', static: 'classOfSelf(self)' };

/** A class that the source names. Fast code can mostly tell which it is. */
class NamedClass extends Borrowed {
  readonly known: (fast: Optimizer) => PhpClass | null;

  constructor(js: string, known: NamedClass['known']) {
    super(js, 'internal');
    this.known = known;
  }
}

export function knownClass(operand: Operand, fast: Optimizer | null): PhpClass | null {
  return fast !== null && operand instanceof NamedClass ? operand.known(fast) : null;
}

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
  const site = c.define(() => new ClassSite(name));
  return new NamedClass(`(${site}.epoch===R.epoch?${site}.cls:(${AT},${resolve(site)}))`, (fast) => fast.resolved<ClassSite>(site)?.cls ?? null);
}

function specialReference(c: FunctionCompiler, special: SpecialClass, verb: string): Borrowed {
  if (!c.inInitializer || verb === 'use') checkSpecialClass(special, c.context, c.line);
  const js = `(${SPECIAL_CLASSES[special]}??(${AT},relativeClass(${quote(special)},scope,self,${quote(verb)},${c.inInitializer})))`;
  return new NamedClass(js, ({ experience: { scope } }) => (special === 'self' ? scope : special === 'parent' ? (scope?.parent ?? null) : null));
}

/** A class that the source names is looked up by the instruction that uses it. `inChain` lets a `?->` inside skip that too. */
export function compileClassReference(c: FunctionCompiler, node: ClassReference, inChain = false): Operand {
  const special = specialClassOf(c, node);
  if (special !== null) return specialReference(c, special, 'access');
  const name = asName(c, node);
  if (name !== null) return cachedClass(c, c.context.unit.names.resolveClass(name), (site) => `${site}.resolve()`);
  const expression = node as Exclude<ClassReference, Name>;
  const value = inChain ? compileVariable(c, expression, 'read') : compileExpression(c, expression);
  return c.operation({ opcode: 'FETCH_CLASS', operands: [value], type: 'internal', slow: `classOfValue(${read(value)},scope,self,true)` });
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
  const site = c.define(() => new ClassConstantSite());
  const spelt = c.inInitializer ? asName(c, node.class) : null;
  const written = spelt === null ? '' : `,${quote(c.context.unit.names.resolveClass(spelt))}`;
  const fast = (): string | null => (constantOf(name) === undefined ? null : `${site}.cls===${peek(cls)}&&${site}.epoch===R.epoch&&(r=${site}.value,true)`);
  const exact = (optimizer: Optimizer): Borrowed | null => {
    const known = optimizer.resolved<ClassConstantSite>(site);
    return known !== null && constantOf(name) !== undefined && known.cls === knownClass(cls, optimizer) ? optimizer.constant(known.value) : null;
  };
  return c.operation({ opcode: 'FETCH_CLASS_CONSTANT', operands: [name, cls], type: 'any', exact, fast, slow: `${site}.fetch(${peek(cls)},${read(name)},scope${written})` });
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
  const resolved = c.context.unit.names.resolveClass(name);
  const site = c.define(() => new InstanceSite(resolved));
  return `(x.cls===${site}.accepted||${site}.test(x.cls))`;
}

export function compileInstanceof(c: FunctionCompiler, node: ExpressionOf<'instanceof'>): Operand {
  const value = compileExpression(c, node.operand);
  if (constantOf(value) !== undefined) return c.constant(false);
  const name = asName(c, node.class);
  if (name !== null) {
    const test = `x instanceof PhpObject&&${instanceTest(c, name)}`;
    const fast = (): string => `(x=${peek(value)})!==undefined&&(r=${test},true)`;
    const exact = (optimizer: Optimizer): Borrowed | null => exactly(optimizer, value, 'bool', (js) => (test.includes(AT) ? null : `(x=${js},${test})`));
    return c.operation({ opcode: 'INSTANCEOF', operands: [value], type: 'bool', exact, fast, slow: `(x=${read(value)},${test})` });
  }
  const other = compileExpression(c, node.class as Exclude<ClassReference, Name>);
  const slow = `(c=classOfValue(${read(other)},scope,self,false),(x=${read(value)})instanceof PhpObject&&c!==null&&x.cls.isA(c.key))`;
  return c.operation({ opcode: 'INSTANCEOF', operands: [other, value], type: 'bool', slow });
}
