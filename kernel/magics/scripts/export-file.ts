// An export carries a checksum of itself, which tells whether it has been edited since. Text is bytes.
import { createHash } from 'node:crypto';
import { EXPORT_MARK } from './exporter.ts';

/** It ends the second line, so the lines of the file are those that `%export` shows. */
const STAMP = /(?<=^<\?php\n[^\n]*) Checksum: [\da-f]+\.(?=\n)/;

export function stamped(source: string): string {
  const checksum = createHash('sha256').update(source, 'latin1').digest('hex').slice(0, 16);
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
