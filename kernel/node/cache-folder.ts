import { homedir } from 'node:os';
import { join } from 'node:path';

export function cacheFolder(): string {
  const { env, platform } = process;
  if (env.XDG_CACHE_HOME) return join(env.XDG_CACHE_HOME, 'dtor');
  if (platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'dtor');
  return join((platform === 'win32' && env.LOCALAPPDATA) || join(homedir(), '.cache'), 'dtor');
}
