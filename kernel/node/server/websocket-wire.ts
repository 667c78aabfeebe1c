// A message as a WebSocket frame, in either of Jupyter's formats. The socket's subprotocol says which.
import type { IMessage } from '@jupyterlab/services/lib/kernel/messages.js';
import { deserialize, serialize } from '@jupyterlab/services/lib/kernel/serialize.js';
import { type JsonObject, type Message, toClientMessage } from '../../jupyter/messages.ts';

export const BINARY_PROTOCOL = 'v1.kernel.websocket.jupyter.org';

export function encodeFrame(message: Message, protocol: string): string | ArrayBuffer {
  // Jupyter's gateway client reads the id and type from the top level.
  const { msg_id, msg_type } = message.header;
  return serialize({ ...message, msg_id, msg_type, buffers: [] } as unknown as IMessage, protocol);
}

/** A binary frame starts with its number of parts, each of which the decoder copies. */
const MOST_PARTS = 64;

export function decodeFrame(frame: Buffer, isBinary: boolean, protocol: string): Message {
  if (isBinary && (protocol === BINARY_PROTOCOL ? frame.readBigUInt64LE() : frame.readUInt32BE()) > MOST_PARTS) {
    throw new Error('it has too many parts');
  }
  const data = isBinary ? new Uint8Array(frame).buffer : frame.toString();
  const fields = deserialize(data as ArrayBuffer, protocol) as unknown as JsonObject;
  return toClientMessage({ ...fields, channel: fields.channel ?? 'shell' });
}
