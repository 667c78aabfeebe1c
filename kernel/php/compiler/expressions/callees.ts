// The INIT instructions, which find the function or method that a call goes to.
import { FunctionSite, MethodSite } from '../../runtime/calls/call-sites.ts';
import { CALL_DYNAMIC, type PhpFunction } from '../../runtime/calls/function.ts';
import { request } from '../../runtime/request.ts';
import { findFunction } from '../../runtime/symbols/lookup.ts';
import type { Expression, MethodCall, StaticCall } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { CHECK, DEOPTIMIZE, DRAIN, SYNC, synced } from '../code/control.ts';
import { type Definition, type Js, js, NOTHING, quote } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { constantOf, NULL, type Operand, peek, read, Temp } from '../code/operands.ts';
import { briefFreeCode, freeCode } from '../code/ownership.ts';
import { CLS, SCOPE, SELF, SUBJECT } from '../code/registers.ts';
import { assign, statements, store, unless, when } from '../code/syntax.ts';
import { isCurrent } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { ResolvedName } from '../names.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import type { Callee } from './arguments.ts';
import { fetchThis, isNamed } from './chains.ts';
import { compileClassReference, knownClass, specialClassOf } from './classes.ts';
import { bindsOwnMethod, bindsStaticMethod } from './early-binding.ts';
import { compileExpression } from './expression.ts';
import { hasClass } from './fast-walks.ts';
import { compileVariable } from './reads.ts';
import { skipIfNull } from './short-circuit.ts';

/** Only a built-in is certain in a notebook, where a function may be declared again. */
function knownFunction({ name, fallback }: ResolvedName): PhpFunction | null {
  const fn = fallback === null ? findFunction(name) : null;
  return fn !== null && (fn.isBuiltin || !request.interactive) ? fn : null;
}

/** For optimized code that knows which function is called: stores that in the call's temporary. */
export function foundCode(optimizer: Optimizer, temp: Temp, fn: PhpFunction): Js {
  optimizer.learn(temp, 'internal', fn);
  return store(temp, optimizer.share(fn));
}

export function initFunctionCall(c: FunctionCompiler, resolved: ResolvedName): Callee {
  const site = c.define(() => new FunctionSite(resolved.name, resolved.fallback));
  const fn = c.temp('internal');
  c.emit(
    'INIT_FCALL',
    (optimizer) => {
      const found = optimizer?.resolved(site)?.fn;
      if (found) return foundCode(optimizer, fn, found);
      return store(fn, js`${isCurrent(site)} ? ${site}.fn : ${synced(js`${site}.resolve()`)}`);
    },
    { results: [fn] },
  );
  const isBoundEarly = resolved.fallback === null && findFunction(resolved.name) !== null;
  return { fn, self: NULL, holder: NULL, flags: 0, known: knownFunction(resolved), isBoundEarly };
}

export function initDynamicCall(c: FunctionCompiler, callee: Operand): Callee {
  const [fn, self, holder] = [c.temp('internal'), c.temp('internal'), c.temp('any', 'callee')];
  c.emit(
    'INIT_DYNAMIC_CALL',
    () => {
      const isClosure = js`(held = (subject = ${peek(callee)})?.native) instanceof ${rt.ClosureState}`;
      const count = callee instanceof Temp ? NOTHING : js`subject.rc++;`;
      const ofClosure = statements(store(fn, js`held.fn`), store(self, js`held.self`), store(holder, SUBJECT), count);
      const find = statements(SYNC, store(SUBJECT, rt.dynamicCall(read(callee), SCOPE, SELF)));
      const ofOther = statements(
        store(fn, js`subject.fn`),
        store(self, js`subject.self`),
        store(holder, js`subject.holder`),
      );
      return when(isClosure, ofClosure, statements(find, ofOther, DRAIN, freeCode(callee), CHECK));
    },
    { operands: [callee], results: [fn, self, holder] },
  );
  return { fn, self, holder, flags: CALL_DYNAMIC, known: null };
}

/** What a method's INIT instruction works with. `site` is null for a name that is only known at run time. */
interface MethodLookup {
  name: Operand;
  site: Definition<MethodSite> | null;
  fn: Temp;
  self: Temp;
}

function prepareLookup(c: FunctionCompiler, node: Expression): MethodLookup {
  const name = compileExpression(c, node);
  const text = constantOf(name);
  if (text !== undefined && typeof text !== 'string') c.fail('Method name must be a string');
  const site = text === undefined ? null : c.define(() => new MethodSite());
  return { name, site, fn: c.temp('internal'), self: c.temp('internal') };
}

