// `new`: making the object, and calling its constructor.
import type { PhpClass } from '../../runtime/classes/class.ts';
import { request } from '../../runtime/request.ts';
import type { New } from '../../syntax/ast.ts';
import { isCounted } from '../../values/value.ts';
import { CHECK, jumpTo, SYNC } from '../code/control.ts';
import { js, Label } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { InstructionCode } from '../code/instruction.ts';
import { Borrowed, NULL, type Operand, peek, type Temp } from '../code/operands.ts';
import { CLS, SCOPE } from '../code/registers.ts';
import { assign, list, statements, store, when } from '../code/syntax.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { type Callee, completeCall } from './arguments.ts';
import { foundCode } from './callees.ts';
import { insideCall } from './calls.ts';
import { compileAnonymousClass, compileClassReference, knownClass } from './classes.ts';

const MOST_INLINE_SLOTS = 16;

/** Whether anyone may make one, with nothing to do but copy its defaults. */
function isPlain({ kind, isAbstract, defaults, handlers, magic }: PhpClass): boolean {
  return (
    kind === 'class' &&
    !isAbstract &&
    defaults !== null &&
    defaults.length <= MOST_INLINE_SLOTS &&
    (handlers.create ?? handlers.refusesNew) === undefined &&
    (magic.construct?.visibility ?? 'public') === 'public'
  );
}

function creationCode(object: Temp, cls: Operand): InstructionCode {
  return (optimizer) => {
    const known = knownClass(cls, optimizer);
    if (optimizer === null || known === null || !isPlain(known)) {
      const created = request.profile.hiddenConstructorFails
        ? rt.createObject(CLS)
        : rt.createConstructible(CLS, SCOPE);
      return statements(store(CLS, peek(cls)), SYNC, store(object, created), CHECK);
    }
    optimizer.learn(object, 'object', known);
    const counts = known.defaults!.filter(isCounted).map((slot) => js`${optimizer.share(slot)}.rc++;`);
    // The defaults are shared values, not literals: V8 would share a literal list between objects, and copy it on
    // write.
    const slots = js`[${list(known.defaults!.map((slot) => optimizer.share(slot)))}]`;
    return statements(
      ...counts,
      SYNC,
      store(object, rt.registerObject(rt.PhpObject.create(optimizer.share(known), slots))),
    );
  };
}

/** `skip` is where to go if there is no constructor. Without it, the arguments are still evaluated. */
function initConstructor(c: FunctionCompiler, object: Temp, skip: Label | null): Callee {
  const [fn, holder] = [c.temp('internal'), c.temp('any', 'callee')];
  // In a constant expression the call does not hold the object, so its end makes no possible root.
  const hold = c.inInitializer ? store(holder, NULL) : js`${assign(holder, object)}.rc++;`;
  c.emit(
    'INIT_CONSTRUCTOR',
    (optimizer) => {
      const constructor = optimizer?.classIn(object)?.magic.construct;
      if (constructor) return statements(foundCode(optimizer, fn, constructor), hold);
      const without = skip === null ? statements(store(fn, rt.passFunction()), store(holder, NULL)) : jumpTo(skip);
      if (constructor === null) return without;
      return statements(
        SYNC,
        when(js`${assign(fn, rt.constructorFor(js`${object}.cls`, SCOPE))} === null`, without, hold),
      );
    },
    { results: [fn, holder] },
  );
  return { fn, self: new Borrowed(object, 'object'), holder, flags: 0, known: null };
}

export function compileNew(c: FunctionCompiler, node: New): Operand {
  const { args, line } = node;
  const cls = node.class.kind === 'class' ? compileAnonymousClass(c, node.class) : compileClassReference(c, node.class);
  if (args === '...') c.fail('Cannot create Closure for new expression');
  const [object, start] = [c.temp('object', 'new'), c.instructions.length];
  c.emit('NEW', creationCode(object, cls), { operands: [cls], results: [object] });
  insideCall(c, () => {
    const done = new Label();
    completeCall(c, initConstructor(c, object, args.length === 0 ? done : null), args, 'unused', line);
    c.place(done);
    return NULL;
  });
  if (node.class.kind === 'class') c.line = node.class.endLine;
  // A quirk of Zend's: with a `callee(...)` among the arguments, it loses track of the constructor's call. The object
  // then counts as unconstructed until it is used.
  return c.instructions.slice(start).some(({ opcode }) => opcode === 'CALLABLE_CONVERT')
    ? object
    : c.repurpose(object, 'value');
}
