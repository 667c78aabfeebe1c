// The thread that holds the session. It answers the supervisor's calls, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { answer, type Call, type Callee } from '../../session/calls.ts';
import { startSession } from '../../session/php-session.ts';
import { createNodePlatform } from '../platform.ts';
import { WorkerChannel } from './worker-channel.ts';
import type { WorkerSetup } from './worker-link.ts';

// `dtor explain` needs most of what a session does, so it shares this bundle.
export { explain } from '../explain-job.ts';

export function main(): void {
  const port = parentPort!;
  const setup = workerData as WorkerSetup;
  const callee: Callee = {
    session: startSession(createNodePlatform(setup.limits)),
    limits: setup.limits,
    openChannel: () => new WorkerChannel(setup, port),
  };
  port.on('message', (call: Call) => void answer(callee, call).then((reply) => port.postMessage(reply)));
}
