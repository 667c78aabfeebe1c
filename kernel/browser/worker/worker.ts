// The Web Worker that holds the session. It gets its setup, and then answers the page's calls, one at a time.
import { answer } from '../../session/calls.ts';
import { startSession } from '../../session/php-session.ts';
import { LIMITS, type PageMessage, type WorkerMessage, type WorkerSetup } from '../worker-link.ts';
import { createBrowserHost } from './host.ts';
import { PageChannel } from './page-channel.ts';
import { ReaderFiles } from './reader-files.ts';

function post(message: WorkerMessage): void {
  self.postMessage(message);
}

function start(setup: WorkerSetup): (message: PageMessage & { kind: 'call' }) => Promise<void> {
  const files = new ReaderFiles(setup);
  const session = startSession({
    host: createBrowserHost(files),
    limits: LIMITS,
    verifier: null,
    hasViews: setup.hasViews,
  });
  return async ({ call, inPage, changes }) => {
    files.apply(changes);
    const channel = new PageChannel(post, setup.input, inPage);
    const reply = await answer({ session, limits: LIMITS, openChannel: () => channel }, call);
    channel.close();
    post({ kind: 'replied', reply, changes: files.takeChanges() });
  };
}

let answerCall: ReturnType<typeof start>;

self.addEventListener('message', ({ data }: MessageEvent<PageMessage>) => {
  if (data.kind === 'setup') answerCall = start(data.setup);
  else answerCall(data).catch(reportError);
});
