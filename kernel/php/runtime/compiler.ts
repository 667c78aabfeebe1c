// What the runtime asks of the compiler. A request is given one, so that no import points that way.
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
  /** Is lent the value of the last statement, if that is an expression. */
  onResult?: (value: Value) => void;
}

/** What was in force where a declaration stands. */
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

/** The parts of a built-in's general way in, which its own wrapper uses too. */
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
  /** A way into a built-in that is called often, generated for it alone. */
  wrapNative(fn: PhpFunction, native: NativeFunctionBody, parts: WrapperParts): Entry['enter'];
}
