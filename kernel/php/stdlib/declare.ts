// How a built-in is declared: once, by its PHP signature. See docs/builtins.md.
import { withNewKeys, withNewStrings } from '../heap/elements.ts';
import type { Callable } from '../runtime/calls/callable.ts';
import type { ClassHandlers, PhpClass } from '../runtime/classes/class.ts';
import type { SWITCH } from '../runtime/frames/frame.ts';
import { type Answer, type BuiltinClass, builtins, type NativeBody } from '../runtime/natives/builtin-registry.ts';
import type { StringResult } from '../runtime/natives/string-results.ts';
import { PhpArray } from '../values/array.ts';
import type { PhpObject } from '../values/object.ts';
import type { Resource } from '../values/resource.ts';
import { newString, type StringMaker } from '../values/strings.ts';
import type { Float, Int, Ref, Value } from '../values/value.ts';

interface Simple {
  int: number;
  int64: Int;
  float: number;
  string: string;
  bool: boolean;
  true: true;
  false: false;
  null: null;
  array: PhpArray;
  mixed: Value;
  callable: Callable;
  resource: Resource;
  iterable: PhpArray | PhpObject;
}
type SingleType<Name extends string> = Name extends keyof Simple ? Simple[Name] : PhpObject;
type MemberType<Name extends string> = Name extends 'int'
  ? Int
  : Name extends 'float'
    ? Float
    : Name extends 'callable'
      ? Value
      : SingleType<Name>;
type UnionType<Text extends string> = Text extends `${infer First}|${infer Rest}`
  ? MemberType<First> | UnionType<Rest>
  : MemberType<Text>;
type DeclaredType<Text extends string> = Text extends `?${infer Name}`
  ? SingleType<Name> | null
  : Text extends `${string}|${string}`
    ? UnionType<Text>
    : SingleType<Text>;
type PassedType<Head extends string> = Head extends `@${string}`
  ? Value
  : Head extends `${string}&?`
    ? Value | Ref
    : Head extends `${string}&`
      ? Ref
      : Head extends `${infer Type} `
        ? DeclaredType<Type>
        : Value;
/** `Head` is what stands before the `$`; `Tail` is the name and the default. */
type ParameterType<Head extends string, Tail extends string> = Tail extends `${string} = UNKNOWN`
  ? PassedType<Head> | undefined
  : Tail extends `${string} = ${string}`
    ? Head extends `${string}&`
      ? Ref | undefined
      : Tail extends `${string} = null`
        ? PassedType<Head> | null
        : PassedType<Head>
    : PassedType<Head>;
type OneParameter<Text extends string> = Text extends `${infer Head}...$${string}`
  ? PassedType<Head>[]
  : Text extends `${infer Head}$${infer Tail}`
    ? [ParameterType<WithoutAttributes<Head>, Tail>]
    : [];
type ParameterList<Text extends string> = Text extends `${infer First}, ${infer Rest}`
  ? [...OneParameter<First>, ...ParameterList<Rest>]
  : OneParameter<Text>;
type WithoutAttributes<Text extends string> = Text extends `#[${string}] ${infer Rest}`
  ? WithoutAttributes<Rest>
  : Text;
export type ArgumentsOf<Text extends string> =
  WithoutAttributes<Text> extends `${string}(${infer List})${string}` ? ParameterList<List> : never;
type SelfOf<Text extends string> = Text extends `${string}static function ${string}` ? PhpClass : PhpObject;
type Result = Value | Ref | typeof SWITCH | void;

export interface BuiltinOptions {
  /** Other names for the same function. */
  aliases?: string[];
  /** For the few built-ins that programs call most. See `Answer`. */
  fastPath?: Answer;
  /** Which string PHP gives, if that is not simply a new one. See string-results.ts. */
  result?: StringResult;
  /** Makes new strings of the text in the array that the body has built, and in the arrays inside it. */
  elements?: StringMaker;
  /** The same for their keys. */
  keys?: StringMaker;
}

/** For a built-in whose array has new strings for all its keys and texts. */
export const ALL_NEW: BuiltinOptions = { elements: newString, keys: newString };

function makingStrings(body: NativeBody, { elements, keys }: BuiltinOptions = {}): NativeBody {
  if (elements === undefined && keys === undefined) return body;
  return (...args) => {
    const result = body(...args);
    if (result instanceof PhpArray && elements) withNewStrings(result, elements);
    return result instanceof PhpArray && keys ? withNewKeys(result, keys) : result;
  };
}

export function builtin<const Text extends string>(
  signature: Text,
  body: (...args: ArgumentsOf<Text>) => Result,
  options?: BuiltinOptions,
): void {
  const fastPath = options?.fastPath && { answer: options.fastPath, alwaysAnswers: false };
  const whole = makingStrings(body as unknown as NativeBody, options);
  builtins.addFunction(signature, whole, options?.aliases ?? [], fastPath, options?.result);
}

/** A test of any one value that cannot warn or throw, and so is its own fast path. */
export function builtinTest(signature: string, test: (value: Value) => boolean, aliases: string[] = []): void {
  builtins.addFunction(signature, test as NativeBody, aliases, { answer: test, alwaysAnswers: true });
}

/** A function gives a value that depends on the request, once, when the constant is first used. */
export function builtinConstants(constants: Record<string, Value | (() => Value)>): void {
  for (const [name, value] of Object.entries(constants)) builtins.constants.set(name, { value, attributes: '' });
}

/** A constant with an attribute such as `#[Deprecated(since: '8.4')]`. */
export function deprecatedConstant(name: string, value: Value, attributes: string): void {
  builtins.constants.set(name, { value, attributes });
}

export class ClassBuilder {
  private readonly declared: BuiltinClass;

  constructor(declared: BuiltinClass) {
    this.declared = declared;
  }

  /** Constants, properties, enum cases and abstract methods, as PHP source. */
  members(source: string): this {
    this.declared.members.push({ source, body: null });
    return this;
  }

  /** The body gets `$this` first, or for a static method the called class. */
  method<const Text extends string>(
    signature: Text,
    body: (self: SelfOf<Text>, ...args: ArgumentsOf<Text>) => Result,
    options?: Pick<BuiltinOptions, 'result' | 'elements' | 'keys'>,
  ): this {
    this.declared.members.push({
      source: signature,
      body: makingStrings(body as unknown as NativeBody, options),
      result: options?.result,
    });
    return this;
  }

  handlers(handlers: ClassHandlers): this {
    Object.assign(this.declared.handlers, handlers);
    return this;
  }

  /** Refuses undeclared properties, as php-src's `@strict-properties` does. */
  strictProperties(): this {
    this.declared.strictProperties = true;
    return this;
  }

  /** Its declared properties have no slots, as with php-src's `@virtual`. Its handlers must answer for them. */
  virtualProperties(): this {
    this.declared.hasVirtualProperties = true;
    return this;
  }

  notSerializable(): this {
    this.declared.serializable = false;
    return this;
  }
}

/** `header` is the declaration up to its brace: `final class WeakMap implements Countable`. */
export function builtinClass(header: string): ClassBuilder {
  return new ClassBuilder(builtins.addClass(header));
}
