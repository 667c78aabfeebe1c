import type { Expression } from '../../syntax/ast.ts';
import type { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Slot, Value } from '../../values/value.ts';
import type { PhpClass, PropertyInfo, Visibility } from '../classes/class.ts';
import type { Outcome } from '../frames/frame.ts';
import { Immutable } from '../immutable.ts';
import type { Literals } from './literals.ts';
import { type Restorable, SAVE, type SavedState } from '../restorable.ts';
import type { PhpType } from '../types/type.ts';
import { withCallDiagnostics } from './deprecation.ts';

/** An initializer that is evaluated when it is first needed. Made by `compileConstantExpression`. */
export interface ConstantExpression extends Immutable {
  readonly node: Expression;
  /** Its value, borrowed, if the compiler could work it out. */
  readonly folded: Value | undefined;
  /** Its source, with names resolved, as Reflection prints it. */
  readonly resolvedNode: Expression;
  /** As it is written. */
  readonly text: string;
  /** Returns an owned value. May throw. */
  evaluate(scope: PhpClass | null): Value;
}

export interface AttributeInfo {
  /** Fully resolved. */
  name: string;
  key: string;
  args: { name: string | null; value: ConstantExpression }[];
  line: number;
  file: string;
  strictTypes: boolean;
  /** A misuse that `#[DelayedTargetValidation]` leaves for Reflection to report. */
  delayedError?: string;
}

export interface ParameterInfo {
  name: string;
  type: PhpType | null;
  /** `prefer` takes a reference where there is one to take, as array_multisort() does. */
  byRef: boolean | 'prefer';
  variadic: boolean;
  /** Null for a required parameter, and for a built-in's optional one that has no default. */
  default: ConstantExpression | null;
  promoted: boolean;
  attributes: AttributeInfo[];
  docComment: string | null;
  line: number;
}

/** A parameter with no type or default, for a function that has no PHP source. */
export function plainParameter(name: string): ParameterInfo {
  return {
    name,
    type: null,
    byRef: false,
    variadic: false,
    default: null,
    promoted: false,
    attributes: [],
    docComment: null,
    line: 0,
  };
}

/** `$this`, or the class that `static` means. */
export type Self = PhpObject | PhpClass | null;
/** Flags that are packed into a call's argument count. This one says that the caller does not use the result. */
export const CALL_DISCARDS = 1 << 24;
/** The call goes through a variable or a callback, and does not name the function in the source. */
export const CALL_DYNAMIC = 1 << 25;
/** The trampoline for `__call` has already reported #[Deprecated] or #[NoDiscard]. */
export const CALL_REPORTED = 1 << 26;
export const CALL_COUNT = CALL_DISCARDS - 1;

export const MOST_DIRECT_ARGUMENTS = 4;

/** The two ways into a function. Both take over the counts of `holder` and of all arguments. */
export interface Entry {
  /** For up to four positional arguments. `holder` is the object or closure to release when the call ends. */
  enter: (self: Self, holder: PhpObject | null, count: number, a?: Slot, b?: Slot, c?: Slot, d?: Slot) => Outcome;
  /** An undefined argument was skipped by naming a later one. `named` has those that match no parameter. */
  apply: (self: Self, holder: PhpObject | null, args: Slot[], named: PhpArray | null, flags: number) => Outcome;
  /**
   * For a function whose `enter` is replaced by an optimized one after enough calls. `isWarm` says whether that is near
   * or done, and `finish` does it now.
   */
  warming?: { isWarm(): boolean; finish(): void };
}

/** Compiled code, or a built-in's implementation. */
export interface FunctionBody {
  /** Captured and static variables, in the order in which they are stored. */
  readonly staticNames: string[];
  /** How many of those a closure captures. */
  readonly capturedCount?: number;
  /** For each of those, its initial value if the compiler knows it. */
  readonly staticDefaults?: (Value | undefined)[];
  /** Whether the body mentions `$this`. */
  readonly usesThis?: boolean;
  readonly literals?: Literals;
  link(fn: PhpFunction): Entry;
}

