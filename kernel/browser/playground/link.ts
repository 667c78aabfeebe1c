// A script in a URL's fragment, which a browser sends to no server: `php=8.5&code=` and its gzip in base64url. gzip's
// checksum tells a damaged link from a whole one.
import { fromByteArray, toByteArray } from '../../php/values/bytes.ts';

export const MOST_CODE_BYTES = 100_000;
/** Room for code that does not compress. */
const LONGEST_FRAGMENT = 1.5 * MOST_CODE_BYTES;

const DAMAGED = 'This link is damaged, or was cut short when it was copied. Ask for it again.';
const OVERSIZED = `This link is too large: it may hold ${MOST_CODE_BYTES / 1000} KB of code.`;

export interface SharedScript {
  code: Uint8Array<ArrayBuffer>;
  version: string | null;
}

/** Its message is for the reader. */
export class LinkError extends Error {}

export async function encodeLink({ code, version }: SharedScript): Promise<string> {
  if (code.length > MOST_CODE_BYTES) {
    throw new LinkError(`This code is too large for a link, which may hold ${MOST_CODE_BYTES / 1000} KB.`);
  }
  const packed = await new Response(new Blob([code]).stream().pipeThrough(new CompressionStream('gzip'))).arrayBuffer();
  const base64 = btoa(fromByteArray(new Uint8Array(packed)));
  return `php=${version}&code=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/** Small pieces go in one by one, so that a link that would unpack to gigabytes is given up early. */
async function unpack(packed: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  let at = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull: (stream) => (at < packed.length ? stream.enqueue(packed.slice(at, (at += 1024))) : stream.close()),
  });
  const code = new Uint8Array(MOST_CODE_BYTES);
  let length = 0;
  const write = (bytes: Uint8Array): void => {
    if (length + bytes.length > MOST_CODE_BYTES) throw new LinkError(OVERSIZED);
    code.set(bytes, length);
    length += bytes.length;
  };
  await pieces.pipeThrough(new DecompressionStream('gzip')).pipeTo(new WritableStream({ write }));
  return code.slice(0, length);
}

export async function decodeLink(fragment: string): Promise<SharedScript> {
  if (fragment.length > LONGEST_FRAGMENT) throw new LinkError(OVERSIZED);
  const fields = new URLSearchParams(fragment.replaceAll('&amp;', '&'));
  // A mail wraps a link, and a sentence goes on after one.
  const text = fields.get('code')?.replace(/\s|[.,;:!?)\]>'"]{1,9}$/g, '');
  if (!text) throw new LinkError(DAMAGED);
  try {
    const packed = toByteArray(atob(text.replaceAll('-', '+').replaceAll('_', '/'))) as Uint8Array<ArrayBuffer>;
    return { code: await unpack(packed), version: fields.get('php') };
  } catch (error) {
    throw error instanceof LinkError ? error : new LinkError(DAMAGED);
  }
}
