import { readLimits } from '../session/limits.ts';
import type { Platform } from '../session/platform.ts';
import { createBrowserHost } from './host.ts';

export function createBrowserPlatform(): Platform {
  return { host: createBrowserHost(), limits: readLimits({}), verifier: null };
}
