// A message as ZeroMQ frames: routing identities, a delimiter, a signature, and four parts of JSON.
import { createHmac, getHashes, timingSafeEqual } from 'node:crypto';
import { type Channel, type Message, toClientMessage } from '../../jupyter/messages.ts';

const DELIMITER = Buffer.from('<IDS|MSG>');

export type Frame = Buffer | string;

export class Wire {
  private readonly algorithm: string;
  private readonly key: string;

  constructor(scheme: string, key: string) {
    this.algorithm = scheme.replace(/^hmac-/, '');
    this.key = key;
    if (key !== '' && this.algorithm !== 'sha256' && !getHashes().includes(this.algorithm)) {
      throw new Error(`The signature scheme ${scheme} is not supported`);
    }
  }

  encode(message: Message, identities: Frame[]): Frame[] {
    const parts = [message.header, message.parent_header, message.metadata, message.content].map((part) =>
      JSON.stringify(part),
    );
    return [...identities, DELIMITER, this.sign(parts), ...parts];
  }

  decode(channel: Channel, frames: Buffer[]): { message: Message; identities: Buffer[] } {
    const delimiter = frames.findIndex((frame) => frame.equals(DELIMITER));
    const [signature, ...parts] = frames.slice(delimiter + 1, delimiter + 6);
    if (delimiter < 0 || parts.length < 4) throw new Error('frames are missing');
    const expected = Buffer.from(this.sign(parts));
    if (this.key !== '' && !(signature.length === expected.length && timingSafeEqual(signature, expected))) {
      throw new Error('its signature is wrong');
    }
    const [header, parent_header, metadata, content] = parts.map((part): unknown => JSON.parse(part.toString()));
    return {
      message: toClientMessage({ channel, header, parent_header, metadata, content }),
      identities: frames.slice(0, delimiter),
    };
  }

  /** An empty key turns signing off. */
  private sign(parts: Frame[]): string {
    if (this.key === '') return '';
    const hmac = createHmac(this.algorithm, this.key);
    for (const part of parts) hmac.update(part);
    return hmac.digest('hex');
  }
}
