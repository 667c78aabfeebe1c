// Built-ins that took another number of arguments in an older version.
import { wrongCount } from '../natives/argument-errors.ts';
import type { NativeBody } from '../natives/builtin-registry.ts';
import { argumentCount } from '../natives/native-frame.ts';
import { request } from '../request.ts';
import NAMES from './names.json' with { type: 'json' };
import type { Change, Version } from './profiles.ts';

/** What a built-in took before this change. */
interface Arity extends Change {
  least: number;
  most: number;
}

/** By the name of the built-in, oldest first. An entry of names.json is `strrchr=2-2`, or `max=1-` if variadic. */
const ARITIES = new Map<string, Arity[]>();
for (const [since, { arity }] of Object.entries(NAMES)) {
  for (const [, name, least, most] of arity.join(' ').matchAll(/(\S+)=(\d+)-(\d*)/g)) {
    const summary = `\`${name}()\` takes another number of arguments`;
    const change = { name: `${name}() parameters`, since: since as Version, summary };
    ARITIES.set(name, [...(ARITIES.get(name) ?? []), { ...change, least: +least, most: most ? +most : Infinity }]);
  }
}

/** The body itself, unless the request's version counts its arguments differently. */
export function withOlderArity(name: string, body: NativeBody): NativeBody {
  const arity = ARITIES.get(name)?.find((change) => !request.profile.has(change));
  if (arity === undefined) return body;
  return (...values) => {
    const given = argumentCount();
    if (given < arity.least || given > arity.most) throw wrongCount(name, given, arity.least, arity.most);
    return body(...values);
  };
}
