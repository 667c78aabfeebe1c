// From UTF-8 to the encoding that a document names.
import { matchesOf, replaceMatches } from '../../../values/scanning.ts';
import { codePointOf, NON_ASCII_CHARACTER } from '../tree/characters.ts';
import { withLibxml2 } from './instance.ts';

const EMPTY_COMMENT = '<!---->';

/** Null if libxml2 does not know the encoding. */
function savedAsComment(text: string, encoding: string): string | null {
  return withLibxml2((lib) => {
    const comment = lib.freedBy('xmlFreeNode', lib.c.xmlNewDocComment(0, lib.string(text)));
    let saver = 0;
    const output = lib.collectOutput((write) => {
      saver = lib.c.xmlSaveToIO(write, 0, 0, lib.string(encoding), 0);
      if (saver === 0) return;
      lib.c.xmlSaveTree(saver, comment);
      lib.c.xmlSaveClose(saver);
    });
    return saver === 0 ? null : output;
  });
}

/** Its converter writes `*` for a character that the encoding lacks, so those are found and replaced beforehand. */
function withReferences(text: string, encoding: string): string {
  const characters = new Set<string>();
  for (const [character] of matchesOf(text, NON_ASCII_CHARACTER)) characters.add(character);
  if (characters.size === 0) return text;
  const saved = savedAsComment(`\n${[...characters].join('\n')}\n`, encoding)!.split('\n');
  const lacking = new Set([...characters].filter((_, index) => saved[index + 1] === '*' || saved[index + 1] === ''));
  return replaceMatches(text, NON_ASCII_CHARACTER, (found) =>
    lacking.has(found) ? `&#${codePointOf(found)};` : found,
  );
}

/**
 * A character that the encoding lacks becomes a reference. Null if there is no such encoding. The build of libxml2
 * exports no converter, so the text is saved as a comment, and the comment's marks are cut off.
 */
export function encodeAs(text: string, encoding: string, isStartOfFile = true): string | null {
  if (/^utf-?8$/i.test(encoding)) return text;
  const empty = encoding === '' ? null : savedAsComment('', encoding);
  if (empty === null) return null;
  const unit = Math.floor(empty.length / EMPTY_COMMENT.length);
  const byteOrderMark = empty.slice(0, empty.length - unit * EMPTY_COMMENT.length);
  const saved = savedAsComment(unit === 1 ? withReferences(text, encoding) : text, encoding)!;
  return (isStartOfFile ? byteOrderMark : '') + saved.slice(byteOrderMark.length + unit * 4, -unit * 3);
}

export function isKnownEncoding(encoding: string): boolean {
  return encodeAs('', encoding) !== null;
}
