// The way into a built-in that is called often, generated for it alone so that V8 sees one body and one set of types.
// It does what `run` in native-entry.ts and `NativeFrame.finish` do.
import { destroy } from '../heap/destroy.ts';
import { drainPool } from '../heap/pool.ts';
import { release } from '../heap/release.ts';
import { PhpArray } from '../values/array.ts';
import { lowerCase, replaceBytes } from '../values/bytes.ts';
import { PhpObject } from '../values/object.ts';
import { Resource } from '../values/resource.ts';
import { float, PhpFloat } from '../values/value.ts';
import { positionOf, replaceListed } from './fast-paths.ts';
import { SWITCH } from './frame.ts';
import { CALL_COUNT, CALL_DISCARDS, type Entry, type ParameterInfo, type PhpFunction } from './function.ts';
import { chargeFor, chargeForArgument } from './interrupts.ts';
import { boxesResult, NativeFrame, type NativeFunctionBody } from './native-frame.ts';
import { SHORTCUTS } from './native-shortcuts.ts';
import { request } from './request.ts';
import { TYPE_ARRAY, TYPE_BOOL, TYPE_FLOAT, TYPE_INT, TYPE_MIXED, TYPE_NULL, TYPE_STRING } from './type.ts';

export interface WrapperParts {
  general: Entry['enter'];
  converters: ((slot: never, position: number) => unknown)[];
  defaultAt: (position: number) => unknown;
}

const NAMES = ['a', 'b', 'c', 'd'];

/** A condition under which the argument needs no conversion. */
function passesAsIs({ type, byRef }: ParameterInfo, isResource: boolean, name: string): string {
  if (byRef !== false || isResource) return 'false';
  if (type === null || type.mask === TYPE_MIXED) return 'true';
  const tests: [number, string][] = [
    [TYPE_STRING, `typeof ${name}==='string'`], [TYPE_INT, `isSafe(${name})`], [TYPE_ARRAY, `${name} instanceof PhpArray`], [TYPE_BOOL, `typeof ${name}==='boolean'`],
  ];
  if ((type.mask & ~TYPE_NULL) === TYPE_FLOAT) return `typeof ${name}==='number'`;
  return tests.filter(([mask]) => (type.mask & mask) === mask).map(([, test]) => test).join('||') || 'false';
}

function caseFor(fn: PhpFunction, native: NativeFunctionBody, count: number, constantDefaults: boolean[]): string {
  const { params, fixedCount } = fn.signature;
  const names = NAMES.slice(0, count);
  const passed = names.map((name, position) => {
    const index = Math.min(position, fixedCount);
    return `${passesAsIs(params[index], native.resources[index], name)}?${name}:converters[${index}](${name},${position})`;
  });
  const defaults = constantDefaults.map((isConstant, position) => (isConstant ? `defaults[${position}]` : `defaultAt(${position})`)).slice(count);
  const shortcut = fn.scope === null ? SHORTCUTS.get(fn.name)?.[count] : undefined;
  const mayBeLarge = names.filter((_, position) => (params[Math.min(position, fixedCount)].type?.mask ?? 0) & (TYPE_STRING | TYPE_ARRAY));
  const charges = mayBeLarge.map((name) => `chargeForArgument(${name});`).join('');
  const call = `f=R.top.frame=new NativeFrame(fn,self,holder,[${names.join(',')}],null,count);r=body(${[...(fn.scope === null ? [] : ['self']), ...passed, ...defaults].join(',')});`;
  // The frame has let go of an object that became a string.
  const rereads = mayBeLarge.map((name) => `${name}=f.args[${NAMES.indexOf(name)}];`).join('');
  return `case ${count}:${shortcut === undefined ? '' : `if(${shortcut})break;`}${charges}${call}${rereads}break;`;
}

export function generateWrapper(fn: PhpFunction, native: NativeFunctionBody, { general, converters, defaultAt }: WrapperParts): Entry['enter'] {
  const { params, requiredCount, fixedCount, variadic, returnsRef } = fn.signature;
  const constantDefaults = params.slice(0, fixedCount).map((param) => param.default === null || param.default.folded !== undefined);
  const defaults = constantDefaults.map((isConstant, position) => (isConstant ? defaultAt(position) : undefined));
  const most = variadic === null ? Math.min(fixedCount, NAMES.length) : NAMES.length;
  const cases = [0, 1, 2, 3, 4].slice(requiredCount, most + 1).map((count) => caseFor(fn, native, count, constantDefaults));
  const unwrap = returnsRef ? '' : 'if(r?.typedBy!==undefined)r=r.value;';
  const box = boxesResult(fn.signature) ? "else if(typeof r==='number')r=float(r);" : '';
  const finish = `if(typeof r==='object'){${unwrap}if(typeof r==='object'&&r!==null)r.rc++}else if(r===undefined)r=null;else if(r===SWITCH)return r;${box}`
    + (fn.signature.returnType !== null && fn.signature.returnType.mask & (TYPE_STRING | TYPE_ARRAY) ? 'chargeFor(r);' : '')
    + 'if(f.pool!==null)drainPool(f);R.top.frame=f.previous;';
  const frees = NAMES.slice(0, most).map((name) => `if(typeof ${name}==='object'&&${name}!==null&&--${name}.rc===0)destroy(${name});`).join('');
  const source = `let f=null,r;switch(count&${CALL_COUNT}){${cases.join('')}default:return general(self,holder,count,a,b,c,d)}`
    + `if(f!==null){${finish}}${frees}if(holder!==null){if(count&${CALL_DISCARDS}){release(r);r=null}release(holder)}return r`;
  const names = {
    R: request, fn, body: native.body, general, converters, defaults, defaultAt, NativeFrame, PhpArray, PhpFloat, PhpObject, SWITCH, float, drainPool, destroy, release,
    chargeFor, chargeForArgument, positionOf, lowerCase, replaceBytes, replaceListed, Resource, isSafe: Number.isSafeInteger,
  };
  // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
  const factory = new Function('names', `'use strict';const{${Object.keys(names).join(',')}}=names;return(function(self,holder,count,a,b,c,d){${source}})`);
  return factory(names) as Entry['enter'];
}
