// An export carries a checksum of itself, which tells whether it has been edited since. Text is bytes.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { toByteArray } from '../../php/values/bytes.ts';
import { EXPORT_MARK } from './exporter.ts';

/** It ends the second line, so the lines of the file are those that `%export` shows. */
const STAMP = /(?<=^<\?php\n[^\n]*) Checksum: [\da-f]+\.(?=\n)/;

export function stamped(source: string): string {
  const checksum = bytesToHex(sha256(toByteArray(source))).slice(0, 16);
  const at = source.indexOf('\n', EXPORT_MARK.length);
  return `${source.slice(0, at)} Checksum: ${checksum}.${source.slice(at)}`;
}

/** Completes a sentence about the file, if putting `source` in its place could lose someone's work. */
export function reasonToKeep(old: string, source: string): string | null {
  if (old === '' || old === source) return null;
  if (!old.includes(EXPORT_MARK.split('\n')[1])) return 'exists, and is not an earlier export';
  if (old === stamped(old.replace(STAMP, ''))) return null;
  return `${old.includes(' Checksum: ') ? 'has' : 'may have'} been edited since it was exported`;
}
