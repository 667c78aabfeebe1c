// The paths by which the debug protocol knows cells. A client works them out too, from a cell's text.
import murmurhash from 'murmurhash';
import type { SourceName } from '../session/debug/protocol.ts';

/** For `debugInfo`. No file is ever written there. */
export const CELL_PATHS = {
  hashMethod: 'Murmur2',
  hashSeed: 0xd707,
  // JupyterLab shows `Cell [3]` in place of a path only if that has `ipykernel_` in it.
  tmpFilePrefix: '/dtor/ipykernel_cells/',
  tmpFileSuffix: '.php',
};

export class DebugSources {
  private readonly texts = new Map<string, string>();

  pathOf(source: SourceName): string {
    if ('file' in source) return source.file;
    const { tmpFilePrefix, hashSeed, tmpFileSuffix } = CELL_PATHS;
    const path = `${tmpFilePrefix}${murmurhash.v2(source.text, hashSeed)}${tmpFileSuffix}`;
    this.texts.set(path, source.text);
    return path;
  }

  /** A cell is known once it has been dumped, has run with a debugger attached, or has been in a stack. */
  named(path: string): SourceName {
    const text = this.texts.get(path);
    return text === undefined ? { file: path } : { text };
  }
}
