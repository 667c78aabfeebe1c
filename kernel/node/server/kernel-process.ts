// A kernel of `dtor serve`. Each has a process, for its own working folder and so that nothing it does can harm
// another.
import { ProcessSupervisor } from '../worker/supervisor.ts';
import { Dispatcher } from '../../jupyter/dispatcher.ts';
import type { Message } from '../../jupyter/messages.ts';

/** A message from or to the client with this id; to all clients if there is none. */
export interface Envelope {
  message: Message;
  client?: string;
}

const session = new ProcessSupervisor();
let lastSend: Promise<unknown> = Promise.resolve();

function post(envelope: Envelope): void {
  lastSend = new Promise((resolve) => process.send!(envelope, undefined, undefined, resolve));
}

const dispatcher = new Dispatcher<string | undefined>(session, {
  send: (message, client) => post({ message, client }),
  publish: (message) => post({ message }),
  flush: () => lastSend,
});

process.on('message', ({ message, client }: Envelope) => dispatcher.receive(message, client));
process.on('disconnect', () => void session.shutDown());
// Ctrl-C in the server's terminal reaches this process too, and is the server's to act on.
process.on('SIGINT', () => {});
post({ message: dispatcher.messages.create('iopub', 'status', { execution_state: 'idle' }) });
