import { oneLine, plural } from '../../inspect/labels.ts';
import { HeapSnapshot, SNAPSHOT_START } from '../../inspect/leaks/heap-snapshot.ts';
import { FileError, isKind, KIND_FILE, orNull } from '../../php/runtime/file-system.ts';
import { request } from '../../php/runtime/request.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { formatBytes } from '../../render/leaks/causes.ts';
import { code, paragraph, quiet, title, warning } from '../../render/report.ts';
import { type Magic, pathOf, unquoted, UsageError } from '../magic.ts';

const ENDING = '.heapsnapshot';
const CHUNK_LENGTH = 2 ** 18;
const HOW_TO_OPEN = "Open it in VS Code, or load it in the Memory panel of Chrome's developer tools.";

function mayReplace(path: string): boolean {
  const { files } = request.host;
  const status = files.status(path, true);
  if (!isKind(status, KIND_FILE)) return false;
  const file = files.open(path, { read: true, write: false });
  try {
    return status.size === 0 || files.read(file, SNAPSHOT_START.length, 0) === SNAPSHOT_START;
  } finally {
    files.close(file);
  }
}

/** Returns its size. An earlier snapshot stays until this one is whole. */
function write(snapshot: HeapSnapshot, path: string): number {
  const { files } = request.host;
  const partial = `${path}.${Math.random().toString(36).slice(2)}`;
  const file = files.open(partial, { read: false, write: true, create: true, exclusive: true });
  let [chunk, size] = ['', 0];
  const flush = (): void => {
    const bytes = encodeUtf8(chunk);
    files.write(file, bytes, size);
    [chunk, size] = ['', size + bytes.length];
  };
  try {
    try {
      snapshot.write((piece) => (chunk += piece).length >= CHUNK_LENGTH && flush());
      flush();
    } finally {
      files.close(file);
    }
    files.rename(partial, path);
    return size;
  } catch (error) {
    orNull(() => files.remove(partial));
    throw error;
  }
}

function dump(file: string): { nodes: number; edges: number; bytes: number } {
  const existing = orNull(() => request.host.files.realPath(pathOf(file)));
  try {
    if (existing !== null && !mayReplace(existing)) {
      throw new UsageError(`${oneLine(file)} exists, and is not a snapshot that dtor wrote. Choose another name`);
    }
    const snapshot = new HeapSnapshot();
    return { nodes: snapshot.nodeCount, edges: snapshot.edgeCount, bytes: write(snapshot, existing ?? pathOf(file)) };
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new UsageError(`cannot write ${oneLine(file)}: ${error.message.toLowerCase()}`);
  }
}

export const heapdump: Magic = {
  name: '%heapdump',
  operands: 'FILE',
  summary: `Write the heap as a ${ENDING} file, for Chrome or VS Code`,
  description: 'It has the first 1,024 bytes of every string. Only an earlier snapshot of its own is overwritten.',
  example: `$app = new stdClass;\n%heapdump /tmp/app${ENDING}`,
  run({ operands }, workspace) {
    const file = unquoted(operands[0]);
    const written = dump(file);
    const size = `${plural(written.nodes, 'node')} in ${formatBytes(written.bytes)}`;
    workspace.show(
      [
        title('Wrote the heap to ', code(oneLine(file)), `: ${size}.`),
        paragraph(
          file.endsWith(ENDING) ? quiet(HOW_TO_OPEN) : warning(`Viewers expect a name that ends in ${ENDING}.`),
        ),
      ],
      { magic: '%heapdump', file, ...written },
    );
  },
};
