// dtor as a kernel of JupyterLite. It is a transport: the dispatcher and the session are those of the desktop.
import { Dispatcher } from '../../jupyter/dispatcher.ts';
import type { Message } from '../../jupyter/messages.ts';
import type { RemoteSession } from '../../session/protocol.ts';
import type { KernelOptions, SignalClass } from './jupyterlite.ts';

/** JupyterLite finds the client by the header's session, where the client expects the kernel's. Each gets its own. */
function addressed(message: Message): Message {
  const { header, parent_header: parent } = message;
  return { ...message, header: { ...header, session: parent.session, toJSON: () => header } };
}

export class LiteKernel {
  readonly id: string;
  readonly name: string;
  readonly location: string;
  readonly ready = Promise.resolve();
  readonly disposed: InstanceType<SignalClass>;
  isDisposed = false;
  private readonly session: RemoteSession;
  private readonly dispatcher: Dispatcher<null>;

  constructor({ id, name, location, sendMessage }: KernelOptions, session: RemoteSession, Signal: SignalClass) {
    this.id = id;
    this.name = name;
    this.location = location;
    this.disposed = new Signal(this);
    this.session = session;
    const send = (message: Message): void => {
      if (!this.isDisposed) sendMessage(addressed(message));
    };
    this.dispatcher = new Dispatcher(session, { send, publish: send, flush: () => Promise.resolve() });
  }

  /** It returns at once, so that cells wait in the dispatcher's queue, and not in JupyterLite's. */
  handleMessage(message: Message): void {
    this.dispatcher.receive(message, null);
  }

  interrupt(): void {
    this.session.interrupt();
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    void this.session.shutDown();
    this.disposed.emit();
  }
}
