// The way into a built-in that is called often, generated for it alone so that V8 sees one body and one set of types.
// It does what `run` in native-entry.ts and `NativeFrame.finish` do.
import {
  CALL_COUNT,
  CALL_DISCARDS,
  type Entry,
  MOST_DIRECT_ARGUMENTS,
  type ParameterInfo,
  type PhpFunction,
  type Signature,
} from '../../runtime/calls/function.ts';
import type { WrapperParts } from '../../runtime/compiler.ts';
import { boxesResult, fastPathFor, type NativeFunctionBody } from '../../runtime/natives/native-frame.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { request } from '../../runtime/request.ts';
import {
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_MIXED,
  TYPE_NULL,
  TYPE_STRING,
} from '../../runtime/types/type.ts';
import { DRAIN } from '../code/control.ts';
import { type Definition, definition, type Js, js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { retainCode } from '../code/ownership.ts';
import { numbered, RESULT } from '../code/registers.ts';
import { all, any, type Condition, list, run, statements, store, when } from '../code/syntax.ts';
import { isArray, isHeapValue, isInternedString, isNumber } from '../code/value-tests.ts';
import { Printer } from './printer.ts';

const ARGUMENTS = Array.from({ length: MOST_DIRECT_ARGUMENTS }, (_, index) => numbered('argument', index));
const MAY_BE_LARGE = TYPE_STRING | TYPE_ARRAY;

const PLAIN_TESTS: [mask: number, test: (value: Js) => Js][] = [
  [TYPE_STRING, isInternedString],
  [TYPE_INT, (value) => rt.isSafe(value)],
  [TYPE_ARRAY, isArray],
  [TYPE_BOOL, (value) => js`typeof ${value} === 'boolean'`],
];

/** A condition under which the argument needs no conversion. */
function passesAsIs({ type, byRef }: ParameterInfo, isResource: boolean, argument: Js): Condition {
  if (byRef !== false || isResource) return false;
  if (type === null || type.mask === TYPE_MIXED) return true;
  if ((type.mask & ~TYPE_NULL) === TYPE_FLOAT) return isNumber(argument);
  return any(...PLAIN_TESTS.filter(([mask]) => (type.mask & mask) === mask).map(([, test]) => test(argument)));
}

/** Takes a count on what the body gave, and pops the frame. */
function finishCode(signature: Signature, stringResult: Js | null): Js {
  const unwrap = signature.returnsRef ? NOTHING : js`if (result?.typedBy !== undefined) result = result.value;`;
  const box = boxesResult(signature) ? js`else if (${isNumber(RESULT)}) result = ${rt.float(RESULT)};` : NOTHING;
  return statements(
    js`if (typeof result === 'object') { ${unwrap} ${retainCode(RESULT)} }`,
    stringResult === null
      ? NOTHING
      : js`else if (${isInternedString(RESULT)}) result = ${stringResult}(result, frame.args);`,
    js`else if (result === undefined) result = null; else if (result === ${rt.SWITCH}) return result; ${box}`,
    (signature.returnType?.mask ?? 0) & MAY_BE_LARGE ? run(rt.chargeFor(RESULT)) : NOTHING,
    when(js`frame.pool !== null`, DRAIN),
    js`request.top.frame = frame.previous;`,
  );
}

function freeArgumentCode(argument: Js): Js {
  return when(all(isHeapValue(argument), js`--${argument}.rc === 0`), run(rt.destroy(argument)));
}

/** A result that the caller has no use for goes before the object does. */
const RELEASE_HOLDER = when(
  js`holder !== null`,
  statements(
    when(js`count & ${CALL_DISCARDS}`, js`${rt.release(RESULT)}; result = null;`),
    run(rt.release(js`holder`)),
  ),
);

class WrapperWriter extends Printer {
  private readonly shared: Record<string, unknown> = {};
  private sharedCount = 0;
  private readonly fn: PhpFunction;
  private readonly native: NativeFunctionBody;
  private readonly parts: WrapperParts;

  constructor(fn: PhpFunction, native: NativeFunctionBody, parts: WrapperParts) {
    super();
    this.fn = fn;
    this.native = native;
    this.parts = parts;
  }

  write(): Entry['enter'] {
    const { signature } = this.fn;
    const { result } = this.native;
    const { requiredCount, fixedCount, variadic } = signature;
    const most = variadic === null ? Math.min(fixedCount, ARGUMENTS.length) : ARGUMENTS.length;
    const cases: Js[] = [];
    for (let count = requiredCount; count <= most; count++) cases.push(this.caseFor(count));
    const parameters = js`self, holder, count, ${list(ARGUMENTS)}`;
    const otherwise = js`default: return ${this.share(this.parts.general)}(${parameters});`;
    const body = statements(
      js`let frame = null, result; switch (count & ${CALL_COUNT}) { ${statements(...cases, otherwise)} }`,
      when(js`frame !== null`, finishCode(signature, result === asReturned ? null : this.share(result))),
      ...ARGUMENTS.slice(0, most).map(freeArgumentCode),
      RELEASE_HOLDER,
    );
    const source = this.print(js`return (function (${parameters}) { ${body} return result; });`);
    return this.compile(source, { ...this.shared, request });
  }

  protected definition(index: number): string {
    return `d${index}`;
  }

  private share<Held>(value: Held): Definition<Held> {
    this.shared[this.definition(this.sharedCount)] = value;
    return definition(this.sharedCount++);
  }

  private caseFor(count: number): Js {
    const { fn, native } = this;
    const { params, fixedCount } = fn.signature;
    const given = ARGUMENTS.slice(0, count);
    const mayBeLarge = given.filter((_, at) => (params[Math.min(at, fixedCount)].type?.mask ?? 0) & MAY_BE_LARGE);
    const passed = given.map((_, position) => this.converted(position));
    for (let position = count; position < fixedCount; position++) passed.push(this.defaultAt(position));
    if (fn.scope !== null) passed.unshift(js`self`);
    const frame = rt.NativeFrame.create(this.share(fn), js`self`, js`holder`, js`[${list(given)}]`, null, js`count`);
    const fastPath = fastPathFor(fn, count);
    return statements(
      js`case ${count}:`,
      fastPath === null
        ? NOTHING
        : js`if ((result = ${this.share(fastPath.answer)}(${list(given)})) !== undefined) break;`,
      ...mayBeLarge.map((argument) => run(rt.chargeForArgument(argument))),
      js`frame = request.top.frame = ${frame}; result = ${this.share(native.body)}(${list(passed)});`,
      // An argument that became a string has been replaced in the frame.
      ...mayBeLarge.map((argument) => store(argument, js`frame.args[${given.indexOf(argument)}]`)),
      js`break;`,
    );
  }

  private converted(position: number): Js {
    const { params, fixedCount } = this.fn.signature;
    const index = Math.min(position, fixedCount);
    const argument = ARGUMENTS[position];
    const isPlain = passesAsIs(params[index], this.native.resources[index], argument);
    return js`${isPlain} ? ${argument} : ${this.share(this.parts.converters[index])}(${argument}, ${position})`;
  }

  private defaultAt(position: number): Js {
    const initial = this.fn.signature.params[position].default;
    const { defaultAt } = this.parts;
    const isConstant = initial === null || initial.folded !== undefined;
    return isConstant ? this.share(defaultAt(position)) : js`${this.share(defaultAt)}(${position})`;
  }
}

export function wrapNative(fn: PhpFunction, native: NativeFunctionBody, parts: WrapperParts): Entry['enter'] {
  return new WrapperWriter(fn, native, parts).write();
}
