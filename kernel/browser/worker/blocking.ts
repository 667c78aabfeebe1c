// The two ways in which a worker can wait while PHP code runs, on a page that has no special headers.

/** Such a page has no SharedArrayBuffer, but may still wait on WebAssembly's shared memory. */
let neverNotified: Int32Array | undefined;

export function pause(milliseconds: number): void {
  neverNotified ??= new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer);
  Atomics.wait(neverNotified, 0, 0, milliseconds);
}

/** A GET, or a POST if there is a body. Null if it fails. */
export function download(url: string | URL, body?: string): Uint8Array<ArrayBuffer> | null {
  const request = new XMLHttpRequest();
  request.open(body === undefined ? 'GET' : 'POST', url, false);
  request.responseType = 'arraybuffer';
  try {
    request.send(body);
  } catch (error) {
    if (error instanceof DOMException) return null;
    throw error;
  }
  return request.status === 200 ? new Uint8Array(request.response as ArrayBuffer) : null;
}
