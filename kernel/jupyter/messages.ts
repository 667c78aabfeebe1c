// Jupyter's messages, apart from any transport.

export const PROTOCOL_VERSION = '5.4';

export type Channel = 'shell' | 'control' | 'stdin' | 'iopub';
export type JsonObject = Record<string, unknown>;

export interface Header extends JsonObject {
  msg_id: string;
  msg_type: string;
}

export interface Message {
  channel: Channel;
  header: Header;
  parent_header: JsonObject;
  metadata: JsonObject;
  content: JsonObject;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Checks the shape of what a client sent. */
export function toClientMessage({ channel, header, parent_header, metadata, content }: JsonObject): Message {
  if (channel !== 'shell' && channel !== 'control' && channel !== 'stdin') {
    throw new Error('its channel is not shell, control or stdin');
  }
  if (!isJsonObject(header) || typeof header.msg_id !== 'string' || typeof header.msg_type !== 'string') {
    throw new Error('its header lacks msg_id or msg_type');
  }
  if (!isJsonObject(content)) throw new Error('its content is not an object');
  // Every reply carries this header, so one nested too deeply to be written has to fail here.
  JSON.stringify([[[[header, parent_header, content]]]]);
  return {
    channel,
    header: header as Header,
    parent_header: isJsonObject(parent_header) ? parent_header : {},
    metadata: isJsonObject(metadata) ? metadata : {},
    content,
  };
}

/** A page that is served over plain http has no `crypto.randomUUID()`. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(16).padStart(8, '0')).join('');
}

/** Makes the messages of one sender. */
export class MessageFactory {
  private readonly session = randomId();
  private count = 0;

  create(channel: Channel, type: string, content: JsonObject, parent?: Message): Message {
    const header = {
      msg_id: `${this.session}_${++this.count}`,
      msg_type: type,
      session: this.session,
      username: 'dtor',
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    return { channel, header, parent_header: parent?.header ?? {}, metadata: {}, content };
  }
}
