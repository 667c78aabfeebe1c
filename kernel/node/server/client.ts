import type { WebSocket } from 'ws';
import type { Message } from '../../jupyter/messages.ts';
import { encodeFrame } from './websocket-wire.ts';

/** The most that waits for one client, be it away or slow to read. It is above what one cell may show. */
const MOST_WAITING_BYTES = 100_000_000;
const TRY_AGAIN_LATER = 1013;

/** One client of a kernel. It outlives its socket, so that a reconnection gets what was missed. */
export class Client {
  socket: WebSocket | null = null;
  /** It has used the debugger, beyond the `debugInfo` that every page sends. */
  hasDebugged = false;
  private readonly missed: { message: Message; size: number }[] = [];
  private missedBytes = 0;

  attach(socket: WebSocket): void {
    this.socket?.close(1000, 'Replaced by a newer connection with the same session_id');
    this.socket = socket;
    this.missedBytes = 0;
    for (const { message } of this.missed.splice(0)) this.deliver(message);
  }

  deliver(message: Message): void {
    const { socket } = this;
    if (socket && socket.bufferedAmount > MOST_WAITING_BYTES) {
      socket.close(TRY_AGAIN_LATER, 'The client reads too slowly');
    }
    if (socket && socket.readyState === socket.OPEN) socket.send(encodeFrame(message, socket.protocol));
    else this.keep(message);
  }

  /** The oldest messages give way, so the reply and the `idle` that end a cell always arrive. */
  private keep(message: Message): void {
    const size = JSON.stringify(message).length;
    this.missed.push({ message, size });
    this.missedBytes += size;
    while (this.missedBytes > MOST_WAITING_BYTES) this.missedBytes -= this.missed.shift()!.size;
  }
}
