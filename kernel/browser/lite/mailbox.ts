// Typed input. A worker that waits for it gets no messages, but it can make requests, and JupyterLite's service worker
// passes those for `api/stdin/` on to the pages.
import { randomId } from '../../jupyter/messages.ts';
import type { Mailbox } from '../web-engine.ts';
import type { InputAnswer } from '../worker-link.ts';

const SERVICE_WORKER_CHANNEL = '/sw-api.v1';
const NOT_READY: InputAnswer = { isReady: false };

export function openMailbox(site: URL): Mailbox {
  const browsingContextId = randomId();
  const channel = new BroadcastChannel(SERVICE_WORKER_CHANNEL);
  let response = NOT_READY;
  // A browser ends a request that a service worker keeps waiting, so each gets an answer at once.
  channel.onmessage = ({ data }: MessageEvent<{ browsingContextId?: string }>) => {
    if (data.browsingContextId !== browsingContextId || 'response' in data) return;
    channel.postMessage({ browsingContextId, response });
    response = NOT_READY;
  };
  return {
    address: { url: new URL('api/stdin/dtor', site).href, body: JSON.stringify({ browsingContextId }) },
    put: (line) => (response = { isReady: true, line }),
    empty: () => (response = NOT_READY),
    close: () => channel.close(),
  };
}
