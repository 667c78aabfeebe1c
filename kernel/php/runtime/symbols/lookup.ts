// Finding classes, functions and constants by name. A built-in joins the request when it is first asked for.
import { lowerCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import { retain } from '../../values/value.ts';
import { type Callable, visitCallable } from '../calls/callable.ts';
import { callFunction } from '../calls/calls.ts';
import { PhpFunction } from '../calls/function.ts';
import type { PhpClass } from '../classes/class.ts';
import { linkBuiltinClass } from '../classes/linking/declare-class.ts';
import { isBeingLinked } from '../classes/linking/link.ts';
import { type Journal, NO_JOURNAL } from '../coroutines/journal.ts';
import { type Ending, withJournal } from '../coroutines/resumable.ts';
import { phpError } from '../errors/exceptions.ts';
import { describeLacking } from '../natives/lacking.ts';
import { type GlobalConstant, request, requestState } from '../request.ts';
import { library } from '../versions/library.ts';
import { withoutLeadingSlash } from './names.ts';
import { mayStartOverFor, startOver } from './starting-over.ts';

const VALID_CLASS_NAME = /^[\w\\\x80-\xff]+$/;

class Autoloaders {
  list: Callable[] = [];
  /** The keys of the classes that are being loaded. */
  readonly loading = new Set<string>();
  /** The class that they have just failed to load for something that starts over, and so asks again at once. */
  justMissed: string | null = null;

  visit(visit: Visitor): void {
    for (const loader of this.list) visitCallable(loader, visit, 'autoloader');
  }
}

export const autoloaders = requestState(() => new Autoloaders());

/** The class with this lower-case name, if it is declared or built in. */
export function loadedClass(key: string): PhpClass | null {
  const known = request.classes.get(key);
  if (known !== undefined) return known;
  const declared = library().classes.get(key);
  return declared === undefined ? null : linkBuiltinClass(request.compiler.builtinTemplate(declared));
}

/** Calls the autoloaders until one declares the class. They may add and remove loaders meanwhile. */
export function runAutoloaders(journal: Journal, name: string): PhpClass | null {
  const state = autoloaders();
  const key = lowerCase(name);
  // Only PHP 7, which has no fibers, lets this function be declared.
  const magic = state.list.length === 0 && request.functions.get('__autoload');
  if (magic) {
    journal.scoped(() => void callFunction(magic, null, [name]));
    return request.classes.get(key) ?? null;
  }
  const next = journal.once(() => ({ position: 0 }));
  for (const turn = journal.turns(); ; turn.next()) {
    const loader = journal.recall(state.list.at(next.position));
    if (loader === undefined) return null;
    journal.scoped(() => void journal.call(loader, name));
    const loaded = request.classes.get(key);
    if (loaded !== undefined) return loaded;
    const moved = state.list.indexOf(loader);
    if (moved >= 0) next.position = moved + 1;
  }
}

/** Gives the class's key if it was not loaded. */
function load(journal: Journal, name: string): PhpClass | string {
  const { loading } = autoloaders();
  const key = lowerCase(name);
  journal.once(() => void loading.add(key));
  return journal.finally(
    () => runAutoloaders(journal, name) ?? key,
    () => loading.delete(key),
  );
}

const startOverAfterLoading: Ending<PhpClass | string> = (frame, outcome) => {
  if (typeof outcome === 'string') autoloaders().justMissed = outcome;
  return startOver(frame);
};

function mayLoad(fullName: string, key: string): boolean {
  const state = autoloaders();
  const { justMissed } = state;
  state.justMissed = null;
  return key !== justMissed && VALID_CLASS_NAME.test(fullName) && !state.loading.has(key) && !isBeingLinked(key);
}

/** Without a journal, an autoloader may suspend its fiber if what needs the class can start over. */
export function findClass(fullName: string, autoload = true, journal?: Journal): PhpClass | null {
  const name = withoutLeadingSlash(fullName);
  const key = lowerCase(name);
  const known = loadedClass(key);
  const isWanted = known === null && autoload && mayLoad(fullName, key);
  if (!(journal?.recall(isWanted) ?? isWanted)) return known;
  const outcome =
    journal === undefined && mayStartOverFor(key)
      ? withJournal(load, [name], startOverAfterLoading)
      : load(journal ?? NO_JOURNAL, name);
  return typeof outcome === 'string' ? null : outcome;
}

export function requireClass(name: string): PhpClass {
  const cls = findClass(name);
  if (cls === null) throw phpError('Error', describeLacking('class', name) ?? `Class "${name}" not found`);
  return cls;
}

export function findFunction(name: string): PhpFunction | null {
  const key = lowerCase(withoutLeadingSlash(name));
  let fn = request.functions.get(key);
  if (fn === undefined) {
    const declared = library().functions.get(key);
    if (declared === undefined) return null;
    request.functions.set(key, (fn = new PhpFunction(request.compiler.builtinSignature(declared), null)));
  }
  return fn;
}

/** A constant's namespace is case-insensitive, and its own name is not. */
export function constantKey(name: string): string {
  const split = name.lastIndexOf('\\');
  return split < 0 ? name : lowerCase(name.slice(0, split)) + name.slice(split);
}

export function findConstant(fullName: string): GlobalConstant | null {
  const name = withoutLeadingSlash(fullName);
  const key = constantKey(name);
  let constant = request.constants.get(key);
  if (constant === undefined) {
    const declared = library().constants.get(name);
    if (declared === undefined) return null;
    const value = retain(typeof declared.value === 'function' ? declared.value() : declared.value);
    const attributes = request.compiler.builtinConstantAttributes(declared.attributes);
    constant = { name, value, file: null, attributes };
    request.constants.set(key, constant);
  }
  return constant;
}
