// The thread that holds the session. It answers the supervisor's calls, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { answer, type Call, type Callee } from '../../session/calls.ts';
import { startSession } from '../../session/php-session.ts';
import { createNodePlatform } from '../platform.ts';
import { openDebugLine } from './debug-line.ts';
import { WorkerChannel } from './worker-channel.ts';
import type { WorkerMessage, WorkerSetup } from './worker-link.ts';

// `dtor explain` needs most of what a session does, so it shares this bundle.
export { explain } from '../explain-job.ts';

export function main(): void {
  const port = parentPort!;
  const setup = workerData as WorkerSetup;
  const debugLine = openDebugLine(setup.debugLine, (news) =>
    port.postMessage({ kind: 'debug', news } satisfies WorkerMessage),
  );
  const callee: Callee = {
    session: startSession({ ...createNodePlatform(setup.limits), debugLine }),
    limits: setup.limits,
    openChannel: () => new WorkerChannel(setup, port),
  };
  port.on('message', (call: Call) => void answer(callee, call).then((reply) => port.postMessage(reply)));
}
