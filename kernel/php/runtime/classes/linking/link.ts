// Linking joins a class to its parent, interfaces and traits, and checks that they fit. A Link is a class during that,
// with the checks that wait for other classes to load (its obligations).
import { lowerCase } from '../../../values/bytes.ts';
import { PhpObject } from '../../../values/object.ts';
import { compileError, fatalError } from '../../errors/diagnostics.ts';
import { takeException, throwIfPending } from '../../errors/exceptions.ts';
import { toStr } from '../../operators/conversions.ts';
import { request, requestState } from '../../request.ts';
import { loadedClass } from '../../symbols/lookup.ts';
import type { PhpClass } from '../class.ts';
import { isUpcoming } from './rerun.ts';

/** `unknown` means that the answer needs a class that is not loaded. */
export type Verdict = 'yes' | 'no' | 'unknown';

export class Link {
  readonly cls: PhpClass;
  /** Its members are all in place, so it may be extended; only obligations are left. */
  isNearlyDone = false;
  /** Checks to make again once the missing classes have had their chance to load. */
  obligations: (() => void)[] = [];
  /** Another class was checked against this one, so it is too late to give up declaring it. */
  isReliedOn = false;
  /** The members with `#[Override]` that do override something. */
  readonly overriding = new Set<object>();

  constructor(cls: PhpClass) {
    this.cls = cls;
  }

  fail(message: string, at: { file: string | null; line: number } | null = null): never {
    const { file, line } = at !== null && at.file !== null ? at : this.cls;
    throw compileError(message, file, line);
  }

  /** Once it is too late to give up the class, a pending exception is a fatal error (zend_exception_uncaught_error). */
  failIfPending(during: string): void {
    if (!(request.exception instanceof PhpObject)) return throwIfPending();
    const exception = takeException()!;
    throw fatalError(`During inheritance of ${during}: Uncaught ${toStr(exception)}`, {
      file: this.cls.file!,
      line: this.cls.line,
    });
  }

  /** Runs `judge` now, and again later if it cannot tell yet. `conclude` gets the last verdict. */
  require(judge: () => Verdict, conclude: (verdict: Verdict) => void): void {
    const verdict = judge();
    if (verdict === 'unknown') this.obligations.push(() => conclude(judge()));
    else conclude(verdict);
  }
}

/** Both are empty between declarations. */
export const linking = requestState(() => ({ links: new Map<string, Link>(), missingClasses: new Set<string>() }));

export function isBeingLinked(key: string): boolean {
  return linking().links.has(key);
}

/** A class that is loaded, or on its way. Never autoloads. */
export function peekClass(name: string): PhpClass | null {
  const key = lowerCase(name);
  const link = linking().links.get(key);
  if (link !== undefined) link.isReliedOn = true;
  return link?.cls ?? (isUpcoming(key) ? null : loadedClass(key));
}

/** `instanceof` for classes that may not have inherited yet (unlinked_instanceof). */
export function isSubclass(cls: PhpClass, ancestor: PhpClass, seen = new Set<PhpClass>()): boolean {
  if (cls.isA(ancestor.key)) return true;
  if (!isBeingLinked(cls.key) || seen.has(cls)) return false;
  seen.add(cls);
  const { parentName, interfaceNames } = cls.template;
  return [...(parentName === null ? [] : [parentName]), ...interfaceNames].some((name) => {
    const base = peekClass(name);
    return base !== null && isSubclass(base, ancestor, seen);
  });
}
