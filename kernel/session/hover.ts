// What is under the cursor: a signature, a class's outline, a magic's help, or a variable's value and count.
import { isTracked } from '../inspect/heap-index.ts';
import { formatCount, placeOf, readable } from '../inspect/labels.ts';
import { isCalled } from '../inspect/targets/classes.ts';
import { describeMagic } from '../magics/help.ts';
import { findMagic } from '../magics/registry.ts';
import type { PhpFunction } from '../php/runtime/calls/function.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { request } from '../php/runtime/request.ts';
import { typeToString } from '../php/runtime/types/type.ts';
import { library } from '../php/runtime/versions/library.ts';
import { decodeUtf8, encodeUtf8, lowerCase } from '../php/values/bytes.ts';
import { PhpObject } from '../php/values/object.ts';
import { deref, Ref, type Slot } from '../php/values/value.ts';
import { reportText } from '../render/text.ts';
import { formatValue } from '../render/value.ts';
import { builtinSignatureText, classNamed, NAME, ownerEnding, pathEnding, peek, signatureOf } from './members.ts';
import { codeTokens } from './syntax-check.ts';

const REST_OF_WORD = new RegExp(`^\\$?${NAME}*`);
const LAST_WORD = new RegExp(`(\\??->|::)?(${NAME}+)$`);
const MAGIC_NAME = /^\s*(%%?\w+)$/;

/** Failing the word at the cursor, the function whose arguments the cursor is in. */
export function hover(code: string, cursor: number): string | null {
  const throughWord = code.slice(0, cursor + REST_OF_WORD.exec(code.slice(cursor))![0].length);
  const call = enclosingCall(code.slice(0, cursor));
  return describeEnding(throughWord) ?? (call === null ? null : describeEnding(call));
}

function enclosingCall(before: string): string | null {
  let depth = 0;
  for (const { kind, start } of codeTokens(before).reverse()) {
    if (kind === ')') depth++;
    else if (kind === '(' && depth-- === 0) return before.slice(0, start).trimEnd();
  }
  return null;
}

function describeEnding(text: string): string | null {
  const line = text.slice(text.lastIndexOf('\n') + 1).slice(-400);
  const magic = findMagic(MAGIC_NAME.exec(line)?.[1] ?? '');
  if (magic !== undefined) return reportText(describeMagic(magic));
  const path = pathEnding(line);
  const slot = peek(path);
  if (slot !== undefined) return describeSlot(path!, slot);
  const match = LAST_WORD.exec(line);
  if (match === null || line[match.index - 1] === '$') return null;
  const key = lowerCase(encodeUtf8(match[2].replace(/^\\/, '')));
  if (match[1] === undefined) return describeName(match[2], key, /\bnew\s+$/i.test(line.slice(0, match.index)));
  const owner = ownerEnding(line.slice(0, match.index));
  const method = (owner instanceof PhpObject ? owner.cls : owner)?.methods.get(key);
  return method === undefined ? null : describeFunction(method);
}

function describeSlot(path: string, slot: Slot): string {
  const value = deref(slot);
  const lines = [`${path} = ${formatValue(value)}`];
  if (isTracked(value)) lines.push(`refcount ${formatCount(value.rc)}`);
  if (slot instanceof Ref) lines.push(`held through a & reference with refcount ${formatCount(slot.rc)}`);
  return lines.join('\n');
}

function describeName(name: string, key: string, isClass: boolean): string | null {
  const builtin = library().functions.get(key);
  if (builtin !== undefined && !isClass) return builtinSignatureText(builtin.signature);
  const fn = request.functions.get(key) ?? [...request.functions.values()].find((each) => isCalled(each.name, key));
  if (fn !== undefined && !isClass) return describeFunction(fn);
  const cls = classNamed(name);
  if (cls !== null) return describeClass(cls);
  const declared = library().constants.get(name)?.value;
  const constant = typeof declared === 'function' || declared === undefined ? peek(name) : declared;
  return constant === undefined ? null : describeSlot(name, constant);
}

function documented(text: string, { file, line, docComment }: Pick<PhpClass, 'file' | 'line' | 'docComment'>): string {
  const comment = docComment === null ? [] : [decodeUtf8(docComment).replace(/^[ \t]+/gm, ' ')];
  return [...comment, text, ...(file === null ? [] : [`Declared in ${placeOf({ file, line })}`])].join('\n');
}

function describeFunction(fn: PhpFunction): string {
  return documented(signatureOf(fn), fn.signature);
}

function describeClass(cls: PhpClass): string {
  const modifiers = ({ visibility, isStatic }: { visibility: string; isStatic: boolean }): string =>
    `${visibility}${isStatic ? ' static' : ''}`;
  const members = [
    ...[...cls.constants.values()].map(({ name, isEnumCase }) => `${isEnumCase ? 'case' : 'const'} ${readable(name)}`),
    ...[...cls.properties.values()].map((each) =>
      readable(`${modifiers(each)}${each.type ? ` ${typeToString(each.type)}` : ''} $${each.name}`),
    ),
    ...[...cls.methods.values()].map((fn) => `${modifiers(fn)} function ${signatureOf(fn).replace(/[^ ]*?::/, '')}`),
  ];
  const parent = cls.parent === null ? '' : ` extends ${cls.parent.displayName}`;
  return documented(
    [`${readable(`${cls.kind} ${cls.displayName}${parent}`)} {`, ...members.map((text) => `    ${text};`), '}'].join(
      '\n',
    ),
    cls,
  );
}
