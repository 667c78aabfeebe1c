// A `namespace` carries on out of sight. When a name fails because of it, this says which cell set it.
import type { PieceOutcome, Transcript } from '../magics/workspace.ts';
import type { NameScope } from '../php/compiler/names.ts';
import { fileOf, type Piece } from '../php/notebook/piece.ts';
import { request } from '../php/runtime/request.ts';
import { constantKey } from '../php/runtime/symbols/lookup.ts';
import { library } from '../php/runtime/versions/library.ts';
import { decodeUtf8, encodeUtf8, lowerCase } from '../php/values/bytes.ts';
import { NAME } from './members.ts';
import { codeTokens } from './syntax-check.ts';

const NAMES = new RegExp(`${NAME}+`, 'g');

function isDeclared(name: string): boolean {
  const key = lowerCase(name);
  const isClass = request.classes.has(key) || library().classes.has(key);
  return isClass || request.functions.has(key) || request.constants.has(constantKey(name));
}

/** The names in an error's message that lie in the namespace and stand for nothing, as they were written. Bytes. */
function unknownNames(message: string, { namespace }: NameScope): string[] {
  const prefix = `${namespace}\\`;
  const names = (message.match(NAMES) ?? []).map(encodeUtf8);
  return names.filter((name) => name.startsWith(prefix) && !isDeclared(name)).map((name) => name.slice(prefix.length));
}

/** The types after `catch` that would have taken this exception, but for the namespace. Bytes. */
function missedCatches(className: string, code: string, names: NameScope): string[] {
  const thrown = request.classes.get(lowerCase(encodeUtf8(className)));
  const types: string[] = [];
  let isInCatch = false;
  for (const { kind, text } of codeTokens(code)) {
    isInCatch = kind === 'catch' || (isInCatch && kind !== ')');
    if (isInCatch && (kind === 'Identifier' || kind === 'QualifiedName')) types.push(encodeUtf8(text));
  }
  const isInNamespace = (type: string): boolean => !names.hasClassImport(type.split('\\')[0]);
  return types.filter(
    (type) => thrown?.isA(lowerCase(type)) && isInNamespace(type) && !isDeclared(names.qualify(type)),
  );
}

/** The code of the piece is Unicode. */
export function withNamespaceHint(
  outcome: PieceOutcome,
  namespace: { names: NameScope; file: string } | null,
  piece: Piece,
  transcripts: Transcript[],
): PieceOutcome {
  if (outcome.kind !== 'exception' && outcome.kind !== 'fatal') return outcome;
  if (namespace === null || namespace.file === fileOf(piece)) return outcome;
  const { names, file } = namespace;
  const traced = new Set(outcome.traceback.join('\n').match(/\bcell \d+/g));
  const earlier = transcripts.flatMap(({ pieces }) => pieces);
  const since = earlier.slice(earlier.findIndex((each) => fileOf(each) === file) + 1);
  const involved = [piece, ...since.filter((each) => traced.has(fileOf(each)))].map(({ code }) => code);
  const isWritten = (name: string): boolean => {
    return involved.some((code) => codeTokens(code).some(({ text }) => encodeUtf8(text) === name));
  };
  const unknown = unknownNames(outcome.message, names).find(isWritten);
  const written = unknown ?? involved.flatMap((code) => missedCatches(outcome.name, code, names)).at(0);
  if (written === undefined) return outcome;
  const subject = unknown === undefined ? `${written} after catch` : written;
  const advice = isDeclared(written) ? `Write \\${written}, or run` : 'Run';
  const hint = [
    `${subject} means ${names.qualify(written)} here, because ${file} set the namespace ${names.namespace}.`,
    `${advice} namespace {} to go back to the global one.`,
  ];
  return { ...outcome, traceback: [...outcome.traceback, '', ...hint.map((line) => decodeUtf8(line))] };
}
