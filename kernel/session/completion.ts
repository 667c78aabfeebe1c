// Completion. It reads names and stored values only, and runs no PHP code.
import { keyLabel, readable } from '../inspect/labels.ts';
import { choicesOf, flagOf, pathOf } from '../magics/magic.ts';
import { findMagic, MAGICS } from '../magics/registry.ts';
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { FILE_KIND, KIND_FOLDER, orNull } from '../php/runtime/file-system.ts';
import { request } from '../php/runtime/request.ts';
import { library } from '../php/runtime/versions/library.ts';
import { VERSIONS } from '../php/runtime/versions/profiles.ts';
import { PhpArray } from '../php/values/array.ts';
import { PhpObject } from '../php/values/object.ts';
import { deref } from '../php/values/value.ts';
import { MAGIC_LINE, splitCell } from './cell.ts';
import { builtinSignatureText, NAME, ownerEnding, pathEnding, peek, signatureOf, WORD } from './members.ts';
import type { Completion } from './protocol.ts';
import { allTokens, codeTokens } from './syntax-check.ts';

type Match = Completion['matches'][number];
/** `typed` is the text before the cursor that a match replaces. */
interface Offer {
  typed: string;
  matches: Match[];
}

const MAX_MATCHES = 500;
const LONGEST_WORD = 200;
const KEYWORDS =
  `abstract array break callable case catch class clone const continue declare default echo else elseif empty enum
  eval extends false final finally fn for foreach function global if implements include include_once instanceof
  interface isset list match namespace new null print private protected public readonly require require_once return
  static switch throw trait true try unset use while yield`.split(/\s+/);
