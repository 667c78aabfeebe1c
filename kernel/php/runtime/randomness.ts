// The one source of chance in the engine.
import { fromByteArray } from '../values/bytes.ts';
import { TextBuilder } from '../values/text-builder.ts';
import { request } from './request.ts';

/** The most that crypto.getRandomValues gives at once. */
const MAX_RANDOM_CHUNK = 65536;

export function systemRandomBytes(length: number): string {
  return fromByteArray(crypto.getRandomValues(new Uint8Array(length)));
}

function randomChunk(length: number): string {
  return request.host.randomBytes?.(length) ?? systemRandomBytes(length);
}

export function secureBytes(length: number): string {
  const bytes = new TextBuilder();
  while (bytes.length < length) bytes.add(randomChunk(Math.min(length - bytes.length, MAX_RANDOM_CHUNK)));
  return bytes.text();
}

export function secureUint32(): number {
  const bytes = randomChunk(4);
  let number = 0;
  for (let index = 0; index < 4; index++) number = number * 256 + bytes.charCodeAt(index);
  return number;
}
