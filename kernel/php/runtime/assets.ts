// Heavy libraries, which stay out of the engine's bundle and are read on first use. tools/assets.mjs lists them.
import { request } from './request.ts';

/** Only code, which PHP code cannot notice, so all requests share it. */
const loaded = new Map<string, unknown>();

function loadOnce<Asset>(file: string, prepare: (bytes: Uint8Array<ArrayBuffer>) => Asset): Asset {
  if (!loaded.has(file)) loaded.set(file, prepare(request.host.readAsset(file)));
  return loaded.get(file) as Asset;
}

/** An instance of it has state, so it belongs in the request, and must be `Restorable`. */
export function loadWebAssembly(name: string): WebAssembly.Module {
  return loadOnce(`${name}.wasm`, (bytes) => new WebAssembly.Module(bytes));
}

/** The exports of a module that imports nothing of the engine. */
export function loadLibrary<Exports>(name: string): Exports {
  return loadOnce(`${name}.js`, (bytes) => {
    const library = { exports: {} as Exports };
    // oxlint-disable-next-line typescript/no-implied-eval
    new Function('module', 'exports', new TextDecoder().decode(bytes))(library, library.exports);
    return library.exports;
  });
}
