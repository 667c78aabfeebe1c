// Node can neither take nor test a lock on a file. An addon takes them, and Linux lists those that are held.
import { closeSync, existsSync, openSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { ForeignLock } from '../php/runtime/file-system.ts';

const LOCK_TABLE = '/proc/locks';
/** `1: POSIX  ADVISORY  WRITE 4242 fe:00:2149211 1073741825 1073741825`: device and inode, and then the range. */
const HELD_RANGE = /^\d+: (?:POSIX|OFDLCK) +\w+ +(READ|WRITE) +\S+ \w+:\w+:(\d+) (\d+) (\w+)$/gm;

/** The descriptor that has each locked file's lock. */
const lockedFiles = new Map<string, number>();

/** Its version is pinned, as 1.6.0 crashes Node 20. */
interface LockAddon {
  tryLock(descriptor: number, first: number, length: number): boolean;
}

export function lockRange(path: Buffer, first: number, length: number): boolean {
  const addon = createRequire(import.meta.url)('fs-native-extensions') as LockAddon;
  const descriptor = openSync(path, 'r+');
  let isLocked = false;
  try {
    isLocked = addon.tryLock(descriptor, first, length);
    return isLocked;
  } finally {
    if (isLocked) lockedFiles.set(path.toString('latin1'), descriptor);
    else closeSync(descriptor);
  }
}

export function unlockFile(path: Buffer): void {
  const descriptor = lockedFiles.get(path.toString('latin1'));
  lockedFiles.delete(path.toString('latin1'));
  if (descriptor !== undefined) closeSync(descriptor);
}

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
