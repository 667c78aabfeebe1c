// Generated code as data. An instruction is a tree of fragments, which a printer turns into text once, at the end.
// A fragment knows its effects, so no pass ever has to read JavaScript.
import type { Borrowed, Local, Temp } from './operands.ts';

/** It can warn, throw or run PHP code. */
export const MAY_THROW = 1;
/** Control may go elsewhere, or something else may look at the frame. */
export const MAY_LEAVE = 2;
export const JUMPS = 4;
/** It stores in a variable or a temporary. */
export const WRITES = 8;

export interface Fragment<Kind extends string> {
  readonly kind: Kind;
  /** The flags above, of it and of all that is inside it. */
  readonly effects: number;
  /** About how many characters it prints as. */
  readonly size: number;
}

/** The size of a name or a short constant. */
export const WORD = 8;

/**
 * Fixed JavaScript text around other fragments. Each js`…` in our source has its own `text` list, so comparing that
 * list by identity tells whether two templates have the same shape.
 */
export class Template implements Fragment<'template'> {
  readonly kind = 'template';
  readonly effects: number;
  readonly size: number;
  readonly text: readonly string[];
  readonly parts: readonly Part[];

  constructor(text: readonly string[], parts: readonly Part[]) {
    let effects = 0;
    let size = text[0].length;
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at];
      size += text[at + 1].length;
      if (typeof part !== 'object') continue;
      effects |= part.effects;
      size += part.size;
    }
    this.effects = effects;
    this.size = size;
    this.text = text;
    this.parts = parts;
  }
}

/** A string constant. */
export interface Quoted extends Fragment<'quoted'> {
  readonly value: string;
}

/** An entry of the table in helpers.ts. */
export interface Helper extends Fragment<'helper'> {
  readonly name: string;
}

/** A JavaScript value that belongs to one function, such as an inline cache. */
export interface Definition<Held = unknown> extends Fragment<'definition'> {
  readonly index: number;
  /** Never set: it only carries the type. */
  readonly held?: Held;
}

/** A variable's field in the frame, which may hold a reference or nothing. */
export interface VariableSlot extends Fragment<'slot'> {
  readonly local: Local;
}

/** A variable's value, seen through a reference. */
export interface VariableValue extends Fragment<'value'> {
  readonly local: Local;
}

/** Code that stores in `holder`, or lets the runtime do so. */
export interface Write extends Fragment<'write'> {
  readonly holder: Temp | Local;
  readonly code: Js;
}

/** Optimized code that is left out if the variable never holds anything counted. */
export interface IfCounted extends Fragment<'ifCounted'> {
  readonly local: Local;
  readonly code: Js;
}

/** Stands before an instruction, once it has been placed. */
export class Label {
  pc = -1;
}

export interface Jump extends Fragment<'jump'> {
  readonly label: Label;
}

/** An expression that first brings the frame or its position up to date, or in which nothing may. See control.ts. */
export interface Synced extends Fragment<'synced' | 'alreadySynced' | 'located'> {
  readonly code: Js;
}

/** A statement that depends on the tier and on the instruction's place. See control.ts. */
export interface Control extends Fragment<'control'> {
  readonly action: 'sync' | 'save' | 'stop' | 'leave' | 'deoptimize' | 'deoptimizeAfter';
}

/** Something that optimized code keeps in a local, and the baseline tier elsewhere. */
export interface ByTier extends Fragment<'byTier'> {
  readonly baseline: string;
  readonly optimized: string;
}

export type Js =
  | Template
  | Quoted
  | Helper
  | Definition
  | Temp
  | Borrowed
  | VariableSlot
  | VariableValue
  | Write
  | IfCounted
  | Jump
  | Synced
  | Control
  | ByTier;

/**
 * What may go into a template. Strings may not, so that text from PHP cannot become code: use `quote`. Neither may a
 * `Local`: say how to read it, with `peek` or `read`.
 */
export type Part = Js | number | boolean;

/** A register, or a field of what a register holds. */
export type Lvalue = Template & { readonly isLvalue: true };

export type Target = Temp | VariableSlot | Lvalue;

/** The text may name the registers of registers.ts and their fields. All else goes in as a part. */
export function js(text: TemplateStringsArray, ...parts: Part[]): Template {
  return new Template(text, parts);
}

export const lvalue = js as (text: TemplateStringsArray, ...parts: Part[]) => Lvalue;

export const NOTHING = js``;

/** The one way in which text from PHP enters generated code. */
export function quote(value: string): Quoted {
  return { kind: 'quoted', effects: 0, size: WORD, value };
}

export function definition<Held>(index: number): Definition<Held> {
  return { kind: 'definition', effects: 0, size: WORD, index };
}

export function writing(holder: Temp | Local, code: Js): Write {
  return { kind: 'write', effects: code.effects | WRITES, size: code.size, holder, code };
}

export function ifCounted(local: Local, code: Js): Js {
  return code === NOTHING ? code : { kind: 'ifCounted', effects: code.effects, size: code.size, local, code };
}

/** Calls `visit` for the fragment and all inside it. With `effects`, only for those that have one of them. */
export function walk(part: Part, visit: (fragment: Js) => void, effects = 0): void {
  if (typeof part !== 'object' || (effects !== 0 && (part.effects & effects) === 0)) return;
  visit(part);
  if (part.kind === 'template') for (let at = 0; at < part.parts.length; at++) walk(part.parts[at], visit, effects);
  else if ('code' in part) walk(part.code, visit, effects);
}

export function jumpsOf(code: Js): Label[] {
  const labels: Label[] = [];
  walk(code, (fragment) => fragment.kind === 'jump' && labels.push(fragment.label), JUMPS);
  return labels;
}

export function writesOf(code: Js): (Temp | Local)[] {
  const holders: (Temp | Local)[] = [];
  walk(code, (fragment) => fragment.kind === 'write' && holders.push(fragment.holder), WRITES);
  return holders;
}
