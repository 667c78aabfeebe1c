// A debugger's commands reach the worker on a port of their own, which running code can read without its event loop.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { DebugCommand, DebugLine, DebugNews } from '../../session/debug/protocol.ts';

/** How soon a stopped cell notices an interrupt. */
const NAP_MILLISECONDS = 50;

/** The worker's end. Its port has to be transferred. */
export interface DebugLineSetup {
  port: MessagePort;
  /** 1 while there may be a command that the worker has not looked for. */
  bell: Int32Array;
}

export function createDebugLine(): { setup: DebugLineSetup; send(this: void, command: DebugCommand): void } {
  const { port1, port2 } = new MessageChannel();
  const bell = new Int32Array(new SharedArrayBuffer(4));
  return {
    setup: { port: port2, bell },
    send(command) {
      port1.postMessage(command);
      Atomics.store(bell, 0, 1);
      Atomics.notify(bell, 0);
    },
  };
}

/** News goes the way of a call's reply, so that it keeps its place before that. */
export function openDebugLine({ port, bell }: DebugLineSetup, post: (news: DebugNews) => void): DebugLine {
  return {
    post,
    take() {
      Atomics.store(bell, 0, 0);
      return receiveMessageOnPort(port)?.message as DebugCommand | undefined;
    },
    wait: () => void Atomics.wait(bell, 0, 0, NAP_MILLISECONDS),
    listen: (receive) => void port.on('message', receive),
  };
}
