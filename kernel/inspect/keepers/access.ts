// PHP that gets at a value on the heap, from the place where a fix would run.
import type { PhpClass, PropertyInfo } from '../../php/runtime/classes/class.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpArray } from '../../php/values/array.ts';
import { visitChildren } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Slot } from '../../php/values/value.ts';
import { isInLibrary } from '../birthplaces.ts';
import type { Edge } from '../heap-index.ts';
import { className, holdSegment, keyLabel, readable, variableName } from '../labels.ts';
import { declarationOf } from '../segments.ts';

/** How hard it is for PHP code to follow an edge. */
const PLAIN = 0;
/** By a call, or from a library's static property where the user's own variable may lead too. */
const ROUNDABOUT = 1;
export const OUT_OF_REACH = 2;

const STATIC_VARIABLE = /^([\w\\:\x80-\xff]+)\(\)::\$(.*)$/s;
const MAX_SPELT_REPEATS = 8;

/** Private members are reached from a closure that is bound to their object, or to their class alone. */
export interface Binding {
  object: string | null;
  scope: PhpClass;
  /** `call()` gives the closure this scope. */
  isOwnClass: boolean;
}

export interface Access {
  text: string;
  /** Null if `text` works as it stands. */
  binding: Binding | null;
}

/** With its backslash, so that no `namespace` or `use` can change its meaning. */
export function qualified(cls: PhpClass): string {
  return `\\${className({ cls })}`;
}

export function isNameable(cls: PhpClass): boolean {
  return !cls.isAnonymous && request.classes.get(cls.key) === cls;
}

/** Calls the closure in its binding. */
export function bound(closure: string, { object, scope, isOwnClass }: Binding): string {
  return isOwnClass
    ? `(${closure})->call(${object})`
    : `\\Closure::bind(${closure}, ${object ?? 'null'}, ${qualified(scope)}::class)()`;
}

export function expressionFor({ text, binding }: Access): string {
  return binding === null ? text : bound(`fn() => ${text}`, binding);
}

function unbound(text: string): Access {
  return { text, binding: null };
}

export function isInstanceOf(slot: Slot, key: string): slot is PhpObject {
  return slot instanceof PhpObject && slot.cls.isA(key);
}

/** The handles of the keys of a WeakMap or an SplObjectStorage, in the order of a `foreach`. */
export function entryHandles(container: PhpObject): number[] {
  const handles: number[] = [];
  visitChildren(container, (slot, kind, key) => {
    if (kind === 'weakMapValue') handles.push(key as number);
    else if (kind === 'internal' && key === 'stored object') handles.push((slot as PhpObject).handle);
  });
  return handles;
}

/** The handle of the key that an edge of such a container is stored under. */
export function entryHandleOf({ kind, key, to }: Edge): number {
  if (kind === 'weakMapValue') return key as number;
  return key === 'stored object' ? (to.value as PhpObject).handle : Number(String(key).split('#')[1]);
}

export function isStorage({ kind, key, from, to }: Edge): boolean {
  const isWrapper = isInstanceOf(from.value, 'arrayobject') || isInstanceOf(from.value, 'arrayiterator');
  return kind === 'internal' && key === 'storage' && isWrapper && to.value instanceof PhpArray;
}

/** The place of the running call to `Dtor\why()`, or else the end of the script. */
export class Vantage {
  private readonly caller = callerFrame();
  private readonly isTopLevel = this.caller === null || this.caller.extras?.table === request.globals;
  private readonly locals = new Map(this.isTopLevel ? [] : this.caller!.variables());
  private readonly statics = new Map<string, PropertyInfo>();

  constructor() {
    for (const cls of request.linkedClasses.filter(isNameable)) {
      for (const property of cls.properties.values()) {
        if (property.cell && property.owner === cls) {
          this.statics.set(`${cls.displayName}::$${property.name}`, property);
        }
      }
    }
  }

  /** Of a property's edge, static or not. Null if it has none that PHP code can name. */
  declarationOf(edge: Edge): PropertyInfo | null {
    if (edge.kind === 'property') return declarationOf(edge);
    const property = this.statics.get(String(edge.key));
    return edge.kind === 'staticProperty' && property?.cell?.value === edge.to.value ? property : null;
  }

  isVariable({ kind, key, from, to }: Edge): boolean {
    return kind === 'global' || (kind === 'local' && from.value === null && this.locals.get(String(key)) === to.value);
  }

  difficultyOf(edge: Edge): number {
    const { kind, from, key } = edge;
    if (kind === 'element' || kind === 'referent') return PLAIN;
    if (from.value === null) {
      if (this.start(edge) === null) return OUT_OF_REACH;
      const file = this.declarationOf(edge)?.owner.file;
      return kind === 'staticVariable' || (file && isInLibrary(file)) ? ROUNDABOUT : PLAIN;
    }
    // No closure can be bound to a built-in class, and these are the ones that hide anything in properties.
    if (kind === 'property') return isInstanceOf(from.value, 'throwable') && isHiddenByPhp(edge) ? OUT_OF_REACH : PLAIN;
    if (isStorage(edge)) return PLAIN;
    const isReadable = kind === 'weakMapValue' || key === 'stored object' || isInstanceOf(from.value, 'closure');
    return isReadable && kind !== 'key' ? ROUNDABOUT : OUT_OF_REACH;
  }