function methodLookupCode(
  { name, site, fn, self }: MethodLookup,
  object: Operand,
  holder: Temp | null,
  optimizer: Optimizer | null,
): Js {
  const hold =
    holder === null
      ? NOTHING
      : statements(store(holder, SUBJECT), object instanceof Temp ? NOTHING : js`subject.rc++;`);
  const onObject = statements(store(self, SUBJECT), hold);
  const known = site && optimizer?.monomorphic(site);
  if (optimizer !== null && known?.cls) {
    const guard = unless(hasClass(optimizer, object, optimizer.share(known.cls)), DEOPTIMIZE);
    return statements(guard, foundCode(optimizer, fn, known.fn!), onObject);
  }
  const receiver = assign(SUBJECT, read(object));
  const found =
    site === null
      ? rt.resolveMethod(receiver, read(name), SCOPE)
      : js`${site}.resolve(${receiver}, ${read(name)}, ${SCOPE})`;
  const onClass = statements(
    store(self, js`subject.cls`),
    holder === null ? NOTHING : store(holder, NULL),
    briefFreeCode([object]),
  );
  const general = statements(
    SYNC,
    store(fn, found),
    when(js`${fn}.isStatic === true`, onClass, onObject),
    briefFreeCode([name]),
    CHECK,
  );
  if (optimizer === null || site === null) return general;
  return when(hasClass(optimizer, object, js`${site}.cls`), statements(store(fn, js`${site}.fn`), onObject), general);
}

export function initMethodCall(c: FunctionCompiler, node: MethodCall, quiet: boolean): Callee {
  const isThis = isNamed(node.base, 'this');
  const base = isThis ? fetchThis(c) : compileVariable(c, node.base, 'read');
  const object = node.nullsafe ? skipIfNull(c, base, quiet) : base;
  const lookup = prepareLookup(c, node.name);
  const { name, fn, self } = lookup;
  // A method's own `$this` outlives any call that it makes, and so is not counted again.
  const isHeld = !isThis || c.context.fn === null || c.context.fn.isClosure;
  const holder = isHeld ? c.temp('any', 'callee') : null;
  const effects = { operands: [name, object], results: [fn, self, holder] };
  c.emit('INIT_METHOD_CALL', (optimizer) => methodLookupCode(lookup, object, holder, optimizer), effects);
  const isBoundEarly = isThis && lookup.site !== null && bindsOwnMethod(c.context, constantOf(name) as string);
  return { fn, self, holder: holder ?? NULL, flags: 0, known: null, isBoundEarly };
}

/** `self::` and `parent::` forward the class that `static` means. */
function calledClass(named: Js, forwards: boolean): Js {
  return forwards ? js`${rt.classOfSelf(SELF)} ?? ${named}` : named;
}

/** An expression for the method of the class in `cls`. */
function staticMethodOf({ name, site }: MethodLookup): Js {
  if (site === null) return synced(rt.resolveStaticMethod(CLS, read(name), SCOPE, SELF));
  const text = constantOf(name) as string;
  const key = lowerCase(text) === '__construct' ? NULL : quote(text);
  const resolve = js`${site}.resolveStatic(cls, ${key}, ${SCOPE}, ${SELF})`;
  return js`${site}.cls === cls ? ${site}.fn : ${synced(resolve)}`;
}

export function initStaticCall(c: FunctionCompiler, node: StaticCall): Callee {
  const special = specialClassOf(c, node.class);
  const forwards = special === 'self' || special === 'parent';
  const passesThis = forwards && c.body.hasThis;
  const cls = compileClassReference(c, node.class, true);
  const lookup = prepareLookup(c, node.name);
  const { name, site, fn, self } = lookup;
  c.emit(
    'INIT_STATIC_METHOD_CALL',
    (optimizer) => {
      const known = site && optimizer?.monomorphic(site);
      if (
        optimizer !== null &&
        known?.cls &&
        known.cls === knownClass(cls, optimizer) &&
        (known.fn!.isStatic || passesThis)
      ) {
        const target = known.fn!.isStatic ? calledClass(optimizer.share(known.cls), forwards) : SELF;
        return statements(foundCode(optimizer, fn, known.fn!), store(self, target));
      }
      const ofInstance = synced(rt.selfForStaticCall(fn, CLS, SELF, forwards));
      const target = js`${fn}.isStatic === true ? ${calledClass(CLS, forwards)} : ${ofInstance}`;
      return statements(
        store(CLS, peek(cls)),
        store(fn, staticMethodOf(lookup)),
        store(self, target),
        freeCode(name),
        CHECK,
      );
    },
    { operands: [name, cls], results: [fn, self] },
  );
  const isBoundEarly = site !== null && bindsStaticMethod(c.context, node.class, constantOf(name) as string);
  return { fn, self, holder: NULL, flags: 0, known: null, isBoundEarly };
}
