// An export carries a checksum of itself, which tells whether it has been edited since. Text is bytes.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { toByteArray } from '../../php/values/bytes.ts';

export const EXPORT_MARK = '<?php\n// Exported by dtor';

/** Where one kind of file has its checksum. */
export interface Stamp {
  /** What every such export has. */
  mark: string;
  pattern: RegExp;
  add(content: string): string;
}

function checksumOf(content: string): string {
  return ` Checksum: ${bytesToHex(sha256(toByteArray(content))).slice(0, 16)}.`;
}

/** It ends the second line, so the lines of the file are those that `%export` shows. */
export const SCRIPT_STAMP: Stamp = {
  mark: EXPORT_MARK.split('\n')[1],
  pattern: /(?<=^<\?php\n[^\n]*) Checksum: [\da-f]+\.(?=\n)/,
  add(source) {
    const at = source.indexOf('\n', EXPORT_MARK.length);
    return source.slice(0, at) + checksumOf(source) + source.slice(at);
  },
};

/** For HTML and Markdown, neither of which shows it. */
export const COMMENT_STAMP: Stamp = {
  mark: '<!-- Exported by dtor.',
  pattern: /\n<!-- Exported by dtor\. Checksum: [\da-f]+\. -->\n$/,
  add: (content) => `${content}\n${COMMENT_STAMP.mark}${checksumOf(content)} -->\n`,
};

/** Completes a sentence about the file, if putting `content` in its place could lose someone's work. */
export function reasonToKeep(old: string, content: string, stamp: Stamp): string | null {
  if (old === '' || old === content) return null;
  if (!old.includes(stamp.mark)) return 'exists, and is not an earlier export';
  if (old === stamp.add(old.replace(stamp.pattern, ''))) return null;
  return `${old.includes(' Checksum: ') ? 'has' : 'may have'} been edited since it was exported`;
}