/** What the source says about a function, whichever class it ends up in. */
export class Signature extends Immutable {
  name: string;
  /** With the variadic one, if any, last. */
  params: ParameterInfo[] = [];
  requiredCount = 0;
  returnType: PhpType | null = null;
  /** A built-in method's return type that an override may still ignore, with a deprecation. */
  tentativeReturn = false;
  returnsRef = false;
  isGenerator = false;
  isClosure = false;
  /** Null for a built-in. */
  file: string | null = null;
  line = 0;
  endLine = 0;
  docComment: string | null = null;
  attributes: AttributeInfo[] = [];
  /** Null for an abstract method. */
  body: FunctionBody | null = null;

  constructor(name: string) {
    super();
    this.name = name;
  }

  get variadic(): ParameterInfo | null {
    const { params } = this;
    return params.length > 0 && params[params.length - 1].variadic ? params[params.length - 1] : null;
  }

  /** How many parameters there are, without the variadic one. */
  get fixedCount(): number {
    return this.params.length - (this.variadic ? 1 : 0);
  }

  parameterAt(position: number): ParameterInfo | null {
    return this.params[position] ?? this.variadic;
  }

  attribute(key: string): AttributeInfo | undefined {
    return this.attributes.find((attribute) => attribute.key === key);
  }
}

/** A function or method. A subclass shares its parent's; a trait's method gets a new one in each class that uses it. */
export class PhpFunction implements Entry, Restorable {
  readonly signature: Signature;
  /** Differs from the signature's under a trait alias. */
  name: string;
  scope: PhpClass | null;
  visibility: Visibility = 'public';
  isStatic = false;
  isAbstract = false;
  isFinal = false;
  /** The topmost method that this one overrides or implements. */
  prototype: PhpFunction | null = null;
  /** It overrides a private method, which code in that ancestor must still reach (ZEND_ACC_CHANGED). */
  shadowsPrivate = false;
  /** The property that it is a hook of. */
  hookOf: PropertyInfo | null = null;
  /** For a trampoline, the `__call` or `__callStatic` that it passes the call on to. */
  forwardsTo: PhpFunction | null = null;
  /** Its static variables, once one is used. A closure keeps its own. */
  statics: Slot[] | null = null;
  /** Whether any parameter takes a reference. */
  readonly takesRefs: boolean;
  readonly isBuiltin: boolean;
  enter: Entry['enter'] = linkAndEnter;
  apply: Entry['apply'] = linkAndApply;
  warming: Entry['warming'] = undefined;

  /** The signature's parameters must be complete. */
  constructor(signature: Signature, scope: PhpClass | null) {
    this.signature = signature;
    this.name = signature.name;
    this.scope = scope;
    this.takesRefs = signature.params.some((param) => param.byRef !== false);
    this.isBuiltin = signature.file === null;
  }

  /** `strlen` or `Foo::bar`, as messages name it. */
  get displayName(): string {
    return this.scope === null ? this.name : `${this.scope.displayName}::${this.name}`;
  }

  byRefAt(position: number): boolean | 'prefer' {
    return this.takesRefs && (this.signature.parameterAt(position)?.byRef ?? false);
  }

  /** Its ways in stay as they are: one that was saved could be optimized code that has since been thrown away. */
  [SAVE](): SavedState {
    const { statics, prototype } = this;
    return { holds: [statics, prototype, this.scope], restore: () => void Object.assign(this, { statics, prototype }) };
  }
}

function link(fn: PhpFunction): PhpFunction {
  const entry = withCallDiagnostics(fn, fn.signature.body!.link(fn));
  fn.enter = entry.enter;
  fn.apply = entry.apply;
  fn.warming = entry.warming;
  return fn;
}

function linkAndEnter(this: PhpFunction, ...args: Parameters<Entry['enter']>): Outcome {
  return link(this).enter(...args);
}

function linkAndApply(this: PhpFunction, ...args: Parameters<Entry['apply']>): Outcome {
  return link(this).apply(...args);
}

/** Makes an Entry of its `apply` alone. */
export function entryOf(apply: Entry['apply']): Entry {
  return {
    apply,
    enter: (self, holder, count, ...args) =>
      apply(self, holder, args.slice(0, count & CALL_COUNT), null, count & ~CALL_COUNT),
  };
}
