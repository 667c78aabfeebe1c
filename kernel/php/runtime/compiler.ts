// What the runtime asks of the compiler. A request is given an implementation, so the runtime need not import it.
import type { IncludeType, Name, Program, UseItem } from '../syntax/ast.ts';
import type { Value } from '../values/value.ts';
import type { AttributeInfo, Entry, PhpFunction, Signature } from './calls/function.ts';
import type { ClassTemplate } from './classes/class-template.ts';
import type { SourceText } from './frames/code.ts';
import type { BuiltinClass, BuiltinFunction } from './natives/builtin-registry.ts';
import type { NativeFunctionBody } from './natives/native-frame.ts';

export interface ScriptSource {
  source: SourceText;
  /** What `__DIR__` is. */
  directory: string;
  includedBy: IncludeType | null;
  /** Gets the value of the last statement, borrowed, if that is an expression. */
  onResult?: (value: Value) => void;
}

/** The file, namespace, imports and `declare` settings that were in force at a declaration. */
export interface Surroundings {
  unit: {
    /** Null for a built-in. */
    file: string | null;
    source?: SourceText;
    strictTypes: boolean;
    ticks?: number;
    names: {
      importOf(type: UseItem['type'], alias: string): string | undefined;
      resolveClass(name: Name): string;
      resolveConstant(name: Name): { name: string; fallback: string | null };
    };
  };
}

/** The parts of the general call of a built-in, which its generated wrapper uses too. */
export interface WrapperParts {
  general: Entry['enter'];
  converters: ((slot: never, position: number) => unknown)[];
  defaultAt: (position: number) => unknown;
}

export interface Compiler {
  compileScript(program: Program, script: ScriptSource): Signature;
  builtinSignature(declared: BuiltinFunction): Signature;
  builtinTemplate(declared: BuiltinClass): ClassTemplate;
  builtinConstantAttributes(source: string): AttributeInfo[];
  /** Generates a faster `enter` for one built-in that is called often. */
  wrapNative(fn: PhpFunction, native: NativeFunctionBody, parts: WrapperParts): Entry['enter'];
}
