// The built-ins as they were declared: text and JavaScript functions. A request parses each on first use.
import type { Value } from '../../values/value.ts';
import type { ClassHandlers } from '../classes/class.ts';
import type { Outcome } from '../frames/frame.ts';
import type { Trait } from '../versions/traits.ts';
import type { StringResult } from './string-results.ts';

export type NativeBody = (...args: unknown[]) => Outcome;

/**
 * Answers a built-in's commonest cases without a frame. It borrows the arguments, unconverted, and returns a scalar or
 * an owned string, or undefined to let the body run. It must never warn, throw or take long, and may accept at most one
 * array or object.
 */
export type Answer = (a: Value, b?: Value, c?: Value) => Value | undefined;

export interface FastPath {
  answer: Answer;
  alwaysAnswers: boolean;
}

export interface BuiltinFunction {
  name: string;
  signature: string;
  body: NativeBody;
  fastPath?: FastPath;
  result?: StringResult;
}
/** A function as it is without a trait. Its body gets that of the newer function first. */
interface OlderForm extends BuiltinFunction {
  trait: Trait;
}
export interface BuiltinConstant {
  value: Value | (() => Value);
  attributes: string;
}
export interface BuiltinClass {
  name: string;
  header: string;
  /** A member with a body is one method's signature. */
  members: { source: string; body: NativeBody | null; result?: StringResult }[];
  handlers: ClassHandlers;
  strictProperties: boolean;
  serializable: boolean;
  hasVirtualProperties?: boolean;
}

const FUNCTION_NAME = /^((?:#\[.*\] )?&?)([\w\\]+)\(/;
export const METHOD_NAME = /\bfunction &?(\w+)\(/;
const CLASS_NAME = /\b(?:class|interface|enum) ([\w\\]+)/;

class BuiltinRegistry {
  /** Functions and classes by lower-case name. */
  readonly functions = new Map<string, BuiltinFunction>();
  readonly classes = new Map<string, BuiltinClass>();
  readonly constants = new Map<string, BuiltinConstant>();
  readonly olderForms: OlderForm[] = [];

  addFunction(
    signature: string,
    body: NativeBody,
    aliases: string[],
    fastPath?: FastPath,
    result?: StringResult,
  ): void {
    const name = FUNCTION_NAME.exec(signature)![2];
    this.add(this.functions, { name, signature, body, fastPath, result });
    for (const alias of aliases) {
      this.add(this.functions, {
        name: alias,
        signature: signature.replace(FUNCTION_NAME, `$1${alias}(`),
        body,
        fastPath,
        result,
      });
    }
  }

  addOlderForm(trait: Trait, signature: string, body: NativeBody): void {
    this.olderForms.push({ trait, name: FUNCTION_NAME.exec(signature)![2], signature, body });
  }

  addClass(header: string): BuiltinClass {
    const name = CLASS_NAME.exec(header)![1];
    const declared: BuiltinClass = {
      name,
      header,
      members: [],
      handlers: {},
      strictProperties: false,
      serializable: true,
    };
    this.add(this.classes, declared);
    return declared;
  }

  private add<Declared extends { name: string }>(table: Map<string, Declared>, declared: Declared): void {
    const key = declared.name.toLowerCase();
    if (table.has(key)) throw new Error(`The built-in ${declared.name} is declared twice`);
    table.set(key, declared);
  }
}

export const builtins = new BuiltinRegistry();
