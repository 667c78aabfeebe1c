// The built-ins as the version of the current request has them. names.json is recorded from real PHP.
import { iniString } from '../ini.ts';
import { type BuiltinClass, type BuiltinFunction, builtins, METHOD_NAME } from '../natives/builtin-registry.ts';
import { request } from '../request.ts';
import { withOlderArity } from './arity.ts';
import NAMES from './names.json' with { type: 'json' };
import { type Change, type Profile, profileOf, type Version } from './profiles.ts';

export type Library = Pick<typeof builtins, 'functions' | 'classes' | 'constants'>;
type Kind = 'function' | 'class' | 'constant' | 'method';

/** Methods that dtor's own classes need, so they stay even in a version of PHP that lacked them. */
const INDISPENSABLE =
  /::(?:__(?!debugInfo)|(?:getIterator|jsonSerialize|seek|isStatic|replaceChildren)$)|^SimpleXMLElement::/;
const INTERFACES = / (implements|extends(?<=interface \S+ extends)) (.*)$/;

function keyOf(kind: Kind, name: string): string {
  return `${kind} ${kind === 'constant' ? name : name.toLowerCase()}`;
}

const changesByKey = new Map<'added' | 'removed', Map<string, Change>>();

function changeOf(how: 'added' | 'removed', kind: Kind, name: string): Change | undefined {
  let changes = changesByKey.get(how);
  if (changes === undefined) {
    changesByKey.set(how, (changes = new Map()));
    for (const [since, lists] of Object.entries(NAMES)) {
      for (const [listed, lines] of Object.entries<string[]>(lists[how])) {
        for (const each of lines.join(' ').split(' ')) {
          const shown = listed === 'function' || listed === 'method' ? `${each}()` : each;
          const summary = `The ${listed} \`${shown}\` is ${how === 'added' ? 'new' : 'gone'}`;
          changes.set(keyOf(listed as Kind, each), { name: shown, since: since as Version, summary });
        }
      }
    }
  }
  return changes.get(keyOf(kind, name));
}

/** Whether PHP 8.5 has this name and the request's version does not. A method is `Class::method`. */
export function isTooNew(kind: Kind, name: string): boolean {
  if (request.profile.hasAllOf('8.5')) return false;
  const added = changeOf('added', kind, name);
  return added !== undefined && !request.profile.has(added);
}

/** If the request's version has this name and PHP 8.5 does not: the version that removed it. */
export function removerOf(kind: Kind, name: string): Version | null {
  const removed = changeOf('removed', kind, name);
  return removed === undefined || request.profile.has(removed) ? null : removed.since;
}

function olderClass(declared: BuiltinClass): BuiltinClass {
  const header = declared.header.replace(INTERFACES, (_, keyword: string, names: string) => {
    const kept = names.split(', ').filter((name) => !isTooNew('class', name));
    return kept.length === 0 ? '' : ` ${keyword} ${kept.join(', ')}`;
  });
  const members = declared.members.flatMap((member) => {
    if (member.body === null) return [member];
    const name = `${declared.name}::${METHOD_NAME.exec(member.source)![1]}`;
    if (!INDISPENSABLE.test(name) && isTooNew('method', name)) return [];
    return [{ ...member, body: withOlderArity(name, member.body) }];
  });
  return { ...declared, header, members };
}

function olderFunction(declared: BuiltinFunction): BuiltinFunction {
  const body = withOlderArity(declared.name, declared.body);
  return body === declared.body ? declared : { ...declared, body, fastPath: undefined };
}

function older<Declared>(
  kind: Kind,
  table: Map<string, Declared>,
  adapt: (declared: Declared) => Declared,
): Map<string, Declared> {
  return new Map([...table].filter(([name]) => !isTooNew(kind, name)).map(([name, each]) => [name, adapt(each)]));
}

function olderFunctions(): Library['functions'] {
  const functions = older('function', builtins.functions, olderFunction);
  for (const { trait, name, signature, body } of builtins.olderForms) {
    if (request.profile[trait]) continue;
    const newer = functions.get(name);
    functions.set(name, { name, signature, body: (...args) => body(newer?.body, ...args), result: newer?.result });
  }
  return functions;
}

const libraries = new WeakMap<Profile, Library>([[profileOf('8.5'), builtins]]);

function libraryOfVersion(): Library {
  let found = libraries.get(request.profile);
  if (found === undefined) {
    found = {
      functions: olderFunctions(),
      classes: older('class', builtins.classes, olderClass),
      constants: older('constant', builtins.constants, (constant) => constant),
    };
    libraries.set(request.profile, found);
  }
  return found;
}

/** The names in `disable_functions`, which PHP takes as they are spelt. */
export function disabledFunctions(): string[] {
  return iniString('disable_functions').split(/[ ,]+/);
}

/** The setting cannot change once a request runs. */
const restrictedLibraries = new WeakMap<object, Library>();

export function library(): Library {
  if (!request.ini.has('disable_functions')) return libraryOfVersion();
  let found = restrictedLibraries.get(request);
  if (found === undefined) {
    const { functions, classes, constants } = libraryOfVersion();
    const disabled = disabledFunctions();
    found = { functions: new Map([...functions].filter(([name]) => !disabled.includes(name))), classes, constants };
    restrictedLibraries.set(request, found);
  }
  return found;
}
