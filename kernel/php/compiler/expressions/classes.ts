// Expressions that name a class.
import { ClassConstantSite, ClassSite, InstanceSite } from '../../runtime/classes/class-access.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { request } from '../../runtime/request.ts';
import { type SpecialClass, specialClass, withoutLeadingSlash } from '../../runtime/symbols/names.ts';
import type { ClassDeclaration, ClassReference, ExpressionOf, Name } from '../../syntax/ast.ts';
import { valueName } from '../../values/type-names.ts';
import { synced } from '../code/control.ts';
import { type Definition, type Js, js, quote } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { Borrowed, constantOf, type Operand, peek, read, UNDEFINED } from '../code/operands.ts';
import { CLS, RESULT, SCOPE, SELF, SUBJECT } from '../code/registers.ts';
import { all, assign, setting } from '../code/syntax.ts';
import { isCurrent, isObject } from '../code/value-tests.ts';
import { compileClass } from '../declarations/class.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { checkSpecialClass } from '../names.ts';
import { contextToKeep } from '../statements/declarations.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { testSubject } from './conditions.ts';
import { compileExpression } from './expression.ts';
import { compileVariable } from './reads.ts';

const SPECIAL_CLASSES: Record<SpecialClass, Js> = {
  self: SCOPE,
  parent: js`${SCOPE}?.parent`,
  static: rt.classOfSelf(SELF),
};

/** A class that the source names. Optimized code can mostly tell which it is. */
class NamedClass extends Borrowed {
  readonly known: (optimizer: Optimizer) => PhpClass | null;

  constructor(code: Js, known: NamedClass['known']) {
    super(code, 'internal');
    this.known = known;
  }
}

export function knownClass(operand: Operand, optimizer: Optimizer | null): PhpClass | null {
  return optimizer !== null && operand instanceof NamedClass ? operand.known(optimizer) : null;
}

/** A constant string counts as a name. */
function asName(c: FunctionCompiler, node: ClassReference): Name | null {
  if (node.kind === 'name') return node;
  const text = fold(node, c.context);
  if (text === undefined) return null;
  if (typeof text !== 'string') c.fail('Illegal class name');
  return {
    ...node,
    kind: 'name',
    text: withoutLeadingSlash(text),
    form: specialClass(text) === null ? 'fullyQualified' : 'unqualified',
  };
}

export function specialClassOf(c: FunctionCompiler, node: ClassReference): SpecialClass | null {
  const name = asName(c, node);
  return name?.form === 'unqualified' ? specialClass(name.text) : null;
}

function cachedClass(c: FunctionCompiler, name: string, resolve: (site: Definition<ClassSite>) => Js): Borrowed {
  const site = c.define(() => new ClassSite(name));
  const code = js`(${isCurrent(site)} ? ${site}.cls : ${synced(resolve(site))})`;
  return new NamedClass(code, (optimizer) => optimizer.resolved(site)?.cls ?? null);
}

function specialReference(c: FunctionCompiler, special: SpecialClass, verb: 'use' | 'access'): Borrowed {
  if (!c.inInitializer || verb === 'use') checkSpecialClass(special, c.context, c.line);
  const orFail = synced(rt.relativeClass(special, SCOPE, SELF, verb, c.inInitializer));
  const code = js`(${SPECIAL_CLASSES[special]} ?? ${orFail})`;
  return new NamedClass(code, ({ feedback: { scope } }) =>
    special === 'self' ? scope : special === 'parent' ? (scope?.parent ?? null) : null,
  );
}

/**
 * A class that the source names is looked up by the instruction that uses it. With `inChain`, a `?->` inside the class
 * expression skips that instruction too.
 */
export function compileClassReference(c: FunctionCompiler, node: ClassReference, inChain = false): Operand {
  const special = specialClassOf(c, node);
  if (special !== null) return specialReference(c, special, 'access');
  const name = asName(c, node);
  if (name !== null) return cachedClass(c, c.context.unit.names.resolveClass(name), (site) => js`${site}.resolve()`);
  const expression = node as Exclude<ClassReference, Name>;
  const value = inChain ? compileVariable(c, expression, 'read') : compileExpression(c, expression);
  return c.operation({
    opcode: 'FETCH_CLASS',
    operands: [value],
    type: 'internal',
    general: () => rt.classOfValue(read(value), SCOPE, SELF, true),
  });
}

