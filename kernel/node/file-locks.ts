// Node can neither take nor test a lock on a file. But Linux lists those that are held, so dtor can respect them.
import { existsSync, readFileSync, statSync } from 'node:fs';
import type { ForeignLock } from '../php/runtime/file-system.ts';

const LOCK_TABLE = '/proc/locks';
/** `1: POSIX  ADVISORY  WRITE 4242 fe:00:2149211 1073741825 1073741825`: device and inode, and then the range. */
const HELD_RANGE = /^\d+: (?:POSIX|OFDLCK) +\w+ +(READ|WRITE) +\S+ \w+:\w+:(\d+) (\d+) (\w+)$/gm;

/** It goes by the inode alone, since on an overlay or on Btrfs the table has another device than `stat` gives. */
export function foreignLocksOn(path: Buffer): ForeignLock[] {
  if (!existsSync(LOCK_TABLE)) return [];
  const own = String(statSync(path, { bigint: true }).ino);
  return [...readFileSync(LOCK_TABLE, 'latin1').matchAll(HELD_RANGE)]
    .filter(([, , inode]) => inode === own)
    .map(([, kind, , first, last]) => ({
      writes: kind === 'WRITE',
      first: Number(first),
      last: last === 'EOF' ? Infinity : Number(last),
    }));
}
