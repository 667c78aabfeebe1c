// An autoloader can run from deep inside almost any instruction or built-in. Most of them look for their class before
// they do anything else. So if the autoloader suspends its fiber, they just start over once it has returned.
import { drainPool } from '../../heap/pool.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import { isString, textOf } from '../../values/strings.ts';
import { deref, type Slot } from '../../values/value.ts';
import { runsOneOf } from '../coroutines/resumable.ts';
import type { Outcome } from '../frames/frame.ts';
import type { UserFrame } from '../frames/user-frame.ts';
import type { NativeFrame } from '../natives/native-frame.ts';
import { request } from '../request.ts';
import { withoutLeadingSlash } from './names.ts';

const LOOK_UP_FIRST = [
  'NEW',
  'FETCH_CLASS',
  'FETCH_CLASS_CONSTANT',
  'FETCH_STATIC_PROP_R',
  'INIT_STATIC_METHOD_CALL',
  'INIT_DYNAMIC_CALL',
  'INIT_USER_CALL',
  'RECV',
  // These look up a class only for a static property at the root of their chain.
  'FETCH_W',
  'ASSIGN',
  'ASSIGN_OP',
  'MAKE_REF',
  'UNSET_DIM',
  'UNSET_OBJ',
];

export function mayInstructionStartOver(): boolean {
  return request.fiber !== null && runsOneOf(LOOK_UP_FIRST);
}

/** As `'Name'`, `'Name::member'` or `['Name', 'method']`. */
function namesClass(argument: Slot, key: string): boolean {
  const value = deref(argument);
  const name = value instanceof PhpArray ? value.get(0) : value;
  return isString(name) && lowerCase(withoutLeadingSlash(textOf(name))).split('::')[0] === key;
}

/** A built-in looks first for a class that an argument names. One that unserialize() meets comes later. */
export function mayStartOverFor(key: string): boolean {
  const { args } = request.frame as Partial<NativeFrame>;
  if (args === undefined) return mayInstructionStartOver();
  return request.fiber !== null && args.some((argument) => namesClass(argument, key));
}

export function startOver(frame: UserFrame | NativeFrame): Outcome {
  drainPool(frame);
  return frame.startOver();
}
