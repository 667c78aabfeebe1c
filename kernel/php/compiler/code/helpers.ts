// All of the runtime that generated code can name. `rt.toStr(value)` is a fragment that calls `toStr`.
import { destroy } from '../../heap/destroy.ts';
import { drainPool, settle } from '../../heap/pool.ts';
import { dropped, notePossibleRoot, release, releaseTemporary } from '../../heap/release.ts';
import {
  dynamicCall,
  parentHook,
  passFunction,
  resolveMethod,
  resolveStaticMethod,
  selfForStaticCall,
  userCall,
} from '../../runtime/calls/call-sites.ts';
import { closureOfCall, ClosureState, createClosure } from '../../runtime/calls/closure.ts';
import { enterAny, firstOf } from '../../runtime/calls/direct-calls.ts';
import { checkPassesByValue, PendingCall, resultAsRef } from '../../runtime/calls/pending-call.ts';
import {
  checkResult,
  collectVariadic,
  missingArgument,
  neverReturned,
  receiveTyped,
} from '../../runtime/calls/signature-checks.ts';
import {
  classNameOf,
  classOfSelf,
  classOfValue,
  refuseStaticUnset,
  relativeClass,
} from '../../runtime/classes/class-access.ts';
import { declareClass } from '../../runtime/classes/linking/declare-class.ts';
import { startDelegation } from '../../runtime/coroutines/delegation.ts';
import { createGenerator } from '../../runtime/coroutines/generator.ts';
import { notice } from '../../runtime/errors/diagnostics.ts';
import { raise, refuse, throwValue } from '../../runtime/errors/exceptions.ts';
import { Silence } from '../../runtime/errors/silence.ts';
import { FinallyState } from '../../runtime/frames/finally.ts';
import { elementAsRef, startLoop, subjectByRef } from '../../runtime/frames/foreach.ts';
import { ELSEWHERE, SWITCH } from '../../runtime/frames/frame.ts';
import { extraArguments } from '../../runtime/frames/user-frame.ts';
import { startInclude } from '../../runtime/include.ts';
import { iniInt } from '../../runtime/ini.ts';
import { chargeFor, chargeForArgument, mustPause, pollInCode } from '../../runtime/interrupts.ts';
import { NativeFrame } from '../../runtime/natives/native-frame.ts';
import {
  argumentList,
  classOfOperand,
  countOperand,
  hasKeyOperand,
  lengthOfOperand,
} from '../../runtime/natives/special-functions.ts';
import { cloneValue } from '../../runtime/objects/clone.ts';
import { constructorFor, createConstructible, createObject, registerObject } from '../../runtime/objects/objects.ts';
import {
  assignProperty,
  canStore,
  fetchProperty,
  propertyPlace,
  propertyPlaceToBind,
  PropertySite,
  removeProperty,
  testProperty,
  updateProperty,
} from '../../runtime/objects/property-access.ts';
import {
  add,
  bitwiseAnd,
  bitwiseNot,
  bitwiseOr,
  bitwiseXor,
  divide,
  modulo,
  multiply,
  power,
  shiftLeft,
  shiftRight,
  subtract,
} from '../../runtime/operators/arithmetic.ts';
import { addLiteralItem, spreadInto } from '../../runtime/operators/array-literals.ts';
import { compare, identical, identicalUnlessArrays, looseEquals } from '../../runtime/operators/comparison.ts';
import {
  appendSimple,
  concat,
  concatEmptyLiteral,
  concatSimple,
  concatTemporary,
  extendRope,
  finishRope,
  ropeDigits,
  ropeText,
} from '../../runtime/operators/concatenation.ts';
import {
  toArray,
  toBool,
  toFloat,
  toInt,
  toObject,
  toPhpString,
  toStr,
  truthOf,
} from '../../runtime/operators/conversions.ts';
import {
  assignElement,
  contentOf,
  elementPlace,
  elementPlaceToBind,
  outlasting,
  hasElement,
  readElement,
  readElementQuietly,
  readListItem,
  unsetElement,
  updateElement,
} from '../../runtime/operators/dimensions.ts';
import {
  lookUp,
  positionOf,
  positionOfText,
  positionToStore,
  unshared,
} from '../../runtime/operators/fast-elements.ts';
import { unhandledMatch } from '../../runtime/operators/match.ts';
import {
  admitVariable,
  assignInsteadOfBinding,
  assignToPlace,
  bindPlace,
  refOfPlace,
  temporaryPlace,
  updatePlace,
} from '../../runtime/operators/place.ts';
import { echo } from '../../runtime/output.ts';
import { exitWith } from '../../runtime/shutdown.ts';
import { checkConstantCallable, checkConstantFetch } from '../../runtime/symbols/constant-expressions.ts';
import { declareConstant } from '../../runtime/symbols/constants.ts';
import { declareFunction } from '../../runtime/symbols/redeclaration.ts';
import { asRef, coerceOwned, unwrapRef } from '../../runtime/symbols/references.ts';
import { staticRef, staticsOf } from '../../runtime/symbols/static-variables.ts';
import {
  globalRef,
  globalsArray,
  refuseLiveGlobals,
  LateRead,
  namedPlace,
  readNamed,
  thisOf,
  undefinedVariable,
  unsetNamed,
  valueOf,
  variablePlace,
} from '../../runtime/symbols/variables.ts';
import { tick } from '../../runtime/ticks.ts';
import { typeBit } from '../../runtime/types/type-checks.ts';
import { containerForWriting } from '../../runtime/versions/leniency.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { CountedString, freeString, unboxed } from '../../values/strings.ts';
import { deref, float, PhpFloat, Ref, retain } from '../../values/value.ts';
import { type Helper, type Js, js, type Part, quote, Template, WORD } from './fragment.ts';

