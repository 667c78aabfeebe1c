// A cell starts in code, but a pasted file starts outside it. No line is added or removed, so line numbers hold.
import type { Token } from '../php/syntax/tokens.ts';
import { allTokens, codeTokens, syntaxErrorIn } from './syntax-check.ts';

const LEADING_TAG = /^(\s*)(?:#!.*(\n\s*))?<\?(?:php(?=\s|$)|(?=\s)|(?==))/i;
const ANY_TAG = /<\?(?:php(?=\s|$)|=)/i;
const LEADING_SPACE = /^(?:#!.*\n)?(?:[ \t]*\n)*/;
const STARTS_WITH_MARKUP = /^\s*<(?!<<)/;
/** A variable, a call, the end of a statement, a closing tag or a magic. An entity such as `&copy;` is none. */
const SIGN_OF_CODE = /\$[a-z_]|\w\(|(?<!&#?\w{1,10});|\?>|^\s*%%?[a-z]/im;
const BEFORE_A_STATEMENT = [';', '{', '}'];

/** The text as it has to read for a parser that starts in code. */
export function startingInCode(text: string): string {
  const match = LEADING_TAG.exec(text);
  if (match !== null) {
    const rest = text.slice(match[0].length);
    // `<?=` needs its tag, so code is left first.
    return withoutSpareTags(`${match[1]}${match[2] ?? ''}${rest.startsWith('=') ? '?><?' : ''}${rest}`);
  }
  const [space] = LEADING_SPACE.exec(text)!;
  const rest = text.slice(space.length);
  return withoutSpareTags(isTemplate(rest) ? `${space}?>${rest}` : text);
}

/** PHP with a mistake in it must stay an error, and never be printed as text. */
function isTemplate(text: string): boolean {
  if (STARTS_WITH_MARKUP.test(text)) return true;
  const tag = text.search(ANY_TAG);
  const before = text.slice(0, tag);
  if (tag < 0 || SIGN_OF_CODE.test(before)) return false;
  const first = codeTokens(before).at(0);
  // A keyword in lower case is its own kind.
  if (first === undefined || (first.kind === first.text && /^[a-z]/.test(first.text))) return false;
  const isQuoted = !allTokens(text).some(({ kind, start }) => kind === '<' && start === tag);
  const error = syntaxErrorIn(before);
  const opensWithApostrophe = /\w'\w/.test(before) && codeTokens(text).at(-1)!.kind === 'OpenString';
  return isQuoted ? error?.atEnd === false || opensWithApostrophe : error !== null;
}

/** Says what to do about an opening tag that stands in what was taken for code. */
export function describeStrayTag(code: string, firstLine: number): string | null {
  const tag = codeTokens(code).find((token) => isOpeningTag(code, token));
  if (tag === undefined) return null;
  const line = firstLine + code.slice(0, tag.start).split('\n').length - 1;
  return `What comes before the opening tag on line ${line} was read as PHP. If it is text, put ?> in front of it.`;
}

/** In code, the lexer takes a tag for a `<` and more. */
function isOpeningTag(code: string, { kind, start }: Token): boolean {
  return kind === '<' && code.slice(start, start + '<?php '.length).search(ANY_TAG) === 0;
}

/** Blocks that are pasted one under another each have an opening tag, and often no closing one. */
function withoutSpareTags(code: string): string {
  if (!ANY_TAG.test(code)) return code;
  let previous = ';';
  for (const token of codeTokens(code)) {
    const { kind, start } = token;
    // What follows a magic is read afresh.
    if (kind === '%' && BEFORE_A_STATEMENT.includes(previous)) break;
    if (BEFORE_A_STATEMENT.includes(previous) && isOpeningTag(code, token)) {
      const rest = code.slice(start);
      return code.slice(0, start) + withoutSpareTags(rest.startsWith('<?=') ? `?>${rest}` : rest.slice('<?php'.length));
    }
    previous = kind;
  }
  return code;
}