  /** For a chain of edges from the root, none of which is out of reach. */
  follow(chain: Edge[]): Access {
    let access = this.start(chain[0])!;
    for (let at = 1; at < chain.length;) {
      let times = 1;
      while (isSameProperty(chain[at], chain[at + times])) times++;
      if (times <= MAX_SPELT_REPEATS) access = this.step(access, chain[at++]);
      else {
        const step = expressionFor(this.step(unbound('$link'), chain[at]));
        access = unbound(`array_reduce(range(1, ${times - 1}), fn($link) => ${step}, ${expressionFor(access)})`);
        // The last is spelt out, so that it can be written to.
        at += times - 1;
      }
    }
    return access;
  }

  private start(edge: Edge): Access | null {
    const { kind, key } = edge;
    if (kind === 'global' && !this.isTopLevel) return unbound(`$GLOBALS[${keyLabel(String(key), Infinity)}]`);
    if (this.isVariable(edge)) return unbound(variableName(key));
    // An outer call may be the one that holds it.
    if (edge.owner !== undefined) return this.caller?.self === edge.to.value ? unbound('$this') : null;
    // PHP lets nothing be written through a constant, but it does through the result of a call.
    if (kind === 'constant') return unbound(`constant(${keyLabel(String(key), Infinity)})`);
    if (kind === 'staticVariable') return staticVariable(String(key));
    const property = this.declarationOf(edge);
    if (property === null) return null;
    const { owner: scope } = property;
    return this.admits(property, null)
      ? unbound(`${qualified(scope)}::${variableName(property.name)}`)
      : { text: `self::${variableName(property.name)}`, binding: { object: null, scope, isOwnClass: false } };
  }

  private admits(property: PropertyInfo, binding: Binding | null): boolean {
    const visibility = property.isReadonly ? property.visibility : (property.setVisibility ?? property.visibility);
    return property.admits(binding?.scope ?? this.caller?.fn.scope ?? null, visibility);
  }

  private step(access: Access, edge: Edge): Access {
    const { kind, key, from } = edge;
    if (kind === 'referent' || isStorage(edge)) return access;
    if (kind === 'property') {
      const { text, binding } = this.property(access, edge);
      // Nothing can be written through a readonly array, not even to an object in it, but it can through a copy.
      const needsCopy = edge.to.value instanceof PhpArray && declarationOf(edge)?.isReadonly;
      return { text: needsCopy ? `(fn() => ${text})()` : text, binding };
    }
    if (kind === 'element' && from.value instanceof PhpArray) {
      return { ...access, text: access.text + holdSegment(edge, Infinity) };
    }
    const holder = expressionFor(access);
    if (kind === 'element') return unbound(`${holder}->offsetGet(${key})`);
    if (isInstanceOf(from.value, 'closure')) {
      const part = kind === 'this' ? 'getClosureThis()' : `getStaticVariables()[${keyLabel(key, Infinity)}]`;
      return unbound(`(new \\ReflectionFunction(${holder}))->${part}`);
    }
    const position = entryHandles(edge.from.value as PhpObject).indexOf(entryHandleOf(edge));
    return unbound(`iterator_to_array(${holder}, false)[${position}]`);
  }

  private property(access: Access, edge: Edge): Access {
    const [declared, segment] = [declarationOf(edge), holdSegment(edge)];
    if (declared === null || this.admits(declared, access.binding)) return { ...access, text: access.text + segment };
    const { cls } = edge.from.value as PhpObject;
    const scope = declared.admits(cls, declared.setVisibility ?? declared.visibility) ? cls : declared.owner;
    return { text: `$this${segment}`, binding: { object: expressionFor(access), scope, isOwnClass: scope === cls } };
  }
}

function isHiddenByPhp(edge: Edge): boolean {
  const declared = declarationOf(edge);
  return declared !== null && declared.owner.isBuiltin && declared.visibility !== 'public';
}

function isSameProperty(edge: Edge, other: Edge | undefined): boolean {
  if (edge.kind !== 'property' || other?.kind !== 'property' || edge.key !== other.key) return false;
  return (edge.from.value as PhpObject).cls === (other.from.value as PhpObject).cls;
}

/** Reflection gives a copy of the variable, so only an object in it can be changed. */
function staticVariable(path: string): Access | null {
  const [, owner, name] = STATIC_VARIABLE.exec(path) ?? [];
  if (owner === undefined) return null;
  const names = owner.split('::').map((part) => `'${readable(part)}'`);
  const reflection = `new \\Reflection${names.length > 1 ? 'Method' : 'Function'}(${names.join(', ')})`;
  return unbound(`(${reflection})->getStaticVariables()[${keyLabel(name, Infinity)}]`);
}
