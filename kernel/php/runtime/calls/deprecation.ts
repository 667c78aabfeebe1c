// #[Deprecated] and #[NoDiscard].
import { newArray, put } from '../../heap/elements.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import { releaseAll } from '../../heap/release.ts';
import { unboxed } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import type { PhpClass } from '../classes/class.ts';
import { E_DEPRECATED, E_USER_DEPRECATED, E_USER_WARNING, E_WARNING, report } from '../errors/diagnostics.ts';
import { guarded } from '../errors/exceptions.ts';
import { newObject } from '../objects/objects.ts';
import { peekProperty } from '../objects/property-table.ts';
import { toStr } from '../operators/conversions.ts';
import { request } from '../request.ts';
import { requireClass } from '../symbols/lookup.ts';
import { isTooNew } from '../versions/library.ts';
import { findVersion } from '../versions/profiles.ts';
import { callFunction } from './calls.ts';
import { type AttributeInfo, CALL_DISCARDS, CALL_REPORTED, type Entry, entryOf, type PhpFunction } from './function.ts';

/** Constructs the attribute, so that its arguments are checked, and reads these of its properties. */
function attributeTexts(attribute: AttributeInfo, scope: PhpClass | null, names: string[]): string[] {
  if (attribute.args.length === 0) return names.map(() => '');
  return scoped(() => {
    const positional: Value[] = [];
    const named = newArray();
    for (const { name, value } of attribute.args) {
      const argument = pooled(value.evaluate(scope));
      if (name === null) positional.push(argument);
      else put(named, name, argument);
    }
    const object = newObject(requireClass(attribute.name));
    callFunction(object.cls.magic.construct!, object, positional, named);
    return names.map((name) => toStr(peekProperty(object, name) ?? ''));
  });
}

/** Whether the request's version deprecates this built-in. */
function wasDeprecated({ args }: AttributeInfo): boolean {
  const written = unboxed(args.find(({ name }) => name === 'since')?.value.evaluate(null));
  const since = typeof written === 'string' ? findVersion(written) : undefined;
  const summary = 'A built-in that the script uses is deprecated';
  return since === undefined || request.profile.has({ name: 'deprecatedBuiltins', since, summary });
}

/** What follows "is deprecated", or null for something that is not. */
export function deprecationSuffix(
  attributes: AttributeInfo[],
  scope: PhpClass | null,
  isBuiltin: boolean,
): string | null {
  const attribute = attributes.find(({ key }) => key === 'deprecated');
  if (attribute === undefined) return null;
  if (isBuiltin && !wasDeprecated(attribute)) return null;
  if (isTooNew('class', attribute.name)) return '';
  const [message, since] = attributeTexts(attribute, scope, ['message', 'since']);
  return (since && ` since ${since}`) + (message && `, ${message}`);
}

function reportCall(fn: PhpFunction, flags: number): void {
  const { signature, scope } = fn;
  const { isBuiltin } = fn.forwardsTo ?? fn;
  const suffix = deprecationSuffix(signature.attributes, scope, isBuiltin);
  const kind = scope === null || signature.isClosure ? 'function' : 'method';
  const name = kind === 'method' ? fn.displayName : fn.name;
  if (suffix !== null) {
    report(
      isBuiltin ? E_DEPRECATED : E_USER_DEPRECATED,
      `${kind === 'method' ? 'Method' : 'Function'} ${name}() is deprecated${suffix}`,
    );
  }
  const noDiscard = signature.attribute('nodiscard');
  if (noDiscard === undefined || isTooNew('class', noDiscard.name)) return;
  if (!(flags & CALL_DISCARDS) || request.exception !== null) return;
  const [message] = attributeTexts(noDiscard, scope, ['message']);
  const advice = 'should either be used or intentionally ignored by casting it as (void)';
  report(
    isBuiltin ? E_WARNING : E_USER_WARNING,
    `The return value of ${kind} ${name}() ${advice}${message && `, ${message}`}`,
  );
}

export function withCallDiagnostics(fn: PhpFunction, entry: Entry): Entry {
  if (!fn.signature.attribute('deprecated') && !fn.signature.attribute('nodiscard')) return entry;
  const apply: Entry['apply'] = (self, holder, args, named, flags) => {
    if (!(flags & CALL_REPORTED)) guarded(() => reportCall(fn, flags));
    if (request.exception === null) return entry.apply(self, holder, args, named, flags);
    releaseAll([...args, named, holder]);
    return null;
  };
  return entryOf(apply);
}
