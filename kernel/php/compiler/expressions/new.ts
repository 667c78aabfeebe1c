// `new`: making the object, and calling its constructor.
import type { PhpClass } from '../../runtime/class.ts';
import { request } from '../../runtime/request.ts';
import type { New } from '../../syntax/ast.ts';
import { isCounted } from '../../values/value.ts';
import { AT, CHECK, jumpMark } from '../code/marks.ts';
import { Borrowed, NULL, type Operand, peek, type Temp } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { completeCall } from './arguments.ts';
import { foundCode, insideCall } from './calls.ts';
import { compileAnonymousClass, compileClassReference, knownClass } from './classes.ts';

const MOST_INLINE_SLOTS = 16;

/** Whether anyone may make one, with nothing to do but copy its defaults. */
function isPlain({ kind, isAbstract, defaults, handlers, magic }: PhpClass): boolean {
  return kind === 'class' && !isAbstract && defaults !== null && defaults.length <= MOST_INLINE_SLOTS
    && (handlers.create ?? handlers.refusesNew) === undefined && (magic.construct?.visibility ?? 'public') === 'public';
}

function creationCode(object: Temp, cls: Operand, fast: Optimizer | null): string {
  const known = knownClass(cls, fast);
  if (fast === null || known === null || !isPlain(known)) {
    return `c=${peek(cls)};${AT};${object.js}=${request.profile.hiddenConstructorFails ? 'createObject(c)' : 'createConstructible(c,scope)'};${CHECK}`;
  }
  fast.learn(object, 'object', known);
  const counts = known.defaults!.map((slot) => (isCounted(slot) ? `${fast.share(slot)}.rc++;` : ''));
  // By name, since V8 would share a list of literals between the objects, and copy it at the first write.
  const slots = known.defaults!.map((slot) => fast.share(slot));
  return `${counts.join('')}${AT};${object.js}=registerObject(new PhpObject(${fast.share(known)},[${slots.join(',')}]));`;
}

export function compileNew(c: FunctionCompiler, node: New): Operand {
  const { args, line } = node;
  const cls = node.class.kind === 'class' ? compileAnonymousClass(c, node.class) : compileClassReference(c, node.class);
  if (args === '...') c.fail('Cannot create Closure for new expression');
  const [object, start] = [c.temp('object', 'new'), c.instructions.length];
  c.emit('NEW', (fast) => creationCode(object, cls, fast), { operands: [cls], results: [object] });
  insideCall(c, () => {
    const [fn, holder] = [c.temp('internal'), c.temp('any', 'callee')];
    const done = c.label();
    // In a constant expression the call does not hold the object, so its end makes no possible root.
    const hold = c.inInitializer ? `${holder.js}=null;` : `(${holder.js}=${object.js}).rc++;`;
    c.emit('INIT_CONSTRUCTOR', (fast) => {
      const constructor = fast?.classIn(object)?.magic.construct;
      if (constructor) return foundCode(fast!, fn, constructor) + hold;
      const without = args.length === 0 ? jumpMark(done) : `${fn.js}=passFunction();${holder.js}=null;`;
      return constructor === null ? without : `${AT};if((${fn.js}=constructorFor(${object.js}.cls,scope))===null){${without}}else{${hold}}`;
    }, { results: [fn, holder] });
    completeCall(c, { fn, self: new Borrowed(object.js, 'object'), holder, flags: 0, known: null }, args, 'unused', line);
    c.place(done);
    return NULL;
  });
  if (node.class.kind === 'class') c.line = node.class.endLine;
  // A `callee(...)` among the arguments hides the constructor's call from Zend, so the object counts as unconstructed until it is used.
  return c.instructions.slice(start).some(({ opcode }) => opcode === 'CALLABLE_CONVERT') ? object : c.repurpose(object, 'value');
}
