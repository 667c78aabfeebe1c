// Namespaces and imports: what a name in the source stands for.
import { compileError, compileWarning, E_WARNING } from '../runtime/errors/diagnostics.ts';
import { isReservedClassName, type SpecialClass, specialClass, unqualified } from '../runtime/symbols/names.ts';
import type { Name, UseItem } from '../syntax/ast.ts';
import { lowerCase } from '../values/bytes.ts';
import { type Context, isScopeKnown } from './context.ts';

type SymbolType = UseItem['type'];
/** `fallback` is the global name that an unqualified name in a namespace may also mean. */
export interface ResolvedName {
  name: string;
  fallback: string | null;
}

/** Refuses `self`, `parent` or `static` where it can mean nothing (zend_ensure_valid_class_fetch_type). */
export function checkSpecialClass(special: SpecialClass | null, context: Context, line: number): void {
  if (special === null || !isScopeKnown(context)) return;
  const { cls, unit } = context;
  if (cls === null) throw compileError(`Cannot use "${special}" when no class scope is active`, unit.file, line);
  if (special === 'parent' && cls.parentName === null) {
    throw compileError('Cannot use "parent" when current class scope has no parent', unit.file, line);
  }
}

/** Only a constant's own name is case-sensitive. */
function symbolKey(type: SymbolType, name: string): string {
  const split = type === 'const' ? name.lastIndexOf('\\') + 1 : name.length;
  return `${type} ${lowerCase(name.slice(0, split))}${name.slice(split)}`;
}

export class NameScope {
  file: string | null;
  namespace = '';
  /** For notebooks, where a `use` may be run again or changed. */
  lenient = false;
  private imports = new Map<string, string>();
  private declared = new Set<string>();

  constructor(file: string | null) {
    this.file = file;
  }

  /** What was declared is left behind: only a later `use` in the same file asks about it. */
  clone(): NameScope {
    const copy = Object.assign(new NameScope(this.file), this);
    copy.imports = new Map(this.imports);
    copy.declared = new Set();
    return copy;
  }

  enterNamespace(name: string | null): void {
    this.namespace = name ?? '';
    this.imports = new Map();
    this.declared = new Set();
  }

  qualify(name: string): string {
    return this.namespace === '' ? name : `${this.namespace}\\${name}`;
  }

  /** One item of a `use` statement (zend_compile_use). */
  addImport({ type, name, alias, line }: UseItem): void {
    const short = alias ?? unqualified(name);
    if (alias === null && short === name && this.namespace === '') {
      compileWarning(E_WARNING, `The use statement with non-compound name '${name}' has no effect`, this.file, line);
    }
    if (type === 'class' && isReservedClassName(short)) {
      throw compileError(`Cannot use ${name} as ${short} because '${short}' is a special class name`, this.file, line);
    }
    const local = this.qualify(short);
    const hidesDeclaration = this.declared.has(symbolKey(type, local)) && lowerCase(local) !== lowerCase(name);
    if (!this.lenient && (hidesDeclaration || this.imports.has(symbolKey(type, short)))) {
      const what = type === 'class' ? '' : ` ${type}`;
      throw compileError(`Cannot use${what} ${name} as ${short} because the name is already in use`, this.file, line);
    }
    this.imports.set(symbolKey(type, short), name);
  }

  /** Notes a declaration, and returns its qualified name. */
  declare(type: SymbolType, shortName: string, line: number): string {
    const name = this.qualify(shortName);
    const imported = this.imports.get(symbolKey(type, shortName));
    if (imported !== undefined && symbolKey(type, imported) !== symbolKey(type, name)) {
      const message =
        type === 'const'
          ? `Cannot declare const ${name} because the name is already in use`
          : `Cannot redeclare ${type} ${name} (previously declared as local import)`;
      throw compileError(message, this.file, line);
    }
    this.declared.add(symbolKey(type, name));
    return name;
  }

  importOf(type: SymbolType, alias: string): string | undefined {
    return this.imports.get(symbolKey(type, alias));
  }

  hasClassImport(shortName: string): boolean {
    return this.imports.has(symbolKey('class', shortName));
  }

  resolveClass(name: Name): string {
    const { text, form, line } = name;
    if (specialClass(text) !== null) {
      if (form === 'unqualified') return text;
      throw compileError(
        `'${form === 'relative' ? 'namespace' : ''}\\${text}' is an invalid class name`,
        this.file,
        line,
      );
    }
    return form === 'unqualified'
      ? (this.imports.get(symbolKey('class', text)) ?? this.qualify(text))
      : this.resolveCompound(name);
  }

  resolveFunction(name: Name): ResolvedName {
    return this.resolveWithFallback('function', name);
  }

  resolveConstant(name: Name): ResolvedName {
    return this.resolveWithFallback('const', name);
  }

  private resolveWithFallback(type: SymbolType, name: Name): ResolvedName {
    if (name.form !== 'unqualified') return { name: this.resolveCompound(name), fallback: null };
    const imported = this.imports.get(symbolKey(type, name.text));
    if (imported !== undefined) return { name: imported, fallback: null };
    return { name: this.qualify(name.text), fallback: this.namespace === '' ? null : name.text };
  }

  private resolveCompound({ text, form }: Name): string {
    if (form === 'fullyQualified') return text;
    if (form === 'relative') return this.qualify(text);
    const split = text.indexOf('\\');
    const imported = this.imports.get(symbolKey('class', text.slice(0, split)));
    return imported === undefined ? this.qualify(text) : imported + text.slice(split);
  }
}
