import type { Signature } from '../runtime/calls/function.ts';
import { isCellFile } from '../runtime/cell-files.ts';
import type { ConstantTemplate, MethodTemplate } from '../runtime/classes/class-template.ts';
import type { SourceText } from '../runtime/frames/code.ts';
import type { NameScope } from './names.ts';

/** One file, evaluated string or cell. */
export interface Unit {
  /** It comes from `include` or `eval`, so it is compiled while the script runs. */
  isIncluded?: boolean;
  /** Null for a built-in's signature. */
  file: string | null;
  source?: SourceText;
  /** What `__DIR__` is. */
  directory: string;
  strictTypes: boolean;
  /** The N of the `declare(ticks=N)` in force. */
  ticks?: number;
  /** The current namespace and its imports. */
  names: NameScope;
  haltOffset: number | null;
  /** False if the source does not contain the word `yield`, so that no function has to be searched for one. */
  mentionsYield?: boolean;
}

export interface ClassContext {
  name: string;
  kind: 'class' | 'interface' | 'trait' | 'enum';
  parentName: string | null;
  /** Those declared so far. */
  constants: ReadonlyMap<string, ConstantTemplate>;
  methods: ReadonlyMap<string, MethodTemplate>;
}

/** Where a piece of source stands. */
export interface Context {
  unit: Unit;
  /** The enclosing class. A named function inside a method has none. */
  cls: ClassContext | null;
  /** The enclosing function, method, hook or closure. */
  fn: Signature | null;
  /** The property whose default or hook this is in. */
  property: string | null;
}

/** Only a cell's declarations are ever compared or compiled again, so only they keep their whole syntax tree. */
export function isInCell({ unit }: Context): boolean {
  return isCellFile(unit.file);
}

/** Whether `self`, `parent` and `static` are settled at compile time (zend_is_scope_known). */
export function isScopeKnown({ cls, fn }: Context): boolean {
  if (fn?.isClosure) return false;
  return cls === null ? fn !== null : cls.kind !== 'trait';
}
