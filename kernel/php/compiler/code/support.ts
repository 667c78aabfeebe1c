// All that generated code can name, and how it is compiled.
import * as destroying from '../../heap/destroy.ts';
import * as pool from '../../heap/pool.ts';
import * as releasing from '../../heap/release.ts';
import * as arithmetic from '../../runtime/arithmetic.ts';
import * as callSites from '../../runtime/call-sites.ts';
import * as classAccess from '../../runtime/class-access.ts';
import * as closures from '../../runtime/closure.ts';
import * as comparison from '../../runtime/comparison.ts';
import * as constantExpressions from '../../runtime/constant-expressions.ts';
import * as conversions from '../../runtime/conversions.ts';
import { Delegation } from '../../runtime/delegation.ts';
import { notice } from '../../runtime/diagnostics.ts';
import * as dimensions from '../../runtime/dimensions.ts';
import { phpError, raise } from '../../runtime/exceptions.ts';
import * as fastPaths from '../../runtime/fast-paths.ts';
import { FinallyState } from '../../runtime/finally.ts';
import { ELSEWHERE, SWITCH } from '../../runtime/frame.ts';
import { createGenerator } from '../../runtime/generator.ts';
import { startInclude } from '../../runtime/include.ts';
import { mustPause, poll } from '../../runtime/interrupts.ts';
import { declareClass } from '../../runtime/linking/declare-class.ts';
import * as loops from '../../runtime/loops.ts';
import * as objects from '../../runtime/objects.ts';
import { echo } from '../../runtime/output.ts';
import * as pendingCalls from '../../runtime/pending-call.ts';
import * as places from '../../runtime/place.ts';
import * as propertyAccess from '../../runtime/property-access.ts';
import * as receiving from '../../runtime/receive.ts';
import { declareFunction } from '../../runtime/redeclaration.ts';
import * as references from '../../runtime/references.ts';
import { exitWith } from '../../runtime/shutdown.ts';
import * as specialFunctions from '../../runtime/special-functions.ts';
import { typeBit } from '../../runtime/type-checks.ts';
import { extraArguments } from '../../runtime/user-frame.ts';
import * as variables from '../../runtime/variables.ts';
import { containerForWriting } from '../../runtime/versions/leniency.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase, replaceBytes } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import { deref, float, PhpFloat, Ref, retain } from '../../values/value.ts';

/** Generated code, to be given its request, class, definitions, Experience, LinkedBody and class of frames. */
export type Unit<Made> = (R: unknown, scope: unknown, K: unknown[], X: unknown, L: unknown, F: unknown) => Made;

function support(): object {
  return {
    ...destroying, ...pool, ...releasing, ...arithmetic, ...callSites, ...classAccess, ...closures, ...comparison, ...conversions,
    ...constantExpressions, ...dimensions, ...fastPaths, ...loops, ...objects, ...pendingCalls, ...places, ...propertyAccess, ...receiving, ...references,
    ...specialFunctions, ...variables,
    notice, phpError, raise, FinallyState, SWITCH, ELSEWHERE, createGenerator, Delegation, startInclude, mustPause, poll, declareClass, echo, declareFunction, typeBit,
    exitWith, containerForWriting, extraArguments,
    lowerCase, replaceBytes, Resource, PhpArray, PhpObject, PhpFloat, Ref, deref, float, retain, isSafe: Number.isSafeInteger, floor: Math.floor,
  };
}

interface Scope { names: Set<string>; evaluate: (source: string) => unknown }

/** Perhaps more than the names that a text uses, as it also matches words in strings. */
const NAME = /(?<![.\w])[A-Za-z]\w{2,}/g;

let scope: Scope | undefined;
let unitCount = 0;

/** Made on first use, since the runtime and the compiler import each other. With `const`, V8 would check at each use that it has been set. */
function makeScope(): Scope {
  const values = support();
  const names = Object.keys(values);
  // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
  const factory = new Function('support', `'use strict';var{${names.join(',')}}=support;return source=>eval(source)`);
  return { names: new Set(names), evaluate: factory(values) as Scope['evaluate'] };
}

/** Code need not declare what it uses. But V8 takes a name for a constant only where no `eval` could change it, so fast code does. */
export function declareSupport(text: string): string {
  const { names } = (scope ??= makeScope());
  let declarations = '';
  for (const name of new Set(text.match(NAME))) if (names.has(name)) declarations += `var ${name}=support.${name};`;
  return declarations;
}

export function evaluate(expression: string): unknown {
  return (scope ??= makeScope()).evaluate(expression);
}

export function compileUnit<Made>(statements: string): Unit<Made> {
  // V8 would let two functions with the same text share what it learns of their types, so each has a number.
  return evaluate(`(function(R,scope,K,X,L,F){var request=R;${statements}})//${++unitCount}`) as Unit<Made>;
}
