// The work of `dtor explain`, in its worker. Nothing that the script prints reaches stdout.
import { isatty } from 'node:tty';
import { parentPort, workerData } from 'node:worker_threads';
import { explainScript, type Script } from '../inspect/endings/explanation.ts';
import { outputBlocks, reportOn } from '../magics/runs/report.ts';
import type { FileSystem } from '../php/runtime/file-system.ts';
import type { Host } from '../php/runtime/host.ts';
import { request } from '../php/runtime/request.ts';
import { RefusedSetting } from '../php/stdlib/standard/system/startup.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { toBundle } from '../render/bundle.ts';
import { loadGraphviz } from '../render/svg.ts';
import type { MimeBundle } from '../session/protocol.ts';
import { createNodeHost } from './host.ts';

export interface ExplainJob {
  script: Script;
  /** Only a page shows pictures and a player. */
  isForPage: boolean;
}

export type ExplainResult = { report: MimeBundle } | { refusal: string };

const STDOUT_PATH = /^\/(?:dev\/stdout|dev\/fd\/1|proc\/self\/fd\/1)$/;

/** What a script writes to `/dev/stdout` is its output too. */
function withStdoutCaught(files: FileSystem): FileSystem {
  return {
    ...files,
    open: (path, mode) =>
      STDOUT_PATH.test(path) ? { ...files.open('/dev/null', mode), path } : files.open(path, mode),
    write: (file, bytes, position) =>
      STDOUT_PATH.test(file.path) ? request.host.writeOutput(bytes) : files.write(file, bytes, position),
  };
}

function quietHost(): Host {
  const host = createNodeHost();
  let isWaitUnannounced = isatty(0);
  return {
    ...host,
    files: withStdoutCaught(host.files),
    writeOutput() {},
    readLine(prompt) {
      request.host.writeOutput(prompt);
      if (isWaitUnannounced) host.writeError('dtor: the script is reading input. Its prompts are in the report.\n');
      isWaitUnannounced = false;
      return host.readLine('');
    },
  };
}

function resultOf({ script, isForPage }: ExplainJob): ExplainResult {
  try {
    const explanation = explainScript(script, quietHost(), { films: isForPage });
    const { blocks, facts } = reportOn(explanation);
    return { report: toBundle([...blocks, ...outputBlocks(explanation)], { magic: '%run', ...facts }) };
  } catch (error) {
    if (error instanceof RefusedSetting) return { refusal: decodeUtf8(error.message) };
    throw error;
  }
}

export async function explain(): Promise<void> {
  const job = workerData as ExplainJob;
  if (job.isForPage) await loadGraphviz();
  parentPort!.postMessage(resultOf(job));
}
