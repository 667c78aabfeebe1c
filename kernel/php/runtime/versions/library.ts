// The built-ins as the version of the current request has them.
import { iniString } from '../ini.ts';
import { type BuiltinClass, builtins, METHOD_NAME } from '../natives/builtin-registry.ts';
import { request } from '../request.ts';
import NEWER_NAMES from './newer-names.json' with { type: 'json' };
import type { Version } from './profiles.ts';

export type Library = Pick<typeof builtins, 'functions' | 'classes' | 'constants'>;
type Kind = 'function' | 'class' | 'constant' | 'method';

/** Methods that dtor's own classes need, so they stay even in a version of PHP that lacked them. */
const INDISPENSABLE = /^(?:__|getIterator$|jsonSerialize$|seek$|isStatic$)/;

const libraries = new Map<Version, Library>();
const missingNames = new Map<string, Set<string>>();

/** All but constants are in lower case. A method is `class::method`. */
function namesMissingFrom(version: Version, kind: Kind): Set<string> {
  let names = missingNames.get(`${version} ${kind}`);
  if (names === undefined) {
    const text = (NEWER_NAMES as Partial<Record<Version, Record<Kind, string[]>>>)[version]?.[kind].join(' ') ?? '';
    names = new Set((kind === 'constant' ? text : text.toLowerCase()).split(' '));
    missingNames.set(`${version} ${kind}`, names);
  }
  return names;
}

/** Whether PHP 8.5 has this name and the request's version does not. */
export function isTooNew(kind: Kind, name: string): boolean {
  return namesMissingFrom(request.profile.version, kind).has(kind === 'constant' ? name : name.toLowerCase());
}

function withoutNewerParts(declared: BuiltinClass): BuiltinClass {
  const header = isTooNew('class', 'Stringable')
    ? declared.header.replace(/(?:,| extends| implements) Stringable$/, '')
    : declared.header;
  const members = declared.members.filter(({ source, body }) => {
    const name = body === null ? undefined : METHOD_NAME.exec(source)?.[1];
    return name === undefined || INDISPENSABLE.test(name) || !isTooNew('method', `${declared.name}::${name}`);
  });
  return { ...declared, header, members };
}

function withoutNewer<Declared>(kind: Kind, table: Map<string, Declared>): [string, Declared][] {
  return [...table].filter(([name]) => !isTooNew(kind, name));
}

function libraryOfVersion(): Library {
  const { version } = request.profile;
  if (!(version in NEWER_NAMES)) return builtins;
  let found = libraries.get(version);
  if (found === undefined) {
    const classes = withoutNewer('class', builtins.classes);
    found = {
      functions: new Map(withoutNewer('function', builtins.functions)),
      classes: new Map(classes.map(([key, declared]) => [key, withoutNewerParts(declared)])),
      constants: new Map(withoutNewer('constant', builtins.constants)),
    };
    libraries.set(version, found);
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
