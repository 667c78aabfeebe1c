import { newArray, put } from '../../../heap/elements.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { stringKey } from '../../../values/keys.ts';
import { matchesOf } from '../../../values/scanning.ts';
import { builtin } from '../../declare.ts';
import { checkedPath, withStream } from '../streams/opening.ts';
import { untilNul } from './characters.ts';

/** A quoted string ends early at an angle bracket, in case its quote was only an apostrophe. */
const TOKEN = /"([^"<>]*)"?|'([^'<>]*)'?|([a-z\d][\w.:-]*)|[^\n\r\t]/gi;
const UNSAFE_IN_NAME = /[.\\+*?[^\]$() ]/g;

function* metaTags(html: string): Generator<[name: string, content: string]> {
  let attributes: Partial<Record<string, string>> | null = null;
  let wanted: string | null = null;
  let last = '';
  let isInTag = false;
  for (const [token, doubleQuoted, singleQuoted, word] of matchesOf(html, TOKEN)) {
    const value = doubleQuoted ?? singleQuoted ?? word;
    if (word !== undefined && last === '<') {
      attributes = lowerCase(word) === 'meta' ? (attributes ?? {}) : null;
    } else if (word !== undefined && last === '/' && isInTag) {
      if (lowerCase(word) === 'head') return;
    } else if (value !== undefined && last === '=' && wanted !== null) {
      if (attributes !== null) attributes[wanted] = value;
      wanted = null;
    } else if (attributes !== null && /^(?:name|content)$/i.test(token)) {
      wanted = lowerCase(token);
    } else if (token === '<' || token === '>') {
      if (token === '>' && attributes?.name !== undefined) yield [attributes.name, attributes.content ?? ''];
      if (token === '>' || wanted !== null) attributes = null;
      isInTag = token === '<';
      wanted = null;
    }
    last = token;
  }
}

builtin('get_meta_tags(string $filename, bool $use_include_path = false): array|false', (url, usePath) =>
  withStream(checkedPath(url), 'rb', { options: Number(usePath) }, (stream) => {
    const tags = newArray();
    for (const [name, content] of metaTags(untilNul(stream.readToEnd()))) {
      put(tags, stringKey(lowerCase(name.replace(UNSAFE_IN_NAME, '_'))), content);
    }
    return tags;
  }),
);