const FUNCTIONS = {
  add,
  addLiteralItem,
  admitVariable,
  appendSimple,
  argumentList,
  asRef,
  assignElement,
  assignInsteadOfBinding,
  assignProperty,
  assignToPlace,
  bindPlace,
  bitwiseAnd,
  bitwiseNot,
  bitwiseOr,
  bitwiseXor,
  canStore,
  chargeFor,
  chargeForArgument,
  checkConstantCallable,
  checkConstantFetch,
  checkPassesByValue,
  checkResult,
  classNameOf,
  classOfOperand,
  classOfSelf,
  classOfValue,
  cloneValue,
  closureOfCall,
  coerceOwned,
  collectVariadic,
  compare,
  concat,
  concatEmptyLiteral,
  concatSimple,
  concatTemporary,
  constructorFor,
  containerForWriting,
  countOperand,
  createClosure,
  createConstructible,
  createGenerator,
  createObject,
  declareClass,
  declareConstant,
  declareFunction,
  deref,
  destroy,
  divide,
  drainPool,
  dropped,
  dynamicCall,
  echo,
  elementAsRef,
  contentOf,
  elementPlace,
  elementPlaceToBind,
  outlasting,
  enterAny,
  exitWith,
  extendRope,
  extraArguments,
  fetchProperty,
  finishRope,
  firstOf,
  float,
  freeString,
  globalRef,
  globalsArray,
  refuseLiveGlobals,
  hasElement,
  hasKeyOperand,
  identical,
  identicalUnlessArrays,
  iniInt,
  lengthOfOperand,
  lookUp,
  looseEquals,
  missingArgument,
  modulo,
  multiply,
  mustPause,
  namedPlace,
  neverReturned,
  notePossibleRoot,
  notice,
  parentHook,
  passFunction,
  pollInCode,
  positionOf,
  positionOfText,
  positionToStore,
  power,
  propertyPlace,
  propertyPlaceToBind,
  raise,
  readElement,
  readElementQuietly,
  readListItem,
  readNamed,
  receiveTyped,
  refOfPlace,
  refuse,
  refuseStaticUnset,
  registerObject,
  relativeClass,
  release,
  releaseTemporary,
  removeProperty,
  resolveMethod,
  resolveStaticMethod,
  resultAsRef,
  retain,
  ropeDigits,
  ropeText,
  selfForStaticCall,
  settle,
  shiftLeft,
  shiftRight,
  spreadInto,
  startDelegation,
  startInclude,
  startLoop,
  staticRef,
  staticsOf,
  subjectByRef,
  subtract,
  temporaryPlace,
  testProperty,
  thisOf,
  throwValue,
  tick,
  toArray,
  toBool,
  toFloat,
  toInt,
  toObject,
  toPhpString,
  toStr,
  truthOf,
  typeBit,
  unboxed,
  undefinedVariable,
  unhandledMatch,
  unsetElement,
  unsetNamed,
  unshared,
  unwrapRef,
  updateElement,
  updatePlace,
  updateProperty,
  userCall,
  valueOf,
  variablePlace,
  isSafe: Number.isSafeInteger,
  floor: Math.floor,
  trunc: Math.trunc,
};

const CLASSES = {
  ClosureState,
  CountedString,
  FinallyState,
  LateRead,
  NativeFrame,
  PendingCall,
  PhpArray,
  PhpFloat,
  PhpObject,
  PropertySite,
  Ref,
  Silence,
};

const CONSTANTS = { ELSEWHERE, SWITCH };

/** By the names that generated code has for them. */
export const HELPERS = { ...FUNCTIONS, ...CLASSES, ...CONSTANTS };

type Constant = string | number | boolean | null;

/** Each argument is a fragment, or a constant that the parameter accepts. */
type Arguments<Parameters extends unknown[]> = {
  [Index in keyof Parameters]: Js | Extract<Parameters[Index], Constant>;
};
type Caller<Callee> = Callee extends (...args: infer Parameters) => unknown
  ? (...args: Arguments<Parameters>) => Js
  : never;
type Creator<Class> = Class extends new (...args: infer Parameters) => unknown
  ? (...args: Arguments<Parameters>) => Js
  : never;

type Runtime = { [Name in keyof typeof FUNCTIONS]: Caller<(typeof FUNCTIONS)[Name]> } & {
  [Name in keyof typeof CLASSES]: Helper & { create: Creator<(typeof CLASSES)[Name]> };
} & Record<keyof typeof CONSTANTS, Helper>;

const NULL = js`null`;

/** By the number of arguments. */
const callTexts: string[][] = [['', '()']];

function callOf(callee: Js): (...args: (Js | Constant)[]) => Js {
  return (...args) => {
    const parts = new Array<Part>(args.length + 1);
    parts[0] = callee;
    for (let at = 0; at < args.length; at++) {
      const argument = args[at];
      parts[at + 1] = typeof argument === 'string' ? quote(argument) : (argument ?? NULL);
    }
    return new Template(
      (callTexts[args.length] ??= ['', '(', ...new Array<string>(args.length - 1).fill(', '), ')']),
      parts,
    );
  };
}

function entryFor(name: string): unknown {
  const helper: Helper = { kind: 'helper', effects: 0, size: WORD, name };
  if (name in FUNCTIONS) return callOf(helper);
  return name in CLASSES ? Object.assign(helper, { create: callOf(js`new ${helper}`) }) : helper;
}

export const rt = Object.fromEntries(Object.keys(HELPERS).map((name) => [name, entryFor(name)])) as Runtime;
