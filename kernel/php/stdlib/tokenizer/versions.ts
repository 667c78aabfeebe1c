// Tokens as the request's version cuts and numbers them. The rest of the extension uses the numbers of PHP 8.5.
import { request } from '../../runtime/request.ts';
import type { Version } from '../../runtime/versions/profiles.ts';
import type { Token } from '../../syntax/tokens.ts';
import { nameOfId, T } from './names.ts';
import OLDER_NUMBERS from './older-numbers.json' with { type: 'json' };

const FIRST_OLDER_ID = 258;
const NAME_KINDS = new Set(['QualifiedName', 'FullyQualifiedName', 'RelativeName']);

/** For each version that numbered them anew, oldest first: the names before that, in the order of their numbers. */
const NUMBERINGS = Object.entries(OLDER_NUMBERS).map(([since, lines]) => ({
  change: { name: 'tokenNumbers', since: since as Version, summary: 'The `T_` constants have new numbers' },
  names: lines.join(' ').split(' '),
}));

function olderNames(): string[] | undefined {
  return NUMBERINGS.find(({ change }) => !request.profile.has(change))?.names;
}

/** A token of one character keeps that character's code. Before 8.1 an ampersand is one. */
export function idInVersion(id: number): number {
  const [names, name] = [olderNames(), nameOfId(id)?.slice('T_'.length)];
  if (names === undefined || name === undefined) return id;
  const position = names.indexOf(name);
  return position < 0 ? '&'.charCodeAt(0) : FIRST_OLDER_ID + position;
}

export function idFromVersion(id: number): number {
  const names = olderNames();
  return names === undefined || id < FIRST_OLDER_ID ? id : (T[names[id - FIRST_OLDER_ID]] ?? 0);
}

function partsOfName(token: Token): Token[] {
  return Array.from(token.text.matchAll(/\\|[^\\]+/g), ({ 0: text, index }) => {
    const kind = text === '\\' ? text : index === 0 && token.kind === 'RelativeName' ? 'namespace' : 'Identifier';
    return { ...token, kind, text, start: token.start + index };
  });
}

/** In PHP 7 each part of a name is a token, and a one-line comment has its line break. */
export function cutAsInVersion(tokens: Token[]): Token[] {
  if (request.profile.grammar('namesAreOneToken')) return tokens;
  return tokens.flatMap((token, at) => {
    if (NAME_KINDS.has(token.kind)) return partsOfName(token);
    const next = tokens.at(at + 1);
    const isLineComment = token.kind === 'Comment' && !token.text.startsWith('/*');
    const lineBreak = isLineComment && next?.kind === 'Whitespace' ? /^(?:\r\n?|\n)/.exec(next.text)?.[0] : undefined;
    if (lineBreak === undefined) return token.text === '' ? [] : [token];
    tokens[at + 1] = { ...next!, text: next!.text.slice(lineBreak.length), line: next!.line + 1 };
    return [{ ...token, text: token.text + lineBreak }];
  });
}
