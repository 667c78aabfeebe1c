// The session as a library, for tests and benchmarks that run cells in their own thread.
import { startSession } from '../session/php-session.ts';
import type { Session } from '../session/protocol.ts';
import { createNodePlatform } from './platform.ts';

export function createSession(): Session {
  return startSession(createNodePlatform());
}

export { createNodePlatform, startSession };
