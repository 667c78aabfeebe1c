// Global constants: defining them, and reading them from compiled code.

// Global constants that scripts define.
import { release } from '../../heap/release.ts';
import { retain, type Value } from '../../values/value.ts';
import { deprecationSuffix } from '../calls/deprecation.ts';
import type { AttributeInfo } from '../calls/function.ts';
import { refreshDependents } from '../classes/linking/declare-class.ts';
import { E_DEPRECATED, E_USER_DEPRECATED, report, warn } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { currentPosition } from '../frames/stack.ts';
import { describeLacking } from '../natives/lacking.ts';
import { identical } from '../operators/comparison.ts';
import { type GlobalConstant, request } from '../request.ts';
import { constantKey, findConstant } from './lookup.ts';
import { isKeywordConstant } from './names.ts';
import { declarations, isFromEarlierCell } from './redeclaration.ts';

/** Warns and returns false if the name is taken or reserved. */
function claimName(name: string, isTaken: boolean): boolean {
  if (!isTaken && !isKeywordConstant(name) && name !== '__COMPILER_HALT_OFFSET__') return true;
  warn(`Constant ${constantKey(name)} already defined, this will be an error in PHP 9`);
  return false;
}

/** `define()`. The value is borrowed. */
export function defineConstant(name: string, value: Value): boolean {
  if (!claimName(name, findConstant(name) !== null)) return false;
  request.constants.set(constantKey(name), {
    name,
    value: retain(value),
    file: currentPosition().file,
    attributes: [],
  });
  return true;
}

/** Reads it, with a deprecation if it has one. Borrowed. */
export function constantValue(constant: GlobalConstant): Value {
  const { value } = constant;
  reportDeprecatedConstant(constant);
  return value;
}

/** Throws, except in PHP 7.4, which warns and uses the name as a string. */
function undefinedConstant(name: string, word: string): string {
  const lacking = describeLacking('constant', word);
  if (lacking !== null || request.profile.misuseThrows || word.includes('\\')) {
    throw phpError('Error', lacking ?? `Undefined constant "${name}"`);
  }
  warn(`Use of undefined constant ${word} - assumed '${word}' (this will throw an Error in a future version of PHP)`);
  return word;
}

export class ConstantSite {
  readonly name: string;
  readonly fallback: string | null;
  epoch = 0;
  /** Borrowed from the constant. */
  value: Value = null;

  constructor(name: string, fallback: string | null) {
    this.name = name;
    this.fallback = fallback;
  }

  resolve(): Value {
    const constant = findConstant(this.name) ?? (this.fallback === null ? null : findConstant(this.fallback));
    if (constant === null) return undefinedConstant(this.name, this.fallback ?? this.name);
    if (constant.attributes.length === 0) this.epoch = request.epoch;
    else reportDeprecatedConstant(constant);
    return (this.value = constant.value);
  }
}

/** The constants whose deprecation message is being worked out. It may mention the constant itself. */
const beingReported = new Set<GlobalConstant>();

function reportDeprecatedConstant(constant: GlobalConstant): void {
  if (beingReported.has(constant)) return;
  beingReported.add(constant);
  try {
    const suffix = deprecationSuffix(constant.attributes, null, constant.file === null);
    if (suffix !== null) {
      report(
        constant.file === null ? E_DEPRECATED : E_USER_DEPRECATED,
        `Constant ${constant.name} is deprecated${suffix}`,
      );
    }
  } finally {
    beingReported.delete(constant);
  }
}

/** The value is borrowed. In a notebook, a later cell may declare a constant again. */
export function declareConstant(name: string, value: Value, file: string, attributes: AttributeInfo[]): boolean {
  const existing = findConstant(name);
  const isRerun = existing !== null && isFromEarlierCell(existing.file, file);
  if (!claimName(name, existing !== null && !isRerun)) return false;
  request.constants.set(constantKey(name), { name, value: retain(value), file, attributes });
  if (existing !== null) {
    const isChanged = !identical(existing.value, value);
    request.invalidateCaches();
    release(existing.value);
    if (isChanged) {
      declarations().replacements.push({ kind: 'constant', name });
      refreshDependents({ type: 'const', key: constantKey(name) }, file);
    }
  }
  return true;
}
