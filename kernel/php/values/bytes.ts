// PHP strings are bytes. JavaScript's own case and trim methods would corrupt those above 127.

const NON_ASCII = /[\u0080-\uffff]/;
const CHUNK = 8192;

export function lowerCase(bytes: string): string {
  return NON_ASCII.test(bytes) ? bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : bytes.toLowerCase();
}

export function upperCase(bytes: string): string {
  return NON_ASCII.test(bytes) ? bytes.replace(/[a-z]+/g, (run) => run.toUpperCase()) : bytes.toUpperCase();
}

export function fromByteArray(array: Uint8Array): string {
  let bytes = '';
  // Spreading would go through an iterator, which is several times slower.
  for (let at = 0; at < array.length; at += CHUNK) bytes += Reflect.apply(String.fromCharCode, null, array.subarray(at, at + CHUNK)) as string;
  return bytes;
}

export function toByteArray(bytes: string): Uint8Array {
  const array = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at);
  return array;
}

export function encodeUtf8(text: string): string {
  return NON_ASCII.test(text) ? fromByteArray(new TextEncoder().encode(text)) : text;
}

/** Invalid sequences become U+FFFD. */
export function decodeUtf8(bytes: string): string {
  return NON_ASCII.test(bytes) ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(toByteArray(bytes)) : bytes;
}