const MEMBER = new RegExp(`(\\??->|::)(\\$?${WORD}*)$`);
const VARIABLE = new RegExp(`\\$${WORD}*$`);
const TRAILING_NAME = new RegExp(`${NAME}*$`);
const KEY = /\[('[^']*|"[^"]*)$/;
const BEFORE_A_CLASS = /\b(?:new|extends|implements|instanceof|catch\s*\()\s*$/i;
const TEXT_TOKENS = [
  'Comment',
  'DocComment',
  'OpenComment',
  'OpenString',
  'QuotedString',
  'StringContent',
  'InlineHtml',
  '"',
];

export function complete(code: string, cursor: number): Completion {
  const before = code.slice(0, cursor);
  const line = before.slice(before.lastIndexOf('\n') + 1);
  const offer = offerInText(before) ?? offerMagic(line) ?? offerCode(MAGIC_LINE.test(line) ? line : before, code);
  const typed = offer.typed.toLowerCase();
  const fitting = offer.matches.filter(({ text }) => text.toLowerCase().startsWith(typed));
  const matches = [...new Map(fitting.map((match) => [match.text, match])).values()].sort((a, b) =>
    a.text < b.text ? -1 : 1,
  );
  return { matches: matches.slice(0, MAX_MATCHES), start: cursor - offer.typed.length, end: cursor };
}

function all(texts: Iterable<string>, type: string): Match[] {
  return [...texts].map((text) => ({ text, type }));
}

/** The body of `%%html` is no PHP. */
function offerInText(before: string): Offer | null {
  if (!/^[ \t]*%%.*\n/m.test(before)) return null;
  const last = splitCell(before).at(-1);
  return last?.kind === 'magic' && findMagic(last.name)?.body === 'text' ? { typed: '', matches: [] } : null;
}

function pathsLike(typed: string): Match[] {
  const { files } = request.host;
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const names = orNull(() => files.list(pathOf(folder || '.'))) ?? [];
  return names
    .map((name) => folder + readable(name))
    .filter((path) => path.startsWith(typed) && (typed !== folder || path[folder.length] !== '.'))
    .map((path) => {
      const mode = orNull(() => files.status(pathOf(path), true))?.mode ?? 0;
      const text = (mode & FILE_KIND) === KIND_FOLDER ? `${path}/` : path;
      return { text, type: 'path' };
    });
}

function offerMagic(line: string): Offer | null {
  if (/^\s*%%?\w*$/.test(line)) {
    return {
      typed: line.trim(),
      matches: MAGICS.map(({ name, summary }) => ({ text: name, type: 'magic', signature: summary })),
    };
  }
  const [, sigil, name] = MAGIC_LINE.exec(line) ?? [];
  const magic = findMagic(sigil + name);
  if (magic === undefined || magic.operands === 'CODE') return null;
  const words = line.trimStart().split(/\s+/);
  // Something is stuck to the name, as in `%gc(`.
  if (words.length < 2) return { typed: '', matches: [] };
  const [previous, typed] = words.slice(-2);
  const values = magic.options?.[previous.slice(2)]?.value;
  if (previous.startsWith('--') && values !== undefined) {
    return { typed, matches: all(Array.isArray(values) ? values : [], 'value') };
  }
  if (magic.name === '%help') {
    return {
      typed,
      matches: all(
        MAGICS.map((each) => each.name.replace(/^%+/, '')),
        'magic',
      ),
    };
  }
  if (magic.operands?.includes('VERSION')) return { typed, matches: all(VERSIONS, 'value') };
  if (magic.operands?.startsWith('FILE') && !/^\s*\S+\s+-/.test(line)) {
    const path = line.replace(/^\s*\S+\s+['"]?/, '');
    return { typed: path, matches: pathsLike(path) };
  }
  if (!typed.startsWith('-') && /TARGET|NAME/.test(magic.operands ?? '')) return null;
  return { typed, matches: all([...choicesOf(magic), ...Object.keys(magic.options ?? {}).map(flagOf)], 'keyword') };
}

function offerCode(before: string, cell: string): Offer {
  const tail = before.slice(-LONGEST_WORD);
  const key = KEY.exec(tail);
  if (key !== null) return { typed: key[1], matches: keysOf(before.slice(0, -key[0].length), key[1][0]) };
  const member = MEMBER.exec(tail);
  if (member !== null) {
    return {
      typed: member[2],
      matches: membersOf(ownerEnding(before.slice(0, -member[0].length)), member[1] === '::'),
    };
  }
  const variable = VARIABLE.exec(tail);
  if (variable !== null) return { typed: variable[0], matches: variables(cell, variable[0]) };
  const word = TRAILING_NAME.exec(tail)![0];
  if (TEXT_TOKENS.includes(allTokens(before).at(-1)?.kind ?? '')) return { typed: '', matches: [] };
  const wantsClass = BEFORE_A_CLASS.test(tail.slice(0, tail.length - word.length));
  const typed = word.replace(/^\\/, '');
  if (typed === '' && !wantsClass) return { typed, matches: variables(cell, '') };
  return {
    typed,
    matches: wantsClass ? classes() : [...functions(), ...classes(), ...constants(), ...all(KEYWORDS, 'keyword')],
  };
}

function variables(cell: string, typed: string): Match[] {
  const written = codeTokens(cell)
    .filter(({ kind, text }) => kind === 'Variable' && text !== typed)
    .map(({ text }) => text);
  return all([...request.globals.entries().map(([name]) => `$${readable(name)}`), ...written], 'variable');
}

function keysOf(before: string, quote: string): Match[] {
  const array = deref(peek(pathEnding(before)));
  const keys =
    array instanceof PhpArray ? (array.keys ?? []).filter((key) => typeof key === 'string' && array.has(key)) : [];
  return all(
    keys.map((key) => keyLabel(key).replace(/^'([^"$\\]*)'$/, `${quote}$1${quote}`)),
    'property',
  );
}

function membersOf(owner: PhpObject | PhpClass | null, isStatic: boolean): Match[] {
  if (owner === null) return [];
  const cls = owner instanceof PhpObject ? owner.cls : owner;
  const methods = [...cls.methods.values()].filter(
    (fn) => fn.visibility === 'public' && (fn.isStatic || !isStatic) && !fn.name.startsWith('__'),
  );
  const properties = [...cls.properties.values()]
    .filter((property) => property.isStatic === isStatic)
    .map(({ name }) => readable(name));
  const dynamic =
    owner instanceof PhpObject ? [...(owner.dynamic?.slots() ?? [])].map(([key]) => readable(String(key))) : [];
  return [
    ...methods.map((fn) => ({ text: readable(fn.name), type: 'function', signature: signatureOf(fn) })),
    ...all(isStatic ? properties.map((name) => `$${name}`) : [...properties, ...dynamic], 'property'),
    ...all(isStatic ? [...cls.constants.keys(), 'class'].map(readable) : [], 'constant'),
  ];
}

/** A name in a namespace is offered in full, and by its last part. */
function spellings(name: string): string[] {
  return [readable(name), readable(name.slice(name.lastIndexOf('\\') + 1))];
}

function functions(): Match[] {
  const declared = [...request.functions.values()].filter((fn) => !fn.isBuiltin);
  return [
    ...[...library().functions.values()].map(({ name, signature }) => ({
      text: name,
      type: 'function',
      signature: builtinSignatureText(signature),
    })),
    ...declared.flatMap((fn) =>
      spellings(fn.name).map((text) => ({ text, type: 'function', signature: signatureOf(fn) })),
    ),
  ];
}

function classes(): Match[] {
  const declared = [...request.classes.values()]
    .filter((cls) => !cls.isBuiltin && !cls.isAnonymous)
    .flatMap(({ name }) => spellings(name));
  return all([...[...library().classes.values()].map(({ name }) => name), ...declared], 'class');
}

function constants(): Match[] {
  return all(
    [...library().constants.keys(), ...[...request.constants.values()].map(({ name }) => readable(name))],
    'constant',
  );
}
