// The code of an assignment. The new value is stored before the old one is released.
import type { PropertySite } from '../../runtime/objects/property-access.ts';
import { request } from '../../runtime/request.ts';
import { CHECK, DRAIN, located, SYNC } from '../code/control.ts';
import { type Definition, ifCounted, type Js, js, lvalue, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { Local, NULL, type Operand, peek, read, readLate, Temp, type ValueType } from '../code/operands.ts';
import { briefFreeCode, freeCode, releaseCode, retainCode, SETTLE, takeCode } from '../code/ownership.ts';
import { OLD, PLACE, POSITION, RESULT, SUBJECT, VALUE } from '../code/registers.ts';
import { all, any, assign, type Condition, run, setting, statements, store, when } from '../code/syntax.ts';
import { isRef, isReference, isSet } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { alwaysFits, maskTests } from '../type-tests.ts';
import { type Chain, operandsOf, type Root, siteOf, stringCacheOf } from './chains.ts';
import { cachedSlot, cachedStatic, fastArray, fastObject, isListIndex, positionOfKey } from './fast-walks.ts';
import { lateOffsetOf, parentOf, placeOf, walkToLastLink } from './places.ts';

function keepCode(result: Temp | null, type?: ValueType): Js {
  return result === null ? NOTHING : statements(store(result, VALUE), retainCode(VALUE, type));
}

/** Puts `value` in a variable that may be a reference, and leaves what it replaces in `old`. */
function storeThroughReference({ slot }: Local, isShared: Js, given: Operand, alwaysStrict: boolean): Js {
  const coerce = statements(SYNC, store(VALUE, rt.coerceOwned(OLD, VALUE, alwaysStrict, given instanceof Temp)));
  const share = js`if (old.typedBy !== null) { ${coerce} } place = old; old = place.value; place.value = value;`;
  return statements(store(OLD, slot), when(isShared, share, store(slot, VALUE)));
}

export function localStoreCode(
  local: Local,
  given: Operand,
  result: Temp | null,
  alwaysStrict: boolean,
  optimizer: Optimizer | null,
): Js {
  const value = optimizer?.view(given) ?? given;
  const take = takeCode(value, VALUE, NOTHING, optimizer !== null);
  if (optimizer === null) {
    const keep = result === null ? NOTHING : store(result, rt.retain(VALUE));
    return statements(
      take,
      storeThroughReference(local, isRef(OLD), value, alwaysStrict),
      keep,
      run(rt.release(OLD)),
      SETTLE,
    );
  }
  if (optimizer.mayBeReference(local)) {
    const replace = storeThroughReference(local, isReference(OLD), value, alwaysStrict);
    const settle = when(js`frame.pool !== null || request.signal === true`, statements(SYNC, SETTLE));
    return statements(take, replace, keepCode(result), releaseCode(OLD), settle);
  }
  optimizer.learn(local, value.type);
  if (result !== null) optimizer.learn(result, value.type);
  // Only a variable that is not set can have run PHP code before the release.
  const mayHaveWarned = value instanceof Local;
  const release = releaseCode(OLD, optimizer.typeOf(local), mayHaveWarned ? NOTHING : SETTLE);
  return statements(
    take,
    release === NOTHING ? NOTHING : ifCounted(local, store(OLD, local.slot)),
    store(local.slot, VALUE),
    keepCode(result, value.type),
    ifCounted(local, release),
    mayHaveWarned ? CHECK : NOTHING,
  );
}

/** If the test holds, `replace` puts `value` in its place and leaves what was there in `old`. */
interface FastStore {
  test: Condition;
  replace: Js;
}

const REPLACE_IN_TABLE = js`old = table[position]; table[position] = value;`;

/** For the object in `subject`. */
function fastPropertyStore(optimizer: Optimizer, site: Definition<PropertySite>, type: ValueType): FastStore {
  const { cls, slot, known } = cachedSlot(optimizer, site);
  const canStore = js`${rt.canStore(SUBJECT, site, VALUE)} === true`;
  if (!known?.writableClass) {
    return { test: canStore, replace: js`table = subject.slots; position = ${site}.slot; ${REPLACE_IN_TABLE}` };
  }
  const mayReplace = !known.isReadonly && js`!${isReference(OLD)}`;
  const oldSlot = js`(old = (table = subject.slots)[${slot}])`;
  const isVacantOrPlain = js`(${oldSlot} === undefined ? subject.extras === null : ${mayReplace})`;
  const isAccepted = known.accepted !== null && js`value !== null && value.cls === ${optimizer.share(known.accepted)}`;
  const fits = alwaysFits(known, type) || any(...maskTests(known.mask, VALUE), isAccepted, canStore);
  return { test: all(js`subject.cls === ${cls}`, isVacantOrPlain, fits), replace: js`table[${slot}] = value;` };
}

/** For the array in `subject`. */
function fastElementStore(optimizer: Optimizer, key: Operand | null): FastStore {
  if (key === null) return { test: located(js`subject.append(value) >= 0`), replace: js`old = null;` };
  const replace = js`table = subject.values; ${REPLACE_IN_TABLE}`;
  const position = positionOfKey(optimizer, key);
  if (position !== null) {
    const insert = setting(POSITION, located(js`subject.insert(${peek(key)}, null)`));
    return {
      test: js`(${position} < 0 ? ${insert} : (old = subject.values[position], !${isReference(OLD)}))`,
      replace,
    };
  }
  const isInList = all(isListIndex(key), isSet(js`(old = subject.values[position])`), js`!${isReference(OLD)}`);
  return { test: any(isInList, js`(position = ${located(rt.positionToStore(SUBJECT, POSITION))}) >= 0`), replace };
}

function fastStaticStore(optimizer: Optimizer, root: Root): FastStore | null {
  const cached = root.kind === 'static' ? cachedStatic(optimizer, root) : null;
  if (cached === null) return null;
  const slot = lvalue`${cached.cell}.value`;
  const test = all(cached.test, js`(${rt.typeBit(VALUE)} & ${cached.mask}) !== 0`, js`!(${isRef(assign(OLD, slot))})`);
  return { test, replace: store(slot, VALUE) };
}

function fastStore(optimizer: Optimizer, chain: Chain, type: ValueType): FastStore | null {
  const link = chain.links.at(-1);
  if (link === undefined) return fastStaticStore(optimizer, chain.root);
  if (link.kind === 'property' && link.site === null) return null;
  const walk = (link.kind === 'property' ? fastObject : fastArray)(optimizer, parentOf(chain));
  if (walk === false) return null;
  const { test, replace } =
    link.kind === 'property'
      ? fastPropertyStore(optimizer, link.site!, type)
      : fastElementStore(optimizer, link.operand);
  return { test: all(walk, test), replace };
}

/** An expression for the general case. It may emit a step for the walk. */
export function generalStore(c: FunctionCompiler, chain: Chain, operand: Operand): Js {
  const link = chain.links.at(-1);
  const isTemporary = operand instanceof Temp;
  if (link === undefined) {
    const place = placeOf(chain, 'write', 'array', true);
    return isTemporary ? rt.assignToPlace(place, operand, true) : rt.assignToPlace(place, read(operand));
  }
  const { misuseThrows } = request.profile;
  // In PHP 7.4 an empty place becomes an object here, but a value that is not set is found so before that.
  const isInPlace = chain.root.kind !== 'value' || chain.links.length > 1;
  if (!misuseThrows && link.kind === 'property' && operand instanceof Local && isInPlace) {
    const assigning = (value: Js): Js => rt.assignProperty(rt.containerForWriting(PLACE), siteOf(link), value);
    const [ifUnset, ifSet] = [js`(${read(operand)}, ${assigning(NULL)})`, assigning(read(operand))];
    const place = walkToLastLink(c, chain, 'write', true);
    return js`(place = ${place}, ${peek(operand)} === undefined ? ${ifUnset} : ${ifSet})`;
  }
  const container = walkToLastLink(c, chain, 'write');
  if (link.kind === 'dim') {
    return rt.assignElement(
      container,
      lateOffsetOf(link),
      readLate(operand),
      c.share(stringCacheOf(c, parentOf(chain))),
      isTemporary,
    );
  }
  if (!misuseThrows || link.site !== null) return rt.assignProperty(container, siteOf(link), read(operand));
  // A name that is only known at run time is read last.
  return js`(place = ${container}, result = ${read(operand)}, ${rt.assignProperty(PLACE, siteOf(link), RESULT)})`;
}

/** The general case of a write, whose expression gives a borrowed result. What it replaced waits in the pool. */
export function generalWrite(expression: Js, value: Operand | null, result: Temp | null): Js {
  return statements(
    SYNC,
    result === null ? run(expression) : store(result, rt.retain(expression)),
    briefFreeCode([value]),
    DRAIN,
  );
}

export function chainStoreCode(
  chain: Chain,
  write: Js,
  value: Operand,
  result: Temp | null,
  optimizer: Optimizer | null,
): Js {
  const operands = operandsOf(chain);
  const general = generalWrite(write, value, result);
  const known = optimizer?.view(value) ?? value;
  const fast = optimizer && fastStore(optimizer, chain, known.type);
  if (fast === null) return statements(general, briefFreeCode(operands), CHECK);
  const frees = freeCode(...operands.map((operand) => optimizer!.view(operand)));
  // With nothing to free, only the paths that have run PHP code need a check.
  const [earlyCheck, lateCheck] = frees === NOTHING ? [CHECK, NOTHING] : [NOTHING, CHECK];
  const count = value instanceof Temp ? NOTHING : retainCode(VALUE, known.type);
  const inline = statements(fast.replace, count, keepCode(result, known.type), releaseCode(OLD, 'any', earlyCheck));
  const applies = all(!(known instanceof Local) || isSet(VALUE), fast.test);
  return statements(
    store(VALUE, peek(value)),
    when(applies, inline, statements(general, earlyCheck)),
    frees,
    lateCheck,
  );
}
