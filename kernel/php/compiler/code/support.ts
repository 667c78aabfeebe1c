// All that generated code can name.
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
import { SWITCH } from '../../runtime/frame.ts';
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
import { PhpArray, shapeOf } from '../../values/array.ts';
import { longStringCache } from '../../values/long-strings.ts';
import { PhpObject } from '../../values/object.ts';
import { deref, float, PhpFloat, Ref, retain } from '../../values/value.ts';

let names: object | undefined;

/** Gathered on first use, since the runtime and the compiler import each other. */
export function support(): object {
  return (names ??= {
    ...destroying, ...pool, ...releasing, ...arithmetic, ...callSites, ...classAccess, ...closures, ...comparison, ...conversions,
    ...constantExpressions, ...dimensions, ...fastPaths, ...loops, ...objects, ...pendingCalls, ...places, ...propertyAccess, ...receiving, ...references,
    ...specialFunctions, ...variables,
    notice, phpError, raise, FinallyState, SWITCH, createGenerator, Delegation, startInclude, mustPause, poll, declareClass, echo, declareFunction, typeBit,
    exitWith, containerForWriting, extraArguments,
    shapeOf, longStringCache, PhpArray, PhpObject, PhpFloat, Ref, deref, float, retain, isSafe: Number.isSafeInteger, floor: Math.floor,
  });
}
