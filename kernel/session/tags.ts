// A cell starts in code, but a pasted file starts outside it. No line is added or removed, so line numbers hold.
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

/** Blocks that are pasted one under another each have an opening tag, and often no closing one. */
function withoutSpareTags(code: string): string {
  if (!ANY_TAG.test(code)) return code;
  let previous = ';';
  for (const { kind, start } of codeTokens(code)) {
    // What follows a magic is read afresh.
    if (kind === '%' && BEFORE_A_STATEMENT.includes(previous)) break;
    const isSpare = kind === '<' && BEFORE_A_STATEMENT.includes(previous) && code.slice(start, start + 6).search(ANY_TAG) === 0;
    if (isSpare) {
      const rest = code.slice(start);
      return code.slice(0, start) + withoutSpareTags(rest.startsWith('<?=') ? `?>${rest}` : rest.slice('<?php'.length));
    }
    previous = kind;
  }
  return code;
}