export function compileAnonymousClass(c: FunctionCompiler, node: ClassDeclaration): Operand {
  const template = compileClass(node, contextToKeep(c));
  const shared = c.share(template);
  c.line = node.line;
  return cachedClass(c, template.name, (site) => js`${site}.remember(${rt.declareClass(shared)})`);
}

export function compileClassConstant(c: FunctionCompiler, node: ExpressionOf<'classConstant'>): Operand {
  const cls = compileClassReference(c, node.class);
  const name = compileExpression(c, node.name);
  const site = c.define(() => new ClassConstantSite());
  const spelt = c.inInitializer ? asName(c, node.class) : null;
  const written = spelt === null ? UNDEFINED : quote(c.context.unit.names.resolveClass(spelt));
  const isNamed = constantOf(name) !== undefined;
  return c.operation({
    opcode: 'FETCH_CLASS_CONSTANT',
    operands: [name, cls],
    type: 'any',
    general: () => js`${site}.fetch(${peek(cls)}, ${read(name)}, ${SCOPE}, ${written})`,
    exact: (optimizer) => {
      const known = optimizer.resolved(site);
      return isNamed && known !== null && known.cls === knownClass(cls, optimizer)
        ? optimizer.constant(known.value)
        : null;
    },
    fastPath: () => all(isNamed, js`${site}.cls === ${peek(cls)}`, isCurrent(site), setting(RESULT, js`${site}.value`)),
  });
}

/** `X::class`, where the compiler cannot tell. */
export function compileClassName(c: FunctionCompiler, node: ExpressionOf<'className'>): Operand {
  if (node.class.kind === 'name') {
    const cls = specialReference(c, specialClass(node.class.text)!, 'use');
    return c.operation({ opcode: 'FETCH_CLASS_NAME', operands: [], type: 'interned', general: () => js`${cls}.name` });
  }
  const value = compileExpression(c, node.class);
  const constant = constantOf(value);
  if (typeof constant === 'string') return c.constant(c.context.unit.names.resolveClass(asName(c, node.class)!));
  if (!request.profile.namesTheClassOfAnObject) c.fail('Cannot use ::class with dynamic class name');
  if (constant !== undefined) c.fail(`Cannot use "::class" on ${valueName(constant)}`);
  return c.operation({
    opcode: 'FETCH_CLASS_NAME',
    operands: [value],
    type: 'interned',
    general: () => rt.classNameOf(read(value)),
  });
}

/** A condition on the class of the object in `subject`. Nothing is autoloaded. */
export function instanceTest(c: FunctionCompiler, name: Name): Js {
  const special = specialClassOf(c, name);
  if (special !== null) return js`subject.cls.isA(${specialReference(c, special, 'access')}.key)`;
  const resolved = c.context.unit.names.resolveClass(name);
  const site = c.define(() => new InstanceSite(resolved));
  return js`(subject.cls === ${site}.accepted || ${site}.test(subject.cls))`;
}

export function compileInstanceof(c: FunctionCompiler, node: ExpressionOf<'instanceof'>): Operand {
  const value = compileExpression(c, node.operand);
  if (constantOf(value) !== undefined) return c.constant(false);
  const name = asName(c, node.class);
  if (name !== null) return testSubject(c, 'INSTANCEOF', value, js`${isObject(SUBJECT)} && ${instanceTest(c, name)}`);
  const other = compileExpression(c, node.class as Exclude<ClassReference, Name>);
  const general = (): Js => {
    const cls = assign(CLS, rt.classOfValue(read(other), SCOPE, SELF, false));
    return js`(${cls}, ${isObject(assign(SUBJECT, read(value)))} && cls !== null && subject.cls.isA(cls.key))`;
  };
  return c.operation({ opcode: 'INSTANCEOF', operands: [other, value], type: 'bool', general });
}
