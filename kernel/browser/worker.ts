// The Web Worker that holds the session. The page posts a Call, and gets the cell's outputs and then a Reply.
import { answer, type Call, type Callee, type Reply } from '../session/calls.ts';
import { startSession } from '../session/php-session.ts';
import type { CellOutput } from '../session/protocol.ts';
import { createBrowserPlatform } from './platform.ts';

export type WorkerMessage = Reply | { kind: 'output'; output: CellOutput };

function post(message: WorkerMessage): void {
  self.postMessage(message);
}

const platform = createBrowserPlatform();
const callee: Callee = {
  session: startSession(platform),
  limits: platform.limits,
  // No message reaches a worker while it computes, so this channel has neither input nor interrupts.
  openChannel: () => ({
    emit: (output) => post({ kind: 'output', output }),
    readLine: () => null,
    takeInterrupt: () => false,
  }),
};

self.addEventListener('message', ({ data }: MessageEvent<Call>) => void answer(callee, data).then(post));
