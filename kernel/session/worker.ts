// The thread that holds the session. It answers the supervisor's calls, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { createSession } from './php-session.ts';
import type { CellOutcome, Session } from './protocol.ts';
import { WorkerChannel } from './worker-channel.ts';
import { type Call, failure, type WorkerMessage, type WorkerSetup } from './worker-link.ts';

const port = parentPort!;
const session: Session = createSession();

async function execute(code: string, cellNumber: number): Promise<CellOutcome> {
  const channel = new WorkerChannel(workerData as WorkerSetup, port);
  const outcome = await session.execute(code, cellNumber, channel);
  if (channel.exceededLimit === null) return outcome;
  return failure(
    'Fatal error',
    `Allowed output for one cell exhausted: ${channel.exceededLimit}`,
    'Your variables are kept.',
  );
}

async function answer(call: Call): Promise<unknown> {
  switch (call.method) {
    case 'execute':
      return execute(call.code, call.cellNumber);
    case 'complete':
      return session.complete(call.code, call.cursor);
    case 'inspect':
      return session.inspect(call.code, call.cursor);
    case 'isComplete':
      return session.isComplete(call.code);
  }
}

function post(message: WorkerMessage): void {
  port.postMessage(message);
}

export function main(): void {
  port.on('message', (call: Call) => {
    answer(call).then(
      (value) => post({ kind: 'returned', value }),
      (error: unknown) => post({ kind: 'threw', stack: (error instanceof Error && error.stack) || String(error) }),
    );
  });
}
