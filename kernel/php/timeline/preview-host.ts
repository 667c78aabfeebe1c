// The host that a preview runs against: it changes no file and takes no input, and lists what it would have done.
import type { Host } from '../runtime/host.ts';
import { type FileEffect, PreviewFiles } from './preview-files.ts';

export type { FileEffect };

export function previewHost(host: Host): Host & { effects: FileEffect[] } {
  const effects: FileEffect[] = [];
  const record = (effect: FileEffect): void => {
    const last = effects.at(-1);
    if (last?.action !== effect.action || last.path !== effect.path || effect.to !== undefined) effects.push(effect);
    else if (effect.action === 'write') last.bytes! += effect.bytes!;
  };
  return {
    ...host,
    effects,
    files: new PreviewFiles(host.files, host.system.userId, record),
    writeError: (bytes) => record({ action: 'write', path: 'php://stderr', bytes: bytes.length }),
    readLine() {
      record({ action: 'read', path: 'php://stdin' });
      return null;
    },
  };
}
